"""Exact trade-off fronts of binary multi-objective valued CSPs.

Models are written with `movcsp.dsl`; files, reports and other solvers are in `movcsp.adapters`.
"""

from pathlib import Path
from typing import TYPE_CHECKING

from movcsp._lazy import lazy_names

if TYPE_CHECKING:
    from movcsp.errors import MovcspError, Problem
    from movcsp.front import Front, IndirectCost, Objective, Point, ResourceCapacity, ScheduledTask, Stats
    from movcsp.network import Network
    from movcsp.network.builder import NetworkBuilder
    from movcsp.runtime.settings import Progress

__version__ = "0.1.0"
__all__ = [
    "Front",
    "IndirectCost",
    "MovcspError",
    "Network",
    "NetworkBuilder",
    "Objective",
    "Point",
    "Problem",
    "Progress",
    "ResourceCapacity",
    "ScheduledTask",
    "Stats",
]

__getattr__, __dir__ = lazy_names(
    __name__,
    Front="front",
    IndirectCost="front",
    MovcspError="errors",
    Network="network",
    NetworkBuilder="network.builder",
    Objective="front",
    Point="front",
    Problem="errors",
    Progress="runtime.settings",
    ResourceCapacity="front",
    ScheduledTask="front",
    Stats="front",
)

# In a checkout the sub-packages stand beside this folder, which hides an installed copy.
_checkout = Path(__file__).resolve().parent.parent
if (_checkout / "pyproject.toml").is_file() and (_checkout / "dsl").is_dir():
    __path__.append(str(_checkout))
