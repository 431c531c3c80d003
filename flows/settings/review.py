"""The settings of a review."""

from dataclasses import dataclass
from typing import Any, Literal

from ..base.errors import InputError
from . import option as kinds
from .inputs import InputOptions, InputSettings, StrPath
from .option import choice, option, options_of
from .secrets import redact

# The unbiased estimate has a finite variance from four months on.
FEWEST_MONTHS = 4

# Divided among a million products' pairs, a smaller one is past the accuracy of the tails.
_alpha = kinds.number(
    "a number between 0 and 1, such as 0.05 for 5%, and not under 1e-14", lambda x: 1e-14 <= x < 1
)


def _name(value: object) -> str:
    return str(value) if type(value) is int else kinds.text(value)  # shops often go by numbers


@dataclass(frozen=True, kw_only=True)
class Settings(InputSettings):
    """Every setting, checked and typed. `--help` describes them."""

    store: str = option(
        "shelfrank-store", kinds.text, "FOLDER", "Where results are kept.", is_path=True
    )
    month: str | None = option(
        None, kinds.month, "YYYY-MM", "Last month used. By default the last complete one."
    )
    location: str | None = option(
        None, _name, "NAME", "The one shop to show, with --location-column. A review stores all."
    )
    window: int | None = option(
        None, kinds.whole_number(FEWEST_MONTHS), "MONTHS", "Use only this many recent months."
    )
    min_months: int = option(
        6, kinds.whole_number(FEWEST_MONTHS), "MONTHS", "Skip products with a shorter history."
    )
    target_profit: float | None = option(
        None, kinds.positive, "AMOUNT", "Monthly target for products whose catalog row has none."
    )
    budget: float | None = option(
        None,
        kinds.positive,
        "AMOUNT",
        "The most that the planned orders may cost, at each location.",
    )
    max_products: int | None = option(
        None, kinds.whole_number(1), "COUNT", "The most products to order, at each location."
    )
    alpha: float = option(0.05, _alpha, "CHANCE", "Accepted risk of any false 'beats' in a group.")
    delta: float = option(
        0.0, kinds.not_negative, "INDEX", "Count only wins by more than this, in index units."
    )
    correction: str = choice(
        "bonferroni",
        ("bonferroni", "marginal", "fdr"),
        "What --alpha bounds: any false 'beats', each product's rank range, or the false share.",
    )
    method: str = choice(
        "calibrated",
        ("calibrated", "paper"),
        "The pairwise test. 'paper' implies --model steady --no-adjust.",
    )
    min_index: float = option(2.0, kinds.number(), "INDEX", "The paper's minimum index E.")
    min_profitability: float = option(
        0.8, kinds.probability, "CHANCE", "The chance of reaching the target that earns 'keep'."
    )
    model: str = choice(
        "auto",
        ("auto", "steady", "trend", "season", "trend-season", "adaptive"),
        "The demand model. 'auto' picks one by forecasting past months.",
    )
    adjust: bool = option(
        True,
        kinds.switch,
        "",
        "Widen the confidence limits for drift, correlation and heavy tails.",
    )
    failed_checks: str = choice(
        "flag", ("flag", "skip"), "Rank a product that fails a check with a warning, or skip it."
    )
    runner: str = choice(
        "auto",
        ("auto", "prefect", "direct"),
        "Run as a Prefect flow or in this process. 'auto' is Prefect if a server is configured.",
    )
    dask: str | None = option(
        None, kinds.text, "ADDRESS", "Spread the work over this Dask scheduler's cluster."
    )

    def __post_init__(self) -> None:
        kinds.read_fields(self)
        if self.window is not None and self.window < self.min_months:
            raise InputError(
                f"--window is {self.window}, under --min-months ({self.min_months}), so no "
                "product could be ranked. Widen the window or lower --min-months."
            )
        if self.method == "paper":
            self._assume_steady_demand()

    def _assume_steady_demand(self) -> None:
        if self.model not in ("auto", "steady"):
            raise InputError(
                f"--model is {self.model!r}, but the paper's test is for steady demand. "
                "Leave out --model, or use --method calibrated."
            )
        if self.correction != "bonferroni":
            raise InputError(
                f"--correction is {self.correction!r}, but the paper's test is Bonferroni's. "
                "Leave out --correction, or use --method calibrated."
            )
        object.__setattr__(self, "model", "steady")
        object.__setattr__(self, "adjust", False)

    def recorded(self) -> dict[str, Any]:
        """The settings without passwords, fit to be stored or shown."""
        values = {name: getattr(self, name) for name in options_of(self)}
        return {
            name: redact(value) if isinstance(value, str) else value
            for name, value in values.items()
        }


class Options(InputOptions, total=False):
    """`Settings` as the keywords of a Python call. `--help` describes them."""

    store: StrPath | None
    month: str | None
    location: str | int | None
    window: int | None
    min_months: int | None
    target_profit: float | None
    budget: float | None
    max_products: int | None
    alpha: float | None
    delta: float | None
    correction: Literal["bonferroni", "marginal", "fdr"] | None
    method: Literal["calibrated", "paper"] | None
    min_index: float | None
    min_profitability: float | None
    model: Literal["auto", "steady", "trend", "season", "trend-season", "adaptive"] | None
    adjust: bool | None
    failed_checks: Literal["flag", "skip"] | None
    runner: Literal["auto", "prefect", "direct"] | None
    dask: str | None
