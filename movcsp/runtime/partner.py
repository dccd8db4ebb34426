"""What a solver hears from another one that works on the same model at the same time."""

from collections import deque
from threading import Event

from movcsp.exact import Exact


class Partner:
    """One solver's view of the other. Any thread may use it."""

    def __init__(self) -> None:
        self.has_finished = Event()  # so this solver is to stop, as at its time limit
        self._points: deque[tuple[Exact, ...]] = deque()

    def tell(self, values: tuple[Exact, ...]) -> None:
        """Pass on the objectives' values, in the user's units, of a feasible solution that the partner keeps."""
        self._points.append(values)

    def new_points(self) -> list[tuple[Exact, ...]]:
        """Those told since the last call. Nothing at or beyond them has to be found again."""
        return [self._points.popleft() for _ in range(len(self._points))]
