"""Drives the flow searches of one or several graphs on the run's pool of workers."""

from collections.abc import Callable, Iterator
from itertools import chain

from movcsp.network import Ints
from movcsp.runtime.halting import halt, new_signal
from movcsp.runtime.run import Run
from movcsp.scheduling.flow.branch_and_bound import Sweep
from movcsp.scheduling.flow.subproblems import Slice, Worked, work_slice
from movcsp.scheduling.graph.event_graph import Arc, Collapsed

_LAST_LOOK = 1e7  # steps of flows times arcs for a first pass that a halt cut short: a fraction of a second
_STEP_OVERHEAD = 500  # in arcs
_FEWEST_STEPS = 8


def searched(
    sweeps: list[Sweep], run: Run, most_points: int, on_front: Callable[[Arc], None] | None
) -> list[Collapsed]:
    """Survey every graph, then prove them side by side, round by round. Halts the run past `most_points`."""
    run.points = 0
    for sweep in sweeps:
        front = sweep.survey(run.signal)
        if run.halted:
            steps = int(_LAST_LOOK / len(sweeps) / (sweep.arcs + _STEP_OVERHEAD))
            front = sweep.survey(new_signal(max(steps, _FEWEST_STEPS)))
        run.points += sweep.points
        if on_front:
            on_front(front)

    unproved = set(range(len(sweeps)))
    while unproved and not run.halted:
        rounds = {index: sweeps[index].next_round(run.pool.width, 1 / len(unproved)) for index in sorted(unproved)}
        unproved = {index for index, slices in rounds.items() if slices}
        jobs = chain.from_iterable(_numbered(index, slices) for index, slices in rounds.items() if slices)
        for index, worked in run.pool.run(_work_numbered, jobs, run.signal):
            sweeps[index].absorb(worked)
            run.points = sum(sweep.points for sweep in sweeps)
            run.done = sum(sweep.done for sweep in sweeps) / len(sweeps)
            if run.points > most_points:
                halt(run.signal)
            if on_front:
                on_front(sweeps[index].front_of(worked))
    return [sweep.result(is_proved=index not in unproved) for index, sweep in enumerate(sweeps)]


def _numbered(index: int, slices: Iterator[Slice]) -> Iterator[tuple[int, Slice]]:
    return ((index, job) for job in slices)


def _work_numbered(job: tuple[int, Slice], signal: Ints) -> tuple[int, Worked]:
    return job[0], work_slice(job[1], signal)
