"""What a text model may ask for. Each limit is far above real use, and stops a slip from running for hours."""

from movcsp.errors import MovcspError

MAX_FILE_BYTES = 5 * 10**6
MAX_NESTING = 20  # brackets inside brackets; the stack holds no more once matplotlib has turned on packrat parsing
MAX_STEPS = 3_000_000  # values and operations, once loops and functions are written out
MAX_DIGITS = 100  # in a number, and in each part of a fraction
MAX_PROBLEMS = 20  # reported in one run

STEPS_PER_ITEM = 10  # for a variable, a task's option, a link or a requirement


class Budget:
    """The work that is left for writing a model out. Large jobs pay before they start."""

    def __init__(self) -> None:
        self.left = MAX_STEPS

    def check(self, steps: int) -> None:
        """Refuse now if so many steps, which will be charged for one by one, are too many."""
        if steps > self.left:
            self.spend(steps)

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self.left < 0:
            raise MovcspError(
                f"Written out, the model passes the limit of {MAX_STEPS:,} values and operations here.",
                remedy="Check the ranges. If they are meant, use a coarser unit, or build the model in Python.",
            )
