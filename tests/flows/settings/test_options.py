from typing import get_args, get_type_hints

import pytest

from shelfrank import flows
from shelfrank.flows import InputError
from shelfrank.flows.settings import Options, Settings
from shelfrank.flows.settings.option import options_of


@pytest.mark.parametrize("name", ["review", "orders", "check", "backtest", "introduce", "compare"])
def test_a_public_functions_types_can_be_resolved(name):
    assert "return" in get_type_hints(getattr(flows, name))


def test_every_setting_is_a_typed_keyword_with_the_same_choices():
    keywords, declared = get_type_hints(Options), options_of(Settings)
    assert keywords.keys() | {"demand", "catalog"} == declared.keys()
    for name, hint in keywords.items():
        literals = [each for kind in get_args(hint) for each in get_args(kind)]
        if choices := [each for each in literals if isinstance(each, str)]:
            assert "|".join(choices) == declared[name].metavar


@pytest.mark.parametrize("written", ["65%", " 65 %", "0.65", "0,65", 0.65])
def test_a_margin_is_a_share_or_a_percentage(written):
    assert Settings(margin=written).margin == pytest.approx(0.65)


@pytest.mark.parametrize("written", ["65", "0", "100%", "-5%", "nan", "much"])
def test_any_other_margin_is_refused(written):
    with pytest.raises(InputError, match=r"--margin is .* such as 65% or 0.65"):
        Settings(margin=written)
