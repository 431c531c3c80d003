"""Everything that a user's script may rely on, one fact a line, found by using the product."""

import importlib
import inspect
import json
import logging
import re
import tomllib
from importlib.metadata import distribution
from pathlib import Path

import click
from click.testing import CliRunner

from shelfrank import flows, sql
from shelfrank.flows.cli.main import main

RECORD_TABLES = (
    "reviews rankings fits checks skipped demand paper_comparisons introductions orders outcomes"
)
STORE_METHODS = "query months review reports_folder verify rebuild"
BACKTEST_FIELDS = "models calibration orders first_month last_month conclusion"
PLAN_FIELDS = (
    "table first_date last_date expected_profit expected_waste_cost currency skipped notices"
)
DEPLOYED = "monthly_review introduce_products build_grids"
# Each is run in the folder of the paper's magazines, with --format json.
JSON_COMMANDS = [
    "check",
    "review",
    "introduce II",
    "compare II I",
    "compare II I --method paper",
    "backtest --months 3",
    "critical-value --n 30",
    "critical-value --n 30,40",
    "power --n 30 --better-index 2.6",
    "power --n 30 --better-index 2.6 --method paper",
    "sample-size --better-index 3",
    "report",
    "store verify",
    "lookup info",
    "sql --list",
]


def shelfrank(*arguments):
    """Run a command in this process, and return what it printed."""
    log = logging.getLogger("shelfrank")
    before = log.handlers, log.propagate, log.level
    result = CliRunner().invoke(main, arguments, catch_exceptions=False)
    log.handlers, log.propagate, log.level = before
    assert result.exit_code == 0, result.output
    return result.stdout


def surface():
    """The facts, sorted. The working folder must be empty, and is written to."""
    shelfrank("init")
    parts = [_commands(main, "shelfrank"), _json_keys(), _settings(), _python(), _store()]
    return sorted({fact for part in [*parts, _orders(), _entry_points()] for fact in part})


def _commands(command, name):
    yield f"command {name}"
    for parameter in command.params:
        if isinstance(parameter, click.Argument):
            continue
        for flag in [*parameter.opts, *parameter.secondary_opts]:
            yield f"flag {name} {flag}"
        usage, meaning = parameter.get_help_record(click.Context(command))
        flag = f"flag {name} {parameter.opts[0]}"
        yield from (f"{flag} defaults to {x}" for x in re.findall(r"\[default: (\S+)\]", meaning))
        if "|" in usage:
            yield from (f"{flag} takes {x}" for x in usage.split()[-1].strip("[]").split("|"))
    for word, subcommand in getattr(command, "commands", {}).items():
        yield from _commands(subcommand, f"{name} {word}")


def _json_keys():
    for command in JSON_COMMANDS:
        printed = json.loads(shelfrank(*command.split(), "--format", "json"))
        yield from (f"json {command}: {key}" for key in _keys(printed))


def _keys(value, path=""):
    if isinstance(value, list):
        for item in value:
            yield from _keys(item, f"{path}[]")
    elif isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            yield from _keys(item, f"{path}.{key}")


def _settings():
    text = Path("shelfrank.toml").read_text(encoding="utf-8")
    keys = tomllib.loads("\n".join(re.findall(r"^(?:# )?(\w+ = .+)$", text, re.MULTILINE)))
    yield from (f"setting {key}" for key in keys)
    for key, value in json.loads(sql.Store("shelfrank-store").review().summary["settings"]).items():
        if key not in ("demand", "catalog", "store"):
            yield f"setting {key} defaults to {json.dumps(value)}"
    for name in ("review", "orders", "check", "compare", "introduce", "backtest", "serve"):
        accepted = inspect.signature(getattr(flows, name)).parameters.values()
        for key in keys.keys() & {option.name for option in main.commands[name].params}:
            if any(each.name == key or each.kind is each.VAR_KEYWORD for each in accepted):
                yield f"python flows.{name} takes {key}"


def _python():
    callables = {f"flows.{name}": getattr(flows, name) for name in flows.__all__}
    callables |= {f"sql.{name}": getattr(sql, name) for name in sql.__all__}
    callables |= {f"sql.Store.{name}": getattr(sql.Store, name) for name in STORE_METHODS.split()}
    callables["sql.ReviewRecord.table"] = sql.ReviewRecord.table
    for name, each in callables.items():
        yield f"python {name}"
        if inspect.isfunction(each) or each is sql.Store:
            yield from _parameters(f"python {name}", each)

    plan = "values cases"
    compared = json.loads(shelfrank("compare", "II", "I", "--format", "json"))
    results = {
        "review": (flows.review(), "month review_id summary table"),
        "check": (flows.check(), "readings figures notices row_account problems"),
        "compare": (flows.compare("II", "I"), " ".join(compared)),
        "backtest": (flows.backtest(months=3), BACKTEST_FIELDS),
        "critical_value": (flows.critical_value(n=30), plan),
        "power": (flows.power(n=30, better_index=2.6), plan),
        "sample_size": (flows.sample_size(better_index=3), plan),
    }
    for name, (result, attributes) in results.items():
        present = (each for each in attributes.split() if hasattr(result, each))
        yield from (f"python flows.{name} returns .{each}" for each in present)
    yield from (f"python flows.introduce returns {x}" for x in flows.introduce("II").column_names)


def _parameters(name, function):
    for position, each in enumerate(inspect.signature(function).parameters.values()):
        if each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD):
            yield f"{name} takes {each.name} at {position}"
        if each.kind in (each.KEYWORD_ONLY, each.POSITIONAL_OR_KEYWORD):
            yield f"{name} takes {each.name}"
        if each.default is not each.empty:
            yield f"{name} defaults {each.name} to {each.default!r}"


def _store():
    store = sql.Store("shelfrank-store")
    columns = store.query(
        "select table_name, column_index, column_name, data_type from duckdb_columns() "
        "where database_name = current_database() and not internal"
    )
    yield from ("column {} {} {} {}".format(*row.values()) for row in columns.to_pylist())
    for name in RECORD_TABLES.split():
        yield from (f"record {name} {x.name} {x.type}" for x in store.review().table(name).schema)
    for query in json.loads(shelfrank("sql", "--list", "--format", "json")):
        text = shelfrank("sql", query["name"], "--show")
        declared = re.findall(r"^-- \$(\w+(?: = \S+)?):", text, re.MULTILINE)
        yield from (f"query {query['name']} takes {each}" for each in declared)
        given = {"product": "I"} if "product" in declared else {}
        for field in sql.run_named_query(store, query["name"], **given).schema:
            yield f"query {query['name']} returns {field.name} {field.type}"
    reports = store.reports_folder(store.months()[-1])
    yield from (f"report {path.name}" for path in reports.iterdir())


def _orders():
    rows = (f"I,2024-03-{day:02d},{20 + day % 3},3,1" for day in range(1, 32))
    Path("days.csv").write_text("\n".join(["product_id,date,quantity,price,cost", *rows]), "utf-8")
    Path("days.toml").write_text('demand = "days.csv"', encoding="utf-8")
    printed = json.loads(shelfrank("orders", "--config", "days.toml", "--format", "json"))
    yield from (f"json orders: {key}" for key in _keys(printed))
    plan = flows.orders(config="days.toml")
    yield from (
        f"python flows.orders returns .{x}" for x in PLAN_FIELDS.split() if hasattr(plan, x)
    )
    yield from (f"python flows.orders returns {x.name} {x.type}" for x in plan.table.schema)


def _entry_points():
    for script in distribution("shelfrank").entry_points.select(group="console_scripts"):
        if callable(script.load()):
            yield f"script {script.name}"
    module = importlib.import_module("shelfrank.flows.serving.served")
    for name in DEPLOYED.split():
        flow = getattr(module, name)
        yield f"deployment {module.__name__}.{name} is {flow.name}"
        yield from _parameters(f"deployment {flow.name}", flow.fn)
