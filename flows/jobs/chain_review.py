"""A chain's review of one month: each shop's ordinary review, published together as one."""

import hashlib
import json
import pickle
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

import pyarrow as pa

from ...sql import ReviewRecord, Store
from ...sql.records import schema_of
from ..analysis.conclusion import review_notices
from ..base.errors import NothingToRankError
from ..base.inputs import Inputs
from ..base.locations import Location, merged_notices
from ..base.months import month_label
from ..base.notices import calling_for_action
from ..base.wording import counted
from ..reports import write_reports
from ..runners.direct import QuietRunner, Runner
from ..settings import Settings
from ..sources.chain import Chain
from .chain import ChainMonth, about_left_out, asked_for, chain_month, shop_by_shop
from .publish import install_grids, tables_to_publish

Row = dict[str, Any]


@dataclass(frozen=True)
class _Reviewed:
    """One shop's review. Its other tables wait on disk."""

    location: Location[Inputs]
    review: Row
    notices: list[str]


def review_chain(
    chain: Chain[Inputs], settings: Settings, store: Store, run: Runner
) -> ReviewRecord:
    asked_for(settings, chain.locations, chain.left_out)
    shared, current, left_out = run.step("model", chain_month, chain, settings)
    work = partial(_review_at, shared)
    by_name, refused = shop_by_shop(work, NothingToRankError, current, settings, run)
    reviewed, left_out = list(by_name.values()), left_out | refused

    notices = [
        *about_left_out(left_out),
        *merged_notices({each.location.name: each.notices for each in reviewed}),
    ]
    row = _chain_row([each.review for each in reviewed], chain, settings, notices)
    install_grids(store)
    parts = _parts(reviewed, left_out, row["month"], chain.notices)
    record = run.step("publish", store.publish_chain, _table("reviews", row), parts)
    run.step("report", write_reports, store, record)
    return record


def _review_at(shared: ChainMonth, location: Location[Inputs]) -> _Reviewed:
    analysis = shared.analyse(location)
    tables = tables_to_publish(analysis, Store(shared.store, location.name), QuietRunner())
    review = tables.pop("reviews")
    schema = pa.schema(map(schema_of("reviews").field, review.column_names))
    (row,) = review.cast(schema).to_pylist()
    location.path.with_suffix(".tables").write_bytes(pickle.dumps(tables, pickle.HIGHEST_PROTOCOL))
    return _Reviewed(location, row, [*analysis.inputs.notices, *review_notices(analysis)])


def _parts(
    reviewed: list[_Reviewed], left_out: Mapping[str, str], month: str, common: Sequence[str]
) -> Iterator[tuple[str, dict[str, pa.Table]]]:
    for each in reviewed:
        name, months = each.location.name, each.location.months
        own = {key: value for key, value in each.review.items() if key != "settings"}
        said = [*common, *each.notices]
        own |= {"notices": said, "action_notices": calling_for_action(said)}
        row = own | {
            "last_month": months and min(month_label(months.last), month),
            "review": json.dumps(own),
        }
        tables = pickle.loads(each.location.path.with_suffix(".tables").read_bytes())
        yield name, tables | {"locations": _table("locations", row)}
    for name, reason in left_out.items():
        yield name, {"locations": _table("locations", {"month": month, "reason": reason})}


def _chain_row(
    rows: list[Row], chain: Chain[Inputs], settings: Settings, notices: list[str]
) -> Row:
    """Counts and amounts are summed, with a product at a location as the unit."""
    whole: Row = {}
    for name in rows[0]:
        values = [row[name] for row in rows if row[name] is not None]
        if not values or name in ("notices", "action_notices", "assumed_targets"):
            whole[name] = None
        elif name.endswith("_count") or name.startswith(("expected_", "total_", "grid_")):
            whole[name] = sum(values)
        elif name.endswith("_fingerprint"):
            whole[name] = hashlib.sha256("".join(values).encode()).hexdigest()[: len(values[0])]
        else:
            whole[name] = Counter(values).most_common(1)[0][0]
    return whole | {
        "settings": json.dumps(settings.recorded()),
        "row_account": json.dumps(asdict(chain.row_account)),
        "notices": [*chain.notices, *notices],
        "action_notices": calling_for_action([*chain.notices, *notices]),
        "conclusion": f"Each of {counted(len(rows), 'location')} was planned and ranked by itself. "
        "Products compete within a location, and what is promised of a group holds for each.",
    }


def _table(name: str, row: Row) -> pa.Table:
    """Of the columns that it has."""
    return pa.Table.from_pylist([row], pa.schema(f for f in schema_of(name) if f.name in row))
