"""The `Front` that every solver returns."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

from movcsp.errors import MovcspError
from movcsp.exact import Exact, simplest
from movcsp.files import FilePath, write_atomically
from movcsp.front import choice, display, saving
from movcsp.front.choice import ByObjective
from movcsp.front.point import Objective, Point, Stats, Status
from movcsp.front.pricing import IndirectCost

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Front:
    """Points that do not dominate one another, by ascending value of the first objective."""

    objectives: tuple[Objective, ...]
    points: tuple[Point, ...]
    status: Status
    stats: Stats = field(default_factory=Stats)
    bound: tuple[tuple[Exact, ...], ...] | None = None  # of a partial front: nothing feasible is better than these
    gap: float | None = None  # goes with the bound; infinite while nothing limits it
    notes: tuple[str, ...] = ()
    reason: str = ""  # why it is infeasible
    interrupted: bool = False
    is_plan: bool = False  # its points have schedules, and its first two objectives are time and cost
    time_unit: str = ""
    currency: str = ""
    fingerprint: str = ""  # of the model that was solved
    filtered: bool = False  # points were left out, so status, bound and gap describe the front that they came from
    indirect_cost: IndirectCost | None = None
    sources: tuple[Path, ...] = ()  # the files that the model was read from

    def __iter__(self) -> Iterator[Point]:
        return iter(self.points)

    def __len__(self) -> int:
        return len(self.points)

    @overload
    def __getitem__(self, index: int) -> Point: ...
    @overload
    def __getitem__(self, index: slice) -> "Front": ...
    def __getitem__(self, index: int | slice) -> "Point | Front":
        return self._part(self.points[index]) if isinstance(index, slice) else self.points[index]

    def __repr__(self) -> str:
        return display.as_text(self)

    def _repr_html_(self) -> str:
        return display.as_html(self)

    def summary(self) -> str:
        """How many points there are and what is proved about them, in a sentence."""
        return display.summary(self)

    def filter(self, *, at_least: ByObjective | None = None, at_most: ByObjective | None = None) -> "Front":
        """The points within inclusive bounds, such as `at_most={"time": 12}`."""
        return self._part(choice.within(self, {} if at_least is None else at_least, {} if at_most is None else at_most))

    def best_by_weights(self, weights: ByObjective, *, normalize: bool = False) -> Point:
        """The point with the best weighted sum. `normalize` first scales each objective's range to 0..1."""
        return choice.by_weights(self, weights, normalize)

    def best_by_priority(self, *names: str) -> Point:
        """The point that is best in the first objective named, among those in the second, and so on."""
        return choice.by_priority(self, names)

    def knee(self) -> Point:
        """Where the front bulges most: with two objectives, the point farthest beyond the line between its ends."""
        return choice.knee(self)

    def with_indirect_cost(self, rate: Any, due: Any = None, penalty: Any = 0, bonus: Any = 0) -> "Front":
        """The same points, each with a `total_cost`. All amounts are for one unit of time."""
        terms = IndirectCost.checked(rate, due, penalty, bonus)
        time, cost = self._time_and_cost()
        points = tuple(replace(p, total_cost=simplest(p.values[cost] + terms.at(p.values[time]))) for p in self)
        return replace(self, points=points, indirect_cost=terms)

    @property
    def recommended(self) -> int | None:
        """The index of the first point of least total cost, once there is an indirect cost."""
        totals = [point.total_cost for point in self if point.total_cost is not None]
        return totals.index(min(totals)) if totals else None

    def to_dataframe(self, *, exact: bool = False) -> "pd.DataFrame":
        """A row for each point: objectives, `proven`, then variables. Fractions become floats unless `exact`."""
        return display.as_dataframe(self, exact)

    def to_json(self) -> str:
        """The saved format, with exact numbers."""
        return "".join(saving.json_pieces(self))

    def to_dict(self) -> dict[str, Any]:
        """`to_json` as Python's json module reads it, so with floats for decimals."""
        return dict(json.loads(self.to_json()))

    def save(self, path: FilePath) -> None:
        """Write `to_json` to a file, whole or not at all."""
        write_atomically(path, map(str.encode, saving.json_pieces(self)))

    @staticmethod
    def load(path: FilePath) -> "Front":
        """Read a saved front. One that was edited keeps its points and loses its proofs."""
        from movcsp.front.loading import load

        return load(path)

    def _part(self, points: Iterable[Point]) -> "Front":
        kept = tuple(points)
        return replace(self, points=kept, filtered=self.filtered or len(kept) < len(self))

    def _time_and_cost(self) -> tuple[int, int]:
        if self.is_plan and len(self.objectives) >= 2:
            return 0, 1
        minimised = {o.name.casefold(): j for j, o in enumerate(self.objectives) if o.sense == "minimize"}
        if not {"time", "cost"} <= minimised.keys():
            raise MovcspError(
                f"An indirect cost does not apply to the objectives {[o.name for o in self.objectives]}.",
                remedy="Minimise two objectives that are called time and cost.",
            )
        return minimised["time"], minimised["cost"]
