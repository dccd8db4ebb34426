"""Spreadsheets, model files, reports, CP-SAT and Dask."""

from typing import TYPE_CHECKING

from movcsp._lazy import lazy_names

if TYPE_CHECKING:
    from movcsp.adapters.both_solvers import BothSolvers
    from movcsp.adapters.cluster import Cluster
    from movcsp.adapters.comparison import Comparison, compare
    from movcsp.adapters.cpsat import CpSat
    from movcsp.adapters.models.networks import read_networks
    from movcsp.adapters.models.text import read_model
    from movcsp.adapters.models.writing import write_networks
    from movcsp.adapters.plans.reading import read_plan
    from movcsp.adapters.reports.plots.crews import plot_crew_sizes
    from movcsp.adapters.reports.plots.fronts import plot_front, plot_fronts, plot_total_cost
    from movcsp.adapters.reports.plots.gantt import plot_gantt
    from movcsp.adapters.reports.plots.parallel import plot_parallel
    from movcsp.adapters.reports.writing import write_report
    from movcsp.adapters.schedules.writing import write_schedule
    from movcsp.adapters.sheets.template import write_template

__all__ = [
    "BothSolvers",
    "Cluster",
    "Comparison",
    "CpSat",
    "compare",
    "plot_crew_sizes",
    "plot_front",
    "plot_fronts",
    "plot_gantt",
    "plot_parallel",
    "plot_total_cost",
    "read_model",
    "read_networks",
    "read_plan",
    "write_networks",
    "write_report",
    "write_schedule",
    "write_template",
]

__getattr__, __dir__ = lazy_names(
    __name__,
    plot_crew_sizes="reports.plots.crews",
    plot_front="reports.plots.fronts",
    plot_fronts="reports.plots.fronts",
    plot_gantt="reports.plots.gantt",
    plot_parallel="reports.plots.parallel",
    plot_total_cost="reports.plots.fronts",
    write_report="reports.writing",
    BothSolvers="both_solvers",
    Cluster="cluster",
    Comparison="comparison",
    CpSat="cpsat",
    compare="comparison",
    read_plan="plans.reading",
    write_schedule="schedules.writing",
    write_template="sheets.template",
    read_model="models.text",
    read_networks="models.networks",
    write_networks="models.writing",
)
