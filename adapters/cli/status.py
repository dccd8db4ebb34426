"""The command's exit statuses."""

from enum import IntEnum


class Exit(IntEnum):
    DELIVERED = 0
    DIFFERENT = 1
    BAD_INPUT = 2
    INFEASIBLE = 3
    UNDECIDED = 4
    INTERNAL_ERROR = 70
    INTERRUPTED = 130
