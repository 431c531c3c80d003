"""What a product's days without a sale say of it, on synthetic sales."""

import numpy as np

from shelfrank.core.verdict import Presence

DAYS = np.arange(200)


def test_a_silence_is_a_stop_once_it_is_unlikely_at_the_recent_rate():
    sells = [
        (DAYS % 2 == 0) & (DAYS < 197),  # three days: a chance of 15%
        (DAYS % 2 == 0) & (DAYS < 193),  # seven: 1%
        ((DAYS < 170) | (DAYS % 7 == 0)) & (DAYS < 190),  # it had long slowed down
    ]
    assert Presence.of(np.array(sells) * 1.0, 30).has_stopped.tolist() == [False, True, False]


def test_spells_on_the_shelf_are_told_from_a_slow_sellers_luck():
    luck = np.random.default_rng(0).random((300, 200)) < 0.3
    assert Presence.of(luck * 1.0, 7).comes_and_goes.mean() < 0.02
    assert Presence.of(luck * (DAYS % 60 < 15) + 1.0 * (DAYS % 60 < 10), 7).comes_and_goes.all()
