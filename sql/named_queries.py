"""The named queries in queries/. Each file's opening comment documents it.

The comment's first line is the summary. A line `-- $name: help` declares a parameter that must be
given, and `-- $name = default: help` one that may be; the default `null` leaves it unset.
"""

from __future__ import annotations

import difflib
import re
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.resources import files
from typing import TYPE_CHECKING, Any

from .errors import StoreError

if TYPE_CHECKING:
    import pyarrow as pa

    from .store import Store

_PARAMETER = re.compile(r"^-- \$(\w+)(?: = (\S+))?: (.+)$", re.MULTILINE)


@dataclass(frozen=True)
class Parameter:
    name: str
    is_required: bool
    default: str | None
    help: str


@dataclass(frozen=True)
class NamedQuery:
    name: str
    summary: str
    parameters: tuple[Parameter, ...]
    text: str

    @property
    def usage(self) -> str:
        words = (p.name.upper() if p.is_required else f"[{p.name}=…]" for p in self.parameters)
        return " ".join([self.name, *words])

    def bind(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """A value for every parameter, from `given` or its default."""
        values = {parameter.name: parameter.default for parameter in self.parameters}
        faults = [f"has no parameter {name!r}" for name in given if name not in values]
        faults += [
            f"needs a {parameter.name}"
            for parameter in self.parameters
            if parameter.is_required and given.get(parameter.name) is None
        ]
        if not re.fullmatch(r"[0-9]{1,18}", str(given.get("limit", 0))):
            faults.append(f"needs a whole number as its limit, not {given['limit']!r}")
        if faults:
            raise StoreError(f"{self.name} {faults[0]}. Run it as `shelfrank sql {self.usage}`.")
        return values | dict(given)


def named_queries() -> dict[str, NamedQuery]:
    found = (
        _parse(file.name.removesuffix(".sql").replace("_", "-"), file.read_text(encoding="utf-8"))
        for file in (files(__package__) / "queries").iterdir()
        if file.name.endswith(".sql")
    )
    return {query.name: query for query in sorted(found, key=lambda query: query.name)}


def named_query(name: str) -> NamedQuery:
    known = named_queries()
    if query := known.get(name.lower().replace("_", "-")):
        return query
    near = difflib.get_close_matches(name, known, n=1)
    fix = (
        f"Did you mean {near[0]}?"
        if near
        else f'`shelfrank sql --list` shows them. For a table, write "select * from {name}".'
    )
    raise StoreError(f"No query is named {name!r}. {fix}")


def run_named_query(store: Store, name: str, /, **given: Any) -> pa.Table:
    """Run a named query, such as `run_named_query(store, "history", product="II")`."""
    query = named_query(name)
    values = query.bind(given)
    result = store.query(query.text, values)
    # No rows is a true answer for a product that nothing beats, and a false one for a typo.
    if result.num_rows == 0 and values.get("location") is not None:
        store.review().at(str(values["location"]))
    if result.num_rows == 0 and values.get("product") is not None:
        _require_ranked(store, str(values["product"]), values.get("location"))
    if result.num_rows == 0 and values.get("group") is not None:
        _require_group(store, str(values["group"]))
    return result


def _parse(name: str, text: str) -> NamedQuery:
    parameters = tuple(
        Parameter(parameter, not default, None if default in ("", "null") else default, help)
        for parameter, default, help in _PARAMETER.findall(text)
    )
    return NamedQuery(name, text.splitlines()[0].removeprefix("-- "), parameters, text)


def _require_ranked(store: Store, product: str, location: str | None) -> None:
    [nearest] = store.query(
        """
        with catalog as (
            select product_id, name, null as reason, location from rankings
            union all
            select product_id, name, reason, location from skipped
        )
        select product_id, reason
        from catalog
        where $location::varchar is null or location = $location::varchar
        order by
            product_id = $product desc,
            greatest(
                jaro_winkler_similarity(lower(product_id), lower($product)),
                jaro_winkler_similarity(lower(name), lower($product))
            ) desc,
            product_id,
            reason nulls first
        limit 1
        """,
        {"product": product, "location": location},
    ).to_pylist()
    if nearest["product_id"] != product:
        raise StoreError(
            f"No product has the id {product!r} in the latest review. "
            f"The nearest is {nearest['product_id']!r}."
        )
    if nearest["reason"]:
        raise StoreError(f"{product!r} is not ranked: {nearest['reason'].rstrip('.')}.")


def _require_group(store: Store, group: str) -> None:
    query = "select 1 from rankings where peer_group = $group limit 1"
    if store.query(query, {"group": group}).num_rows == 0:
        raise StoreError(
            f"No ranked product is in the group {group!r}. `shelfrank sql groups` lists the groups."
        )
