"""Text and tables on a terminal. Users' text is printed as it is, never as markup."""

import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any, TextIO

import click

from ..base.wording import printable

_GAP = "  "
_FOLDED_HEADER = 7
_LONGEST_WHOLE_WORD = 16
_WIDEST_PARAGRAPH = 100


def print_sentence(sentence: str, stream: TextIO | None = None) -> None:
    """On a terminal it wraps between words, so that a path stays whole."""
    stream, text = stream or sys.stdout, printable(sentence)
    sys.stdout.flush()  # results and notices keep their order where they share a pipe
    if stream.isatty():
        width = min(shutil.get_terminal_size().columns, _WIDEST_PARAGRAPH)
        text = textwrap.fill(text, width, break_on_hyphens=False, break_long_words=False)
    print(text, file=stream, flush=True)


def print_heading(heading: str) -> None:
    click.secho(heading, bold=True)


def print_table(
    headers: Sequence[str], rows: Sequence[Sequence[str]], *, right: Iterable[int] = ()
) -> None:
    """Print text cells. The columns numbered in `right` are aligned right."""
    from rich.cells import cell_len

    right = set(right)
    header_lines = [printable(header, keep_lines=True).split("\n") for header in headers]
    height = max(map(len, header_lines), default=0)
    head = list(zip(*([""] * (height - len(each)) + each for each in header_lines), strict=True))
    body = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*head, *body, strict=True)]
    rule = "─" * (sum(widths) + len(_GAP) * (len(widths) - 1))
    if sys.stdout.isatty() and len(rule) > shutil.get_terminal_size().columns:
        _print_wrapped(["\n".join(each) for each in header_lines], body, right)
        return

    def line(cells: Sequence[str]) -> str:
        spaces = (" " * (width - cell_len(cell)) for cell, width in zip(cells, widths, strict=True))
        return _GAP.join(
            space + cell if number in right else cell + space
            for number, (cell, space) in enumerate(zip(cells, spaces, strict=True))
        ).rstrip(" ")

    print(*map(line, head), rule, *map(line, body), sep="\n")


def _print_wrapped(headers: Sequence[str], rows: Sequence[Sequence[str]], right: set[int]) -> None:
    """Fit a table that is too wide: headers and text wrap, numbers never do."""
    from rich import box
    from rich.cells import cell_len
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    def widest(texts: Iterable[str]) -> int:
        return max(map(cell_len, texts), default=0)

    headers = [header.replace("_", "_\n") for header in headers]
    least, with_headers, most = [], [], []
    for number, (header, *cells) in enumerate(zip(headers, *rows, strict=True)):
        words = min(widest(" ".join(cells).split()), _LONGEST_WHOLE_WORD)
        needed = widest(cells) if number in right else words
        least.append(max(needed, min(widest(header.split()), _FOLDED_HEADER)))
        with_headers.append(max(needed, widest(header.split())))
        most.append(widest([*header.split("\n"), *cells]))
    room = shutil.get_terminal_size().columns - len(_GAP) * (len(headers) - 1)
    if sum(with_headers) <= room:
        least = with_headers
    if sum(least) > room and rows:
        _print_records([" ".join(each.replace("_\n", "_").split()) for each in headers], rows)
        return
    for cap in range(max(most), -1, -1):
        widths = [max(low, min(high, cap)) for low, high in zip(least, most, strict=True)]
        if sum(widths) <= room:
            break
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for number, (header, width) in enumerate(zip(headers, widths, strict=True)):
        justify: Any = "right" if number in right else "left"
        table.add_column(Text(header), justify=justify, overflow="fold", width=width)
    for row in rows:
        table.add_row(*map(Text, row))
    Console().print(table)


def _print_records(headers: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """A block for each row, when the columns cannot stand side by side."""
    width = max(map(len, headers))
    for row in rows:
        for header, cell in zip(headers, row, strict=True):
            print(f"{header:<{width}}{_GAP}{cell}".rstrip())
        print()
