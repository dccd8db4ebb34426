"""Drives the flow searches of one or several graphs on the run's pool of workers."""

from collections.abc import Callable

from movcsp.arrays import Ints
from movcsp.runtime.halting import halt, new_signal
from movcsp.runtime.run import Run
from movcsp.scheduling.flow.branch_and_bound import FlowSearch
from movcsp.scheduling.flow.subproblems import DeadlineRange, RangeResult, search_range
from movcsp.scheduling.graph.event_graph import Arc, GraphResult

_LAST_LOOK = 1e7  # steps of flows times arcs to redo a root heuristic that was halted: a fraction of a second
_STEP_OVERHEAD = 500  # in arcs
_FEWEST_STEPS = 8


def searched(
    searches: list[FlowSearch], run: Run, most_points: int, on_front: Callable[[Arc], None] | None
) -> list[GraphResult]:
    """Run each search's root heuristic, then all the searches side by side, round by round, and return their results.

    New solutions go to `on_front`. The run is halted once the searches hold more than `most_points`.
    """
    run.points = 0
    for search in searches:
        front = search.run_root_heuristic(run.signal)
        if run.halted:
            steps = int(_LAST_LOOK / len(searches) / (search.arcs + _STEP_OVERHEAD))
            front = search.run_root_heuristic(new_signal(max(steps, _FEWEST_STEPS)))
        run.points += search.points
        if on_front:
            on_front(front)

    unproved = set(range(len(searches)))
    while unproved and not run.halted:
        rounds = {index: searches[index].next_round(run.pool.width, 1 / len(unproved)) for index in sorted(unproved)}
        unproved = {index for index, ranges in rounds.items() if ranges}
        jobs = ((index, job) for index, ranges in rounds.items() for job in ranges or ())
        for index, result in run.pool.run(_work_numbered, jobs, run.signal):
            searches[index].absorb(result)
            run.points = sum(search.points for search in searches)
            run.done = sum(search.done for search in searches) / len(searches)
            if run.points > most_points:
                halt(run.signal)
            if on_front:
                on_front(searches[index].front_of(result.vectors, result.picks))
    return [search.result(is_proved=index not in unproved) for index, search in enumerate(searches)]


def _work_numbered(job: tuple[int, DeadlineRange], signal: Ints) -> tuple[int, RangeResult]:
    return job[0], search_range(job[1], signal)
