"""The account of the demand's rows: each is counted, subtracted, or left out for one reason."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ....core.arrays import Bools
from ...base.inputs import RowAccount
from ...base.wording import listed

# Each reason is worded to follow a count.
ASIDE = "totals, headings or notes"
BLANK = "without a quantity"
OTHER_MEASURE = "with revenue, a budget or another measure"
NOT_CHOSEN = "not chosen by --where"
PASTED = "pasted twice"
REPEATED = "repeats of one line"
NOT_GOODS = "tips, fees or vouchers"
VOID = "void or cancelled"
UNFINISHED = "draft, failed or unfinished"
REFUNDED = "refunded in full"
MOVEMENT = "purchases, transfers or other stock movements"
NO_PRODUCT = "without a product id"
UNLISTED = "not in the catalog"
FAULTY = "with a problem"


class RowTally:
    """The rows of one table that are still in, and why the others went."""

    def __init__(self, rows: int) -> None:
        self.is_in = np.ones(rows, dtype=bool)
        self.left_out: Counter[str] = Counter()

    def leave_out(self, is_flagged: Bools, reason: str) -> Bools:
        """Returns those of the flagged rows that were still in."""
        if is_flagged.any():
            is_flagged = is_flagged & self.is_in
            self.left_out[reason] += int(np.count_nonzero(is_flagged))
            self.is_in &= ~is_flagged
        return is_flagged

    def account(self, is_negative: Bools) -> RowAccount:
        subtracted = int(np.count_nonzero(is_negative & self.is_in)) if is_negative.any() else 0
        counted = int(np.count_nonzero(self.is_in)) - subtracted
        return RowAccount(self.is_in.size, counted, subtracted, dict(+self.left_out))


def summed(accounts: Sequence[RowAccount]) -> RowAccount:
    left_out = sum((Counter(each.left_out) for each in accounts), Counter[str]())
    return RowAccount(
        sum(each.read for each in accounts),
        sum(each.counted for each in accounts),
        sum(each.subtracted for each in accounts),
        dict(left_out.most_common()),
    )


def in_words(account: RowAccount) -> str:
    fates = [f"{account.counted:,} counted"]
    if account.subtracted:
        fates.append(f"{account.subtracted:,} subtracted as returns")
    if account.left_out:
        reasons = "; ".join(f"{reason}: {rows:,}" for reason, rows in account.left_out.items())
        fates.append(f"{sum(account.left_out.values()):,} left out ({reasons})")
    return f"Of the {account.read:,} rows of demand, {listed(fates)}."
