"""What reading has to say: how the inputs were understood, and what is wrong with them."""

import json
import re
import shlex
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ...core.arrays import Bools
from ..base.errors import InputError
from ..base.notices import Remark
from ..base.wording import counted, listed
from ..settings.option import flag_of

# Evidence counts in points: a hint is worth 1, and a proof 3. A reading that leads all its rivals
# by this much is taken without a question.
LEAD = 2

_MOST_LISTED = 50
_LONGEST_QUOTE = 60
_MOST_ALIKE = 3


@dataclass(frozen=True)
class Problem:
    """Something that stops a review."""

    place: str | None  # None if the message names it
    row: int | None
    message: str

    def __str__(self) -> str:
        row = "" if self.row is None else f", row {self.row}"
        return f"{self.place}{row}: {self.message}" if self.place else self.message


@dataclass(frozen=True)
class Question:
    """A choice that the evidence leaves open. Reading goes on as proposed, to find any others."""

    text: str
    proposal: Mapping[str, str | tuple[str, ...]] = field(default_factory=dict)  # as settings


@dataclass
class Findings:
    """A review stops at the first problem. A check goes on, to list them all."""

    keeps_going: bool = False
    can_ask: bool = False  # while the demand is read; otherwise a question stops at once
    readings: list[str] = field(default_factory=list)  # how each table was understood
    notices: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    against_orders: list[Problem] = field(default_factory=list)  # these stop `orders` alone
    questions: list[Question] = field(default_factory=list)
    _said: Counter[str] = field(default_factory=Counter)

    def notice(self, sentence: str) -> None:
        if sentence not in self.notices:
            self.notices.append(sentence)

    def remark(self, sentence: str) -> None:
        """A notice that calls for no action."""
        self.notice(Remark(sentence))

    def notice_in(self, place: str, sentence: str) -> None:
        """What a folder's every file would repeat, a review says for the first few only."""
        kind = re.sub(r"\([^()]*\)|[\d,]+", "", sentence)
        self._said[kind] += 1
        if self.keeps_going or self._said[kind] <= _MOST_ALIKE:
            self.notice(type(sentence)(f"{place}: {sentence}"))  # a Remark stays one

    def understood(self, sentence: str, *, is_obvious: bool) -> None:
        """A review repeats it only for the first table of its kind, and only if it is news."""
        kind = re.sub(r"month \d{4}-\d\d", "", sentence.rpartition("): ")[2])
        self._said[kind] += 1
        if not is_obvious and self._said[kind] == 1:
            self.notice(sentence)
        self.readings.append(sentence)

    def ask(self, text: str, **proposal: str | tuple[str, ...]) -> None:
        """What several files would ask with the same proposal is asked once."""
        if not self.can_ask:
            raise InputError(text)
        if not any(
            each.text == text or (proposal and each.proposal == proposal) for each in self.questions
        ):
            self.questions.append(Question(text, proposal))

    def refuse(self, problem: Problem) -> None:
        if not self.keeps_going:
            raise InputError(str(problem))
        if problem not in self.problems:
            self.problems.append(problem)

    def refuse_each(
        self, is_faulty: Bools, describe: Callable[[int], Problem], where: tuple[str, ...] = ()
    ) -> None:
        """Refuse the flagged cells. `describe` takes a cell's position; `where` would drop them."""
        cells = np.flatnonzero(is_faulty)
        if cells.size == 0:
            return
        first = describe(int(cells[0]))
        if not self.keeps_going:
            more = f" `shelfrank check` lists this and {cells.size - 1:,} more like it."
            text = f"{first}{more if cells.size > 1 else ''}"
            if not where:
                raise InputError(text)
            self.ask(f"{text} Or leave such rows out with --where.", where=where)
            return
        self.problems.extend(describe(int(cell)) for cell in cells[:_MOST_LISTED])
        if cells.size > _MOST_LISTED:
            rest = counted(cells.size - _MOST_LISTED, "more cell")
            self.problems.append(Problem(first.place, None, f"the same goes for {rest}."))


def one_message(questions: Sequence[Question], mapping: str, given: object) -> str:
    """All the questions, the proposed mapping, and the settings to add to those `given`."""
    proposal: dict[str, str | tuple[str, ...]] = {}
    for key, value in (item for each in questions for item in each.proposal.items()):
        if isinstance(value, tuple):
            earlier = proposal.get(key) or getattr(given, key) or ()
            value = tuple(dict.fromkeys((*earlier, *value)))
        proposal[key] = value
    lines = [questions[0].text]
    if len(questions) > 1:
        lines = [f"The demand leaves {len(questions)} questions open."]
        lines += [f"{number}. {each.text}" for number, each in enumerate(questions, 1)]
    lines += ["", mapping] * bool(mapping)
    if proposal:
        flags = (
            f"{flag_of(key)} {shlex.quote(each)}"
            for key, value in proposal.items()
            for each in (value if isinstance(value, tuple) else [value])
        )
        lines += ["", "If that is right, add to shelfrank.toml:"]
        lines += [f"  {key} = {json.dumps(v, ensure_ascii=False)}" for key, v in proposal.items()]
        lines += ["or to the command:", f"  {' '.join(flags)}"]
    return "\n".join(lines)


def quoted(text: str) -> str:
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…")


def quoted_list(texts: Sequence[str], *, total: int | None = None, most: int = 3) -> str:
    shown = [quoted(text) for text in texts[:most]]
    return listed(shown, total=len(texts) if total is None else total, most=most)


def rows_listed(is_flagged: Bools, first_row: int) -> str:
    """'row 7', 'rows 7, 9, 12 and 40 more'."""
    rows = np.flatnonzero(is_flagged) + first_row
    numbers = listed([str(row) for row in rows[:3]], total=rows.size)
    return f"row {numbers}" if rows.size == 1 else f"rows {numbers}"
