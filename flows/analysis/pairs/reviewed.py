"""Finding a product in a review, whether stored or made on the spot from the input files."""

import difflib
import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....core.arrays import Floats
from ....core.demand.evidence import Evidence
from ....sql import ReviewRecord
from ...base.arrow import from_numpy, text_scalar, to_flags
from ...base.errors import InputError
from ...base.wording import listed
from ..methods.method import Contenders
from ..tables.fits import stored_evidence, stored_fit

_MOST_SEARCHED = 50_000  # for near spellings; difflib reads about 100,000 a second


@dataclass(frozen=True)
class ReviewedProduct:
    ranking: dict[str, Any]  # its row of `rankings`
    fit: dict[str, Any]  # its row of `fits`
    sales: Floats  # NaN in a month that says nothing
    modelled: Floats  # what the model saw: the sales, corrected demand, or in older records profit
    curve: Floats  # fitted to that; NaN under a model that draws none
    evidence: Evidence  # of one row
    group_size: int

    @property
    def product_id(self) -> str:
        return str(self.ranking["product_id"])

    @property
    def selling_period(self) -> str:
        return str(self.ranking.get("selling_period") or "month")

    @property
    def uncorrected(self) -> Floats:
        return self.sales if self.selling_period == "month" else self.modelled

    @property
    def is_as_published(self) -> bool:
        """Whether its model is the paper's, fitted to the series that the paper's test takes."""
        is_corrected = not np.array_equal(self.modelled, self.uncorrected, equal_nan=True)
        return self.ranking["model"] == "steady" and not is_corrected

    @property
    def residuals(self) -> Floats:
        """What is left of the modelled series without its level, trend and season."""
        if np.isnan(self.curve).all():
            return np.diff(self.modelled, prepend=np.nan)
        return self.modelled - self.curve


def contenders_of(products: list[ReviewedProduct]) -> Contenders:
    return Contenders(
        index=np.array([each.ranking["capacity_index"] for each in products]),
        target_demand=np.array([each.fit["target_demand"] for each in products]),
        evidence=Evidence.concatenate([each.evidence for each in products]),
        months=np.array([each.ranking["months"] for each in products], dtype=float),
        history=np.stack([each.uncorrected for each in products]),
        is_planned=np.array([each.ranking["model"] == "plan" for each in products]),
    )


@dataclass(frozen=True)
class Reviewed:
    month: str
    settings: dict[str, Any]
    table: Callable[[str], pa.Table]

    @classmethod
    def stored(cls, record: ReviewRecord) -> "Reviewed":
        return cls(record.month, json.loads(record.summary["settings"]), record.stored)

    def products(self, *asked: str) -> list[ReviewedProduct]:
        """Each by its id, or by a name that only one product has."""
        rankings, skipped = self.table("rankings"), self.table("skipped")
        known = pa.concat_tables(_ids_and_names(table) for table in (rankings, skipped))
        ids = [self._identify(known, text) for text in asked]
        for product_id in ids:
            if unranked := _rows(skipped, "product_id", product_id):
                raise InputError(
                    f"{product_id!r} was not ranked in the review of {self.month}, so it cannot "
                    f"be compared: {unranked[0]['reason']}."
                )
        tables = rankings, self.table("fits"), self.table("demand")
        found = []
        for product_id in ids:
            own = [each.slice(_matching(each, "product_id", product_id)[0], 1) for each in tables]
            ranking, fit, history = (each.to_pylist()[0] for each in own)
            sales = np.array(history["quantity"], float)
            modelled = np.array(history.get("modelled") or sales, float)
            size = len(_matching(rankings, "peer_group", ranking["peer_group"]))
            curve = stored_fit(own[0], own[1], modelled[None])[0, : len(modelled)]
            evidence = stored_evidence(own[0], own[1])
            found.append(ReviewedProduct(ranking, fit, sales, modelled, curve, evidence, size))
        return found

    def group_of(self, product: ReviewedProduct) -> Evidence:
        group, members = product.ranking["peer_group"], []
        for table in map(self.table, ("rankings", "fits")):
            rows = table.take(from_numpy(np.array(_matching(table, "peer_group", group))))
            members.append(rows.take(pc.sort_indices(rows["product_id"].cast(pa.string()))))
        return stored_evidence(*members)

    def _identify(self, known: pa.Table, text: str) -> str:
        if _rows(known, "product_id", text):
            return text
        named = [known["product_id"][row].as_py() for row in _matching(known, "name", text)]
        if len(named) == 1:
            return str(named[0])
        if named:
            ids = listed([repr(each) for each in named])
            raise InputError(f"{text!r} is the name of {ids}. Give the id of the one you mean.")
        near = _near(known, text)
        fix = f"Did you mean {' or '.join(near)}?" if near else _examples(known)
        raise InputError(f"The review of {self.month} has no product {text!r}. {fix}")


def _ids_and_names(table: pa.Table) -> pa.Table:
    schema = pa.schema({"product_id": pa.string(), "name": pa.string()})
    return table.select(schema.names).cast(schema)


def _matching(table: pa.Table, column: str, text: str | None) -> list[int]:
    values = table[column].cast(pa.string()).combine_chunks()
    is_match = values.is_null() if text is None else pc.equal(values, text_scalar(text))
    return list(np.flatnonzero(to_flags(is_match)).tolist())


def _rows(table: pa.Table, column: str, text: str) -> list[dict[str, Any]]:
    return [table.slice(row, 1).to_pylist()[0] for row in _matching(table, column, text)]


def _near(known: pa.Table, text: str) -> list[str]:
    """Up to three products whose id or name is spelled like `text`, or contains it."""
    wanted = text.strip().casefold()
    products = list(zip(*(column.to_pylist() for column in known.columns), strict=True))
    by_spelling = {each.casefold(): pair for pair in products for each in pair[::-1] if each}
    spellings = list(by_spelling)
    containing = sorted((each for each in spellings if wanted and wanted in each), key=len)
    if len(spellings) > _MOST_SEARCHED:
        spellings.sort(key=lambda each: (each[:3] != wanted[:3]) + (each[-3:] != wanted[-3:]))
    close = difflib.get_close_matches(wanted, spellings[:_MOST_SEARCHED])
    best = list(dict.fromkeys(by_spelling[each] for each in containing[:2] + close))[:3]
    return [repr(product_id) + (f" ({name})" if name else "") for product_id, name in best]


def _examples(known: pa.Table) -> str:
    first = [repr(each) for each in known["product_id"][:3].to_pylist()]
    return f"Its products are {listed(first, total=len(known))}."
