"""The plans from which the search sets out. They need not be feasible."""

import numpy as np

from movcsp.arrays import Ints
from movcsp.runtime.run import Solutions
from movcsp.scheduling.resources.local_search.layout import (
    DURATION,
    EARLIEST,
    FINISH,
    KIND,
    OPTION,
    OPTIONS,
    RESERVING,
    START,
    Numbering,
    SearchLayout,
)

_MOST = 256
_LEAST = 16
_GOLDEN = (5**0.5 - 1) / 2


def first_plans(layout: SearchLayout, numbering: Numbering, seeds: Solutions, uses: Ints) -> Ints:
    """The seeds, or else plans from all short to all long options: the two extremes first, then ever more between."""
    firsts, counts = layout.variables[:-1, OPTIONS], np.diff(layout.variables[:, OPTIONS])
    shares = np.append([0, 1], np.arange(1, np.clip(len(seeds.costs), _LEAST, _MOST) - 1) * _GOLDEN % 1)
    if len(seeds.costs):
        places = np.argsort(np.argsort(shares)) * (len(seeds.costs) - 1) // (len(shares) - 1)
        rows = np.lexsort(seeds.costs.T[::-1])[places]
        plans = numbering.plans(seeds.options[rows], seeds.starts[rows])
    else:
        plans = np.zeros((len(shares), len(counts), OPTION + 1), dtype=np.int64)
        plans[..., START] = layout.variables[:-1, EARLIEST]
        plans[..., OPTION] = firsts + np.rint(np.outer(shares, counts - 1))
    for x in np.flatnonzero(layout.variables[:-1, KIND] == RESERVING):
        # Without capacities, every seed has the lowest peak. Give them the highest, or one that is more often low.
        by_use = np.argsort(-uses[firsts[x] : firsts[x] + counts[x]].sum(axis=1))
        levels = np.arange(len(plans)) * 2**0.5 % 1
        levels[::4] = 1
        plans[:, x, OPTION] = firsts[x] + by_use[np.rint(counts[x] ** levels).astype(int) - 1]
    plans[..., FINISH] = plans[..., START] + layout.options[plans[..., OPTION], DURATION]
    return plans
