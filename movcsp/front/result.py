"""The `Front` that every solver returns."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

from movcsp.errors import MovcspError
from movcsp.exact import Exact, simplest
from movcsp.files import FilePath, write_atomically
from movcsp.front import choice, display, headroom, saving
from movcsp.front.choice import ByObjective
from movcsp.front.point import Objective, Point, Stats, Status
from movcsp.front.pricing import IndirectCost
from movcsp.front.resources import ResourceCapacity
from movcsp.front.working_time import WorkingTime

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Front:
    """The result of a solve: points that do not dominate one another, by ascending value of the first objective.

    `len(front)`, `front[i]` and `for point in front` give the points, and a slice is a filtered front. A front never
    changes. It prints as a table, in a terminal and in a notebook, and it can be pickled.

    Attributes:
        objectives: Each objective's name and sense.
        points: The points.
        status: `"complete"`, `"partial"` if the run was cut short, or `"infeasible"`.
        stats: The time, the nodes and the method of the search.
        bound: For a partial front of the native solver, vectors such that every feasible solution is no better than
            one of them. Otherwise `None`.
        gap: How far the points can be from the bound, where 0.01 is 1%. It is infinite while nothing limits it, and
            `None` without a bound.
        notes: What was assumed or ignored.
        reason: Why the model is infeasible.
        interrupted: Whether Ctrl-C ended the run.
        is_plan: Whether the points have schedules, and the first two objectives are a project's time and cost.
        time_unit: The project's unit of time.
        currency: The project's unit of cost.
        fingerprint: Identifies the model that was solved.
        filtered: Whether points were left out. `status`, `bound` and `gap` then describe the front that it came from.
        indirect_cost: The terms given to `with_indirect_cost`, or `None`.
        sources: The files that the model was read from.
        resources: The plan's resources, with their capacities.
        calendar: What the reports need of the project's calendar, or `None` if the plan has no dates.

    Example:
        >>> front = read_plan("examples/pi.xlsx").solve()
        >>> front.status, len(front), front[0].values
        ('complete', 9, (10, 4600))
    """

    objectives: tuple[Objective, ...]
    points: tuple[Point, ...]
    status: Status
    stats: Stats = field(default_factory=Stats)
    bound: tuple[tuple[Exact, ...], ...] | None = None
    gap: float | None = None
    notes: tuple[str, ...] = ()
    reason: str = ""
    interrupted: bool = False
    is_plan: bool = False
    time_unit: str = ""
    currency: str = ""
    fingerprint: str = ""
    filtered: bool = False
    indirect_cost: IndirectCost | None = None
    sources: tuple[Path, ...] = ()
    resources: tuple[ResourceCapacity, ...] = ()
    calendar: WorkingTime | None = None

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
        """Describe the front in a sentence.

        Returns:
            How many points there are, and what is proved about them.
        """
        return display.summary(self)

    def filter(self, *, at_least: ByObjective | None = None, at_most: ByObjective | None = None) -> "Front":
        """Keep the points within inclusive bounds.

        Args:
            at_least: Lower bounds: a dict by the objectives' names, or a list in their order, with `None` for no bound.
            at_most: Upper bounds, in the same form.

        Returns:
            A front of those points.

        Raises:
            MovcspError: If the bounds are no numbers, or do not fit the objectives.

        Example:
            >>> front = read_plan("examples/pi.xlsx").solve()
            >>> [point.values for point in front.filter(at_most={"time": 12, "cost": 4000})]
            [(11, 4000), (12, 2680)]
        """
        return self._part(choice.within(self, {} if at_least is None else at_least, {} if at_most is None else at_most))

    def best_by_weights(self, weights: ByObjective, *, normalize: bool = False) -> Point:
        """Choose a point by a weighted sum of the objectives.

        Args:
            weights: A dict by the objectives' names, or a list in their order. Weights are 0 or more, also for an
                objective that is maximised.
            normalize: Whether each objective is first scaled to run from 0 to 1 over the front.

        Returns:
            The point with the best sum; of equal ones, the earlier.

        Raises:
            MovcspError: If the front is empty, or the weights are negative, all 0, or do not fit the objectives.

        Example:
            >>> front = read_plan("examples/pi.xlsx").solve()
            >>> front.best_by_weights({"time": 300, "cost": 1}).values
            (14, 1600)
        """
        return choice.by_weights(self, weights, normalize)

    def best_by_priority(self, *names: str) -> Point:
        """Choose the point that is best in one objective, among those in a second, and so on.

        Args:
            *names: Objectives, the most important first. The others follow in their own order.

        Returns:
            That point; of equal ones, the earlier.

        Raises:
            MovcspError: If the front is empty, or a name is not an objective's.
        """
        return choice.by_priority(self, names)

    def knee(self) -> Point:
        """Choose the point where the front bulges most.

        Returns:
            The point with the best sum of normalised objectives; of equal ones, the more balanced, then the earlier.
            With two objectives it lies farthest beyond the line between the front's ends.

        Raises:
            MovcspError: If the front is empty.
        """
        return choice.knee(self)

    def with_indirect_cost(
        self, rate: Any, due: Any = None, penalty: Any = 0, bonus: Any = 0, *, calendar_days: bool = False
    ) -> "Front":
        """Give each point a total cost: its direct cost plus what its duration costs.

        Args:
            rate: The overhead for each unit of time.
            due: The working time from which a penalty or a bonus is counted, or a date, which means that day's end.
            penalty: The cost of each unit of time after `due`.
            bonus: The gain for each unit of time before `due`.
            calendar_days: Whether the three amounts are for each calendar day, weekends and holidays included. By
                default they are for each unit of working time.

        Returns:
            A front of the same points, each with a `total_cost`, of which the least is `recommended`.

        Raises:
            MovcspError: If an amount is negative, a penalty or a bonus has no `due`, dates or calendar days are asked
                of a plan without a start date, or the front is no plan's and does not minimise objectives called
                `time` and `cost`.

        Example:
            >>> front = read_plan("examples/pi.xlsx").solve()
            >>> priced = front.with_indirect_cost(300)
            >>> priced[priced.recommended]
            Point(values=(14, 1600), proven=True, total_cost=5800)
        """
        terms = IndirectCost.checked(rate, due, penalty, bonus, calendar_days, self.calendar)
        time, cost = self._time_and_cost()
        totals = (p.values[cost] + terms.of_point(p, p.values[time], self.calendar) for p in self)
        points = tuple(replace(p, total_cost=simplest(total)) for p, total in zip(self, totals, strict=True))
        return replace(self, points=points, indirect_cost=terms)

    @property
    def recommended(self) -> int | None:
        """The index of the first point of least total cost, or `None` without an indirect cost."""
        totals = [point.total_cost for point in self if point.total_cost is not None]
        return totals.index(min(totals)) if totals else None

    @cached_property
    def cheaper_by(self) -> tuple[Exact, ...] | None:
        """For each point of a plan's partial front, the most that a plan which is no worse otherwise might still save.

        It is `None` unless the front is a plan's, is partial and has a bound.
        """
        return headroom.cheaper_by(self)

    @property
    def sooner_by(self) -> Exact | None:
        """How much sooner than at the first point the project might still end, at most.

        It is `None` unless the front is a plan's, is partial, and has a bound and a point.
        """
        return headroom.sooner_by(self)

    def to_dataframe(self, *, exact: bool = False) -> "pd.DataFrame":
        """Make a pandas table of the front.

        Args:
            exact: Whether Fractions are kept. Otherwise they become floats.

        Returns:
            A row for each point: the objectives, `finish_date`, `total_cost` and `cheaper_by` where they apply,
            `proven`, then the variables. A name that is already taken gains an underscore.
        """
        return display.as_dataframe(self, exact)

    def to_json(self) -> str:
        """Write the front in its saved format.

        Returns:
            JSON text with exact numbers, the same as `save` and `--format json` write.
        """
        return "".join(saving.json_pieces(self))

    def to_dict(self) -> dict[str, Any]:
        """Give the saved format as Python objects.

        Returns:
            `to_json()` as `json.loads` reads it, so with floats for decimals.
        """
        return dict(json.loads(self.to_json()))

    def save(self, path: FilePath) -> None:
        """Write `to_json()` to a file, whole or not at all.

        Args:
            path: The file. One that exists is replaced.

        Raises:
            MovcspError: If the file cannot be written.
        """
        write_atomically(path, map(str.encode, saving.json_pieces(self)))

    @staticmethod
    def load(path: FilePath) -> "Front":
        """Read a saved front.

        Args:
            path: A file that `save` or the command wrote.

        Returns:
            The front. One that was edited keeps its points and loses its proofs.

        Raises:
            MovcspError: If the file cannot be read, is no saved front, or is of a later version.
        """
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
