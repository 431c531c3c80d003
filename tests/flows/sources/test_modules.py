"""No module of the sources imports itself by way of others, be it only for a type."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

from shelfrank.flows import sources

ROOT = Path(sources.__file__).parent


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            named = [base, *(base / each.name for each in node.names)]
            yield from (each.with_suffix(".py") for each in named)


def test_there_is_no_circle():
    modules = set(ROOT.rglob("*.py"))
    graph = {path: modules.intersection(imported_by(path)) for path in modules}
    assert ROOT / "columns" / "detection.py" in graph[ROOT / "demand.py"]
    assert set(TopologicalSorter(graph).static_order()) == modules
