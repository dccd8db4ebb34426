"""The kernel that Python calls."""

from movcsp.arrays import Ints
from movcsp.runtime.halting import halted
from movcsp.runtime.jit import bare_kernel
from movcsp.scheduling.resources.local_search.annealing import improve_window
from movcsp.scheduling.resources.local_search.elite import Elite
from movcsp.scheduling.resources.local_search.layout import SearchLayout
from movcsp.scheduling.resources.local_search.pricing import add_up
from movcsp.scheduling.resources.local_search.short_loops import has_short_loops
from movcsp.scheduling.resources.local_search.splicing import splice
from movcsp.scheduling.resources.local_search.workspace import KEPT, WORK, Workspace

HEAD, TAIL, PIVOT, EXTENSION = range(4)  # the columns of `splices`


@bare_kernel
def search(
    layout: SearchLayout,
    space: Workspace,
    elite: Elite,
    heads: Ints,
    tails: Ints,
    splices: Ints,
    until: int,
    signal: Ints,
) -> int:
    """Make these splices, or anneal the kept plan if there are none, until so much work is done. Returns how many."""
    has_short_loops()
    done = 0
    add_up(layout, space.plans[KEPT], space.totals[KEPT])
    while space.numbers[WORK] < until and not halted(signal):
        if not len(splices):
            improve_window(layout, space, elite, signal)
        elif done < len(splices):
            head, tail = heads[splices[done, HEAD]], tails[splices[done, TAIL]]
            splice(layout, space, elite, head, tail, splices[done, PIVOT], splices[done, EXTENSION])
        else:
            break
        done += 1
    return done
