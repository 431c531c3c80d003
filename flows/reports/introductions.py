"""The short report on a month's new products."""

from collections import Counter
from pathlib import Path

from ...sql import Store
from ..analysis.introductions.standing import Status
from ..base.wording import chance, counted, listed
from . import phrases
from .querying import Row
from .rendering import TextTable, render, save

HEADERS = (
    "Product",
    "Status",
    "Rank",
    "Best chance",
    "Beats",
    "Beaten by",
    "Replaces",
    "Months needed",
)
NUMBER_COLUMNS = (2, 3, 4, 5, 7)

_MOST_ROWS = 1_000
_MOST_IN_DETAIL = 25
_STATUS_WORDS = {
    Status.ACCEPTED: "accepted",
    Status.UNDECIDED: "undecided",
    Status.REJECTED: "rejected",
    Status.WAITING_FOR_DATA: "waiting for data",
    Status.NOT_RANKED: "not ranked",
    Status.NO_INCUMBENTS: "without incumbents",
    Status.WITHDRAWN: "withdrawn",
}
_NOTES = (
    "The best chance is the highest chance of next month's target profit that any order gives.",
    "A product is accepted once it beats an incumbent, and rejected once even the weakest beats "
    "it. Until then, every monthly review assesses it again.",
    "The accepted risk of a false decision is shared among all the monthly looks at one product, "
    "so you can act on the first decision. The paper's method instead takes that risk anew each "
    "month.",
)


def report_path(store: Store, month: str) -> Path:
    return store.reports_folder(month) / "introductions.html"


def write_introductions_report(store: Store, month: str) -> Path:
    with store.turn_to_report():
        rows = [row for row in store.introductions().to_pylist() if row["month"] == month]
        return _write(rows, month, report_path(store, month))


def _write(rows: list[Row], month: str, path: Path) -> Path:
    rows.sort(key=lambda row: list(_STATUS_WORDS).index(row["status"]))
    shown = rows[:_MOST_ROWS]
    caption = "" if shown == rows else "The first ones. The introductions table has them all."
    overview = TextTable("At a glance", HEADERS, list(map(cells, shown)), NUMBER_COLUMNS, caption)
    details = [_detail(row, len(rows) == 1) for row in rows[:_MOST_IN_DETAIL]]
    page = render(
        "note.html",
        kind="New products",
        title=_product(rows[0]) if len(rows) == 1 else _count(rows),
        subtitle=f"From demand to {phrases.month_name(month)}",
        conclusion=summary(rows),
        tables=[overview, *(detail for detail in details if detail.rows)],
        notes=_NOTES,
    )
    return save(page, path)


def summary(rows: list[Row]) -> str:
    if len(rows) == 1:
        return str(rows[0]["conclusion"])
    counts = Counter(row["status"] for row in rows)
    parts = [f"{counts[each]:,} {words}" for each, words in _STATUS_WORDS.items() if counts[each]]
    return f"{_count(rows)}: {listed(parts, most=len(parts))}."


def cells(row: Row) -> list[str]:
    """A product's line under HEADERS."""

    def whole(name: str) -> str:
        return "" if row[name] is None else f"{row[name]:,}"

    return [
        _product(row),
        _STATUS_WORDS[row["status"]],
        whole("rank") and f"{row['rank']:,} of {row['incumbents'] + 1:,}",
        "" if row["profitability"] is None else chance(row["profitability"]),
        whole("beats"),
        whole("beaten_by"),
        row["replaces"] or "",
        whole("months_needed") if row["is_open"] else "",
    ]


def _product(row: Row) -> str:
    return phrases.product(row) + (
        f" at {phrases.location(row['location'])}" if row.get("location") else ""
    )


def _count(rows: list[Row]) -> str:
    locations = {row.get("location") for row in rows}
    products = counted(len({row["product_id"] for row in rows}), "new product")
    return products + f" at {len(locations):,} locations" * (len(locations) > 1)


def _detail(row: Row, is_alone: bool) -> TextTable:
    facts = {"Conclusion": None if is_alone else row["conclusion"], "Group": row["peer_group"]}
    if row["profitability"] is not None:
        interval = phrases.chance_range(row["profitability_low"], row["profitability_high"])
        facts["Likely range"] = f"{interval}, from {counted(row['months'], 'month')} of demand"
    for label, name in (("Beats, weakest first", "beats"), ("Beaten by", "beaten_by")):
        ids = row[f"{name}_ids"]
        facts[label] = listed(ids, total=row[name], most=len(ids))
    facts["Take care"] = row["warnings"]
    lines = [[label, text] for label, text in facts.items() if text]
    return TextTable("In detail" if is_alone else _product(row), ("Point", "Finding"), lines)
