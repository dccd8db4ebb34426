"""Advice for what Python and NumPy answer or refuse by themselves, without asking an expression."""

import sys
from fractions import Fraction

_ADVICE = {
    "requirement": "Python works out `x in {...}`, `x is y` and `d.get(x)` by itself: write x.is_in(values), "
    "~x.is_in(values), x == y or lookup(d, x, default=0).",
    "objective": "Python works out `d.get(x, 0)` and `x in {...}` by itself, and `sum(d)` adds up keys: write "
    "lookup(d, x, default=0), x.is_in(values) or sum(d.values()).",
}
LOOK_IT_UP = "Write lookup(table, x) for table[x]."


def constant_condition_note(kind: str, holds: bool, where: str) -> str:
    """`kind` is "requirement" or "preference"."""
    verdict = "always" if holds else "never"
    return f"The {kind} at {where} uses no variable, and {verdict} holds. {_ADVICE['requirement']}"


def constant_objective_note(name: str, where: str) -> str:
    return f"The objective '{name}' at {where} uses no variable, so it is a constant. {_ADVICE['objective']}"


def is_missing_key(key: object) -> bool:
    """Whether the error that is being handled or printed says that a dict or a Series lacks this key.

    A dict asks its key for nothing but a hash, so the key's `repr` in that error is the only place for advice.
    """
    errors = sys.exc_info()[1], getattr(sys, "last_value", None)
    return any(isinstance(error, KeyError) and error.args and error.args[0] is key for error in errors)


def instruction() -> tuple[int, int]:
    """Identifies the operation that called the special method which calls this."""
    frame = sys._getframe(2)
    return id(frame.f_code), frame.f_lasti


def base_as_written(base: object) -> object:
    """For `__rpow__`: older Pythons turn the Fraction in `Fraction(1, 3) ** x` into a float before it is called."""
    frame = sys._getframe(2)
    is_rounded = frame.f_code is Fraction.__pow__.__code__
    return frame.f_locals[frame.f_code.co_varnames[0]] if is_rounded else base
