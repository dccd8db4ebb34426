"""Columns set out in text of fixed width."""

import textwrap
from collections.abc import Sequence
from unicodedata import combining, east_asian_width

from movcsp.adapters.reports.tables import ReportColumn
from movcsp.adapters.reports.wording import counted

GUTTER = "  "


def display_width(text: str) -> int:
    """Chinese characters take two places on a terminal, and combining accents none."""
    if text.isascii():
        return len(text)
    return sum(0 if combining(letter) else 2 if east_asian_width(letter) in "WF" else 1 for letter in text)


def table_lines(columns: Sequence[ReportColumn]) -> list[str]:
    """The header, a rule, then a line for each row. Numbers stand to the right."""
    padded = []
    for column in columns:
        texts = [column.header, "", *column.texts()]
        width = max(map(display_width, texts))
        texts[1] = "-" * width
        padded.append([_padded(text, width, right=column.places is not None) for text in texts])
    return [GUTTER.join(row).rstrip() for row in zip(*padded, strict=True)]


def _padded(text: str, width: int, *, right: bool) -> str:
    spaces = " " * (width - display_width(text))
    return spaces + text if right else text + spaces


def fitted(items: Sequence[str], width: int, noun: str) -> str:
    """As many of the items as fit in one line and a count of the rest, or only their count if none fits."""
    line = counted(len(items), noun) if items else ""
    for shown in range(1, len(items) + 1):
        longer = ", ".join(items[:shown]) + (f", +{len(items) - shown:,} more" if shown < len(items) else "")
        if display_width(longer) > width:
            break
        line = longer
    return line


def paragraph(text: str, width: int) -> list[str]:
    wrap = textwrap.TextWrapper(width, break_long_words=False, break_on_hyphens=False).wrap
    return [line for part in text.splitlines() for line in wrap(part)]
