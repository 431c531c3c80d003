from shelfrank.flows.cli.examples.bakery import bakery as bakery_inputs


def test_the_bakery_is_the_same_on_every_run():
    assert bakery_inputs() == bakery_inputs()


def test_the_bakery_demo_is_labelled_and_has_history(bakery):
    summary = bakery.review().summary
    assert bakery.months() == ["2025-06", "2025-07", "2025-08", "2025-09"]
    assert (summary["product_count"], summary["group_count"]) == (40, 4)
    assert any("synthetic" in notice for notice in summary["notices"])
