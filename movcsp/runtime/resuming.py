"""What an earlier front may pass on to a new run."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from movcsp.errors import MovcspError
from movcsp.exact import Exact
from movcsp.front import Front, Point
from movcsp.front.exact_json import storable


class Earlier(NamedTuple):
    """Points that are feasible in the model at hand, and a lower bound set that holds for it, in the user's units."""

    points: tuple[Point, ...] = ()
    bound: tuple[tuple[Exact, ...], ...] | None = None
    notes: tuple[str, ...] = ()


def earlier_run(start: Front | None, fingerprint: str, reevaluate: Callable[[Point], Point | None]) -> Earlier:
    """`reevaluate` gives a point's solution as a point of the model at hand, or None if it is not feasible there."""
    if start is None:
        return Earlier()
    if not isinstance(start, Front):
        raise MovcspError(f"The start is {start!r}.", remedy="Give a Front, such as Front.load(path).")
    pairs = [(old, new) for old in start if (new := reevaluate(old)) is not None]
    is_same = bool(fingerprint) and start.fingerprint == fingerprint
    if not is_same or len(pairs) < len(start) or any(old.values != new.values for old, new in pairs):
        note = (
            "The model is not the one that the starting front was solved for, so its proofs were dropped. "
            f"Of its {len(start)} solutions, {len(pairs)} are still feasible and were evaluated again."
        )
        return Earlier(tuple(replace(new, proven=False) for _, new in pairs), None, (note,))
    points = tuple(replace(new, proven=old.proven) for old, new in pairs)
    if start.status == "partial":
        return Earlier(points, start.bound)  # a bound set holds by itself, whichever points were kept
    return Earlier(points, None if start.filtered else tuple(point.values for point in points))


def find_option(labels: Sequence[Hashable], value: Any) -> int | None:
    """Where a point's value stands among a variable's, even if saving has made it a text or a Fraction."""
    if isinstance(value, int | str) and value in labels:
        return labels.index(value)
    stored = storable(value)
    return next((index for index, label in enumerate(labels) if storable(label) == stored), None)
