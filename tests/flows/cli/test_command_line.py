import json
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import polars as pl
import pytest
from support.catalogs import by_id, run

from shelfrank import flows
from shelfrank.flows.cli.main import main
from shelfrank.flows.cli.output import print_rows
from shelfrank.flows.runners.prefect_detection import is_server_configured
from shelfrank.flows.settings import Settings, load_settings
from shelfrank.flows.settings.option import flag_of, options_of

ROOT = Path(__file__).parents[3]


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run("init").exit_code == 0
    return tmp_path


def modules_imported_by(*arguments):
    script = (
        "import sys; from shelfrank.flows.cli.main import main; "
        "main(standalone_mode=False); print(); print(*sys.modules)"
    )
    result = subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True)
    assert result.returncode == 0, result.stderr
    return set(result.stdout.splitlines()[-1].decode().split())


def test_init_then_review_works_and_keeps_results_apart_from_notices(project):
    result = run("review", "--format", "json")
    assert [row["product_id"] for row in json.loads(result.stdout)] == ["II", "III", "I"]
    report = re.search(r"The report is at (.*)", result.stderr)[1]
    assert Path(report) == project / "shelfrank-store/reports/2010-12/report.html"
    assert Path(report).exists()


def test_a_review_says_when_the_store_holds_a_later_month_or_another_catalog(project):
    assert "The store's" not in run("review").stderr
    notices = run("review", "--month", "2009-12").stderr
    assert "latest review is of 2010-12" in notices
    assert "another catalog" not in notices
    for file in (project / "demand.csv", project / "catalog.csv"):
        file.write_text(file.read_text().replace("\nI", "\nX"))
    assert "another catalog" in run("review", "--month", "2010-01").stderr


@pytest.mark.parametrize("columns", [24, 44])
def test_a_narrow_terminal_never_splits_a_number(capsys, monkeypatch, columns):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", str(columns))
    row = ("Rye and malt loaf", 0.00613119, 0.99812345)
    print_rows(("name", "profitability_low", "high"), [row], "table")
    lines = capsys.readouterr().out.splitlines()
    assert {"0.00613119", "0.998123"} <= {word for line in lines for word in line.split()}
    assert len(lines) > 3


def test_init_overwrites_nothing(tmp_path):
    (tmp_path / "demand.csv").write_text("mine")
    assert run("init", tmp_path).exit_code == 0
    assert (tmp_path / "demand.csv").read_text() == "mine"
    assert run("init", tmp_path).exit_code == 2


def test_the_written_defaults_are_the_real_ones(project):
    expected, file = load_settings(), project / "shelfrank.toml"
    for name, declared in options_of(Settings).items():
        assert f"{name} = " in file.read_text()
        if declared.default is not None:
            file.write_text(file.read_text().replace(f"\n# {name} = ", f"\n{name} = "))
    assert load_settings() == expected


def test_an_option_beats_a_variable_which_beats_the_file(project, monkeypatch):
    with (project / "shelfrank.toml").open("a") as file:
        file.write("alpha = 0.1\ndelta = 0.1\nwindow = 50\n")
    monkeypatch.setenv("SHELFRANK_ALPHA", "0.2")
    monkeypatch.setenv("SHELFRANK_DELTA", "0.2")
    assert run("review", "--alpha", "0.3").exit_code == 0
    [row] = json.loads(run("sql", "select settings from reviews", "--format", "json").stdout)
    recorded = json.loads(row["settings"])
    assert (recorded["alpha"], recorded["delta"], recorded["window"]) == (0.3, 0.2, 50)


def test_paths_in_a_settings_file_start_from_its_folder(tmp_path):
    run("init", tmp_path / "shop")
    settings = load_settings(tmp_path / "shop/shelfrank.toml")
    assert Path(settings.demand) == tmp_path / "shop/demand.csv"


@pytest.mark.parametrize(
    ("arguments", "line", "message"),
    [
        (["--alpha", "5"], "", "--alpha is '5': give a number between 0 and 1"),
        (["--month", "July"], "", "write the month as YYYY-MM"),
        (["--window", "5"], "", "under --min-months"),
        (["--method", "paper", "--model", "trend"], "", "for steady demand"),
        (["--config", "absent.toml"], "", "absent.toml"),
        (["--demand", "absent.csv"], "", "absent.csv"),
        ([], "alpah = 0.1", "Did you mean 'alpha'?"),
        ([], "alpha = nan", "alpha in shelfrank.toml is nan"),
        ([], "alpha: 0.1", "not valid TOML"),
    ],
)
def test_bad_settings_exit_2_with_one_message(project, arguments, line, message):
    with (project / "shelfrank.toml").open("a") as file:
        file.write(line)
    result = run("review", *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert len(result.stderr.splitlines()) == 1
    assert not (project / "shelfrank-store").exists()


@pytest.mark.parametrize("read", [pd.read_csv, pl.read_csv])
def test_frames_give_the_same_review_as_files(project, read):
    assert by_id(flows.review(read("demand.csv"), read("catalog.csv"))) == by_id(flows.review())


def test_help_imports_nothing_heavy():
    assert not modules_imported_by("--help") & {"numpy", "scipy", "duckdb", "pyarrow", "prefect"}


def test_a_direct_review_imports_nothing_that_it_does_not_need(project):
    assert not modules_imported_by("review") & {"prefect", "pandas", "sqlalchemy", "scipy.stats"}


@pytest.mark.parametrize(
    ("file", "text"),
    [
        (".env", "PREFECT_API_URL=http://127.0.0.1:4200/api"),
        ("prefect.toml", "api.url = 'http://127.0.0.1:4200/api'"),
        ("pyproject.toml", "tool.prefect.api.url = 'http://127.0.0.1:4200/api'"),
        ("profiles.toml", "active = 'a'\nprofiles.a.PREFECT_API_URL = 'http://127.0.0.1:4200/api'"),
    ],
)
def test_a_configured_prefect_server_is_found_without_prefect(project, monkeypatch, file, text):
    monkeypatch.setenv("PREFECT_HOME", str(project))
    assert not is_server_configured()
    (project / file).write_text(text)
    assert is_server_configured()


def test_the_help_names_every_setting_and_the_docs_every_public_function():
    helps = "".join(run(command, "--help").stdout for command in main.commands)
    assert [name for name in options_of(Settings) if flag_of(name) not in helps] == []
    python_page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    assert [name for name in flows.__all__ if f"`{name}" not in python_page] == []
    assert all(hasattr(flows, name) for name in flows.__all__)


def test_the_python_pages_example_runs(project, capsys):
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], {})
    assert "II beats I" in capsys.readouterr().out
