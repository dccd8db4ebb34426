"""The quick first pass: solutions and bounds across the whole range of deadlines, before any part is proved."""

from typing import NamedTuple

import numpy as np

from movcsp.halting import poll
from movcsp.network import Ints
from movcsp.timed.archive import Archive
from movcsp.timed.explorer import Explorer
from movcsp.timed.slices import Problem

_MOST_SAMPLES = 32
_ARCS_A_SAMPLE = 6
_SHORT_DIVE = 40  # nodes, where rounding alone will not do


class Line(NamedTuple):
    """At any deadline t up to this one, each lane costs at least `bounds + slopes * (deadline - t)`."""

    deadline: int
    bounds: Ints
    slopes: Ints


def survey(problem: Problem, archive: Archive, explorer: Explorer, signal: Ints) -> tuple[Archive, list[Line]]:
    """Round the relaxation at deadlines spread from the latest to the shortest."""
    packed = problem.packed
    anything = packed.room[None, : archive.traded]
    lines = []

    def sample(deadline: int) -> None:
        nonlocal archive
        heap = [explorer.root()]
        line = explorer.relax(deadline, anything, signal)
        if line is not None:
            lines.append(Line(deadline, *line))
        archive = problem.with_finds(archive, explorer)
        if len(packed.room) > 1 or len(packed.layout.rules) or not archive.count_by(deadline):
            corners = archive.corners_at(deadline, packed.room, latest=deadline)
            explorer.explore(deadline, corners, heap, _SHORT_DIVE, signal)
            archive = problem.with_finds(archive, explorer)

    for mask in _uniform_choices(problem) if problem.time_counts else ():
        explorer.explore(problem.latest, anything, [explorer.root(mask)], 1, signal)
    archive = problem.with_finds(archive, explorer)
    sample(problem.latest)
    if problem.time_counts:
        longest = int(archive.vectors[-1, 0]) if len(archive.vectors) else problem.latest
        samples = min(_MOST_SAMPLES, len(packed.layout.arcs) // _ARCS_A_SAMPLE + 1)
        for deadline in sorted(
            {problem.shortest + (longest - problem.shortest) * i // samples for i in range(samples)}
        )[::-1]:
            if not poll(signal):
                sample(deadline)
    return archive, lines


def _uniform_choices(problem: Problem) -> list[np.ndarray]:
    """Every arc at its first option, and at its middle one: solutions that need no flow, however large the graph."""
    arcs, allowed = problem.packed.layout.arcs, problem.packed.allowed
    masks = []
    for offsets in (0, arcs["size"] // 2):
        mask = np.zeros_like(allowed)
        mask[arcs["first"] + offsets] = True
        masks.append(np.where(np.repeat(arcs["ruled"], arcs["size"]), allowed, mask))
    return [mask for mask in masks if allowed[mask].all()]
