"""The manual and the reports use the same words."""

import re

from shelfrank.flows.base.warnings import WORDINGS
from shelfrank.flows.reports.statements import glossary
from shelfrank.flows.settings import Settings


def test_the_manuals_glossary_is_the_reports_at_the_default_settings(pytestconfig):
    manual = (pytestconfig.rootpath / "docs" / "glossary.md").read_text(encoding="utf-8")
    documented = re.findall(r"^\| \*\*(.+)\*\*[^|]*\| (.+) \|$", manual, re.MULTILINE)
    assert documented == list(glossary(vars(Settings())).items())


def test_every_warning_code_is_documented(pytestconfig):
    manual = (pytestconfig.rootpath / "docs" / "sql.md").read_text(encoding="utf-8")
    table = manual.partition("## Warning codes")[2].partition("\n## ")[0]
    assert sorted(re.findall(r"`(\w+)`", table)) == sorted(WORDINGS)
