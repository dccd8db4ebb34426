"""The instances by name: from the folder of public data, or generated in its likeness."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks import generators
from benchmarks.plans import read_wide_csv
from benchmarks.problems import Points, read_assignment, read_front, read_knapsack, read_packing

CONSTRUCTION = ("tasks-81", "tasks-146", "tasks-208", "tasks-291")
REAL_NETWORKS = ("offices-126", "care-home-131", "plant-198", "factory-204", "building-250", "roads-1193")
_PUBLISHED_PLANS = {
    *CONSTRUCTION,
    *("mesh-60", "mesh-100", "mesh-300", "dense-60", "dense-120", "links-40", "phased-1000", "carbon-18"),
}
_KINDS: dict[str, Callable[..., Any]] = {
    "tasks": generators.construction,
    "mesh": generators.mesh,
    "dense": generators.dense,
    "links": generators.links,
    "phased": generators.phased,
    "carbon": generators.carbon,
    "quadratic": generators.quadratic_assignment,
    "knapsack": generators.knapsack,
    "packing": lambda items, seed: generators.packing(items, 3 * items, seed),
    "islands": generators.islands,
}

# For each published instance: its file, its reader, and a generator of its like.
CLASSICS: dict[str, tuple[str, Callable[[Path], tuple[Any, Points]], Callable[..., Any]]] = {
    "packing-100-300": ("independent-set/2mis100_300A.dat", read_packing, partial(generators.packing, 100, 300)),
    "packing-100-500": ("independent-set/2mis100_500A.dat", read_packing, partial(generators.packing, 100, 500)),
    "packing-200-600": ("independent-set/2mis200_600A.dat", read_packing, partial(generators.packing, 200, 600)),
    "packing-100-sets": (
        "independent-set/2spp100_300A.dat",
        read_packing,
        partial(generators.packing, 100, 300, largest_group=4),
    ),
    "assignment-5": ("assignment/AP_p-3_n-5_ins-1.dat", read_assignment, partial(generators.assignment, 5)),
    "assignment-10": ("assignment/AP_p-3_n-10_ins-1.dat", read_assignment, partial(generators.assignment, 10)),
    "assignment-15": ("assignment/AP_p-3_n-15_ins-1.dat", read_assignment, partial(generators.assignment, 15)),
    "knapsack-2D-50": ("knapsack/2D_50_1.in", read_knapsack, partial(generators.knapsack, 50)),
    "knapsack-2D-100": ("knapsack/2D_100_1.in", read_knapsack, partial(generators.knapsack, 100)),
    "knapsack-3D-30": ("knapsack/3D_30_1.in", read_knapsack, partial(generators.knapsack, 30, objectives=3)),
    "knapsack-4D-20": ("knapsack/4D_20_1.in", read_knapsack, partial(generators.knapsack, 20, objectives=4)),
}


@dataclass(frozen=True)
class InstanceSource:
    folder: Path | None = None  # holds cases/ and data/; without it, instances are generated
    seed: int = 0

    def load(self, name: str) -> tuple[Any, Points | None]:
        """An instance, and its front if that is known."""
        if name in CLASSICS:
            file, read, generate = CLASSICS[name]
            return read(self.folder / "data" / file) if self.folder else (generate(seed=self.seed), None)
        if name.endswith("-rules"):
            return generators.with_rules(self.load(name.removesuffix("-rules"))[0], seed=self.seed), None
        if name in REAL_NETWORKS and self.folder is not None:
            path = self.folder / "cases" / "real-networks" / f"{name}.csv"
            return read_wide_csv(path), read_front(path.with_suffix(".front"))
        kind, size = name.split("-")
        if self.folder is None or name not in _PUBLISHED_PLANS:
            return _KINDS[kind](int(size), self.seed), None
        path = self.folder / "cases" / ("construction" if kind == "tasks" else "generated") / f"{name}.csv"
        front = path.with_suffix(".front")
        return read_wide_csv(path), read_front(front) if front.is_file() else None

    def __str__(self) -> str:
        return "the public instances" if self.folder else f"instances generated with seed {self.seed}"
