"""The results, as lines of a Markdown table."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from benchmarks.measuring import Measurement

HEADINGS = ("Work", "Points", "Seconds", "Peak MB", "Against", "Result", "Target", "Met", "Front")


class Line(NamedTuple):
    work: str
    native: Measurement | None = None
    against: str = ""
    result: str = ""
    target: str = ""
    met: bool | None = None  # None where there is no target, or it was not put to the test
    front: str = ""
    ratio: float | None = None  # at least so many times faster than the peers
    failed: bool = False  # a front is wrong, or a contender broke down

    def __str__(self) -> str:
        figures = ["", "", ""]
        if run := self.native:
            points = f"{len(run.points):,}" if run.points else ""
            figures = [points, duration(run), f"{run.megabytes:,.0f}" if run.megabytes else ""]
        met = {True: "yes", False: "no", None: ""}[self.met]
        return markdown_row([self.work, *figures, self.against, self.result, self.target, met, self.front])


def markdown_row(cells: Iterable[str]) -> str:
    return "| " + " | ".join(" ".join(cell.replace("|", "/").split()) for cell in cells) + " |"


def markdown_head(headings: Sequence[str]) -> str:
    return f"{markdown_row(headings)}\n|{'---|' * len(headings)}"


def duration(run: Measurement) -> str:
    return figure(run.seconds) if run.finished else f"over {figure(run.seconds)}"


def figure(number: float) -> str:
    """Three significant digits, without an exponent."""
    places = 2 - math.floor(math.log10(number)) if 0 < number < math.inf else 0
    return f"{number:,.{max(places, 0)}f}"
