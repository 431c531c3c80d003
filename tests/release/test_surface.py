"""What was released may only grow. Never take a line out of a surface.txt."""

import json

from release.stores import RELEASES
from release.surface import shelfrank, surface

from shelfrank.flows import review


def test_everything_released_is_still_there(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    texts = ((release / "surface.txt").read_text(encoding="utf-8") for release in RELEASES)
    lost = sorted({fact for text in texts for fact in text.splitlines()} - {*surface()})
    assert not lost, "\n".join(lost)


def test_a_setting_comes_from_a_keyword_then_a_variable_then_the_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shelfrank("init")
    with (tmp_path / "shelfrank.toml").open("a", encoding="utf-8") as file:
        file.write("window = 50\nmin_months = 7\nalpha = 0.2\n")
    monkeypatch.setenv("SHELFRANK_MIN_MONTHS", "8")
    monkeypatch.setenv("SHELFRANK_ALPHA", "0.3")
    used = json.loads(review(alpha=0.1).summary["settings"])
    assert (used["window"], used["min_months"], used["alpha"]) == (50, 8, 0.1)
