"""The tutorial's commands print what it shows. Run this file to renew the output shown.

A line of "…" stands for any lines, and " …" for the rest of a line.
"""

import contextlib
import os
import re
import shlex
import tempfile
from difflib import SequenceMatcher
from pathlib import Path

import pytest
from click.testing import CliRunner

from shelfrank.flows.cli.main import main
from shelfrank.flows.cli.serve import serve
from shelfrank.flows.settings import load_settings
from shelfrank.flows.settings.layers import chosen_values
from shelfrank.flows.settings.option import options_of
from shelfrank.flows.settings.serving import ServingSettings

PAGE = Path(__file__).parents[2] / "docs" / "tutorial.md"
STEP = re.compile(
    r"^```toml\n(?P<settings>[^`]*)|^\$ (?P<command>.*)\n(?P<shown>(?:(?!\$ |```).*\n)*)",
    re.MULTILINE,
)


def printed_by(command):
    match shlex.split(command):
        case ["cd", folder]:
            os.chdir(folder)
        case ["head", count, name]:
            return Path(name).read_text(encoding="utf-8").splitlines()[: -int(count)]
        case ["shelfrank", "serve", *options]:
            check_serve_accepts(options)
        case ["shelfrank", *words]:
            result = CliRunner().invoke(main, words, catch_exceptions=False)
            assert result.exit_code == 0, result.output
            return result.output.splitlines()
        case _:
            pytest.fail(f"This test cannot run `{command}`.")
    return []


def check_serve_accepts(options):
    """test_serve.py runs it for real."""
    given = serve.make_context("serve", options).params
    own = {name: given[name] for name in options_of(ServingSettings)}
    ServingSettings(**chosen_values(None, own, of=ServingSettings))
    assert Path(load_settings(None, timezone=given["timezone"]).demand).is_file()


def excerpt(printed, shown):
    """The printed lines, cut as `shown` is: each passage starts at the line most like its first."""
    lines, position, is_skipping = [], 0, False
    for line in shown:
        if line == "…":
            lines.append(line)
            is_skipping = True
            continue
        if is_skipping:
            likeness = [
                SequenceMatcher(None, line, cut_like(line, each)).ratio()
                for each in printed[position:]
            ]
            position += likeness.index(max(likeness)) if likeness else 0
        lines += [cut_like(line, each) for each in printed[position : position + 1]]
        position, is_skipping = position + 1, False
    return lines if is_skipping else lines + printed[position:]


def cut_like(shown, printed):
    if not shown.endswith(" …"):
        return printed
    return " ".join([*printed.split(" ")[: shown.count(" ")], "…"])


def renewed(page, folder):
    def follow(step):
        if step["settings"]:
            Path("shelfrank.toml").write_text(step["settings"], encoding="utf-8")
            return step[0]
        lines = excerpt(printed_by(step["command"]), step["shown"].splitlines())
        return "\n".join([f"$ {step['command']}", *lines, ""])

    with contextlib.chdir(folder):
        return STEP.sub(follow, page)


def test_the_commands_print_what_is_shown(tmp_path):
    page = PAGE.read_text(encoding="utf-8")
    assert STEP.search(page)
    assert page == renewed(page, tmp_path), (
        "Renew it with `python tests/end_to_end/test_tutorial.py`, and see that its words hold."
    )


def test_an_excerpt_has_the_printed_figures_and_hides_lines_only_where_it_says_so():
    printed = ["Read.", "Rye 12", "Bun 7", "Profit 30 in all"]
    renewed_lines = ["…", "Rye 12", "…", "Profit 30 …"]
    assert excerpt(printed, ["…", "Rye 11", "…", "Profit 29 …"]) == renewed_lines
    assert excerpt(printed, ["Rye 12"]) == printed


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        PAGE.write_text(renewed(PAGE.read_text(encoding="utf-8"), scratch), encoding="utf-8")
