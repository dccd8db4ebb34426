"""Plots as the content of a PNG or SVG file."""

import io
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from movcsp.adapters.reports.changes import has_schedules
from movcsp.adapters.reports.crew_sizes import crew_sizes
from movcsp.adapters.reports.plots import style
from movcsp.adapters.reports.plots.crews import plot_crew_sizes
from movcsp.adapters.reports.plots.fronts import plot_front, plot_fronts, plot_total_cost
from movcsp.adapters.reports.plots.gantt import gantt_height, plot_gantt
from movcsp.adapters.reports.plots.parallel import plot_parallel
from movcsp.front import Front, Point

_DOTS_AN_INCH = 150
_OVERVIEW_WIDTH = 13.0
_MAX_OVERVIEW_TASKS = 60  # a longer Gantt chart would dwarf the front


def front_picture(front: Front, kind: str, *, plot: str = "overview", point: Point | None = None) -> bytes:
    """One plot by name, or an overview of all that suit the front. `kind` is "png" or "svg"."""
    painters: dict[str, Callable[[Axes], Axes]] = {
        "front": lambda ax: plot_front(front, ax=ax),
        "total-cost": lambda ax: plot_total_cost(front, ax=ax),
        "parallel": lambda ax: plot_parallel(front, ax=ax),
        "gantt": lambda ax: plot_gantt(front, point=point, ax=ax),
        "crew-sizes": lambda ax: plot_crew_sizes(front, ax=ax),
    }
    for crew in crew_sizes(front):
        painters[crew.title] = partial(_paint_crew, front, crew.name)
    tasks = len(front[0].schedule or ()) if len(front) else 0
    rows = _overview(front, tasks, point) if plot == "overview" else [[plot]]
    heights = [gantt_height(front, point) if row == ["gantt"] else style.SIZE[1] for row in rows]
    width = _OVERVIEW_WIDTH if any(len(row) > 1 for row in rows) else style.SIZE[0]
    figure = Figure((width, sum(heights)), layout="constrained")
    # Sub-figures, so that long task names do not push the plots above them aside.
    for row, band in zip(rows, figure.subfigures(len(rows), squeeze=False, height_ratios=heights)[:, 0], strict=True):
        for name, ax in zip(row, band.subplots(1, len(row), squeeze=False)[0], strict=True):
            painters[name](ax)
    return _saved(figure, kind)


def overlay_picture(fronts: Mapping[str, Front], kind: str) -> bytes:
    figure = Figure(style.SIZE, layout="constrained")
    plot_fronts(fronts, ax=figure.add_subplot())
    return _saved(figure, kind)


def _overview(front: Front, tasks: int, point: Point | None) -> list[list[str]]:
    crews = [crew.title for crew in crew_sizes(front)]
    names = ["front", *crews]
    if front.recommended is not None:
        names.append("total-cost")
    if len(front.objectives) > 2 + bool(crews) and len(front) > 0:
        names.append("parallel")
    if has_schedules(front) and len(front) == 1 and front.status == "complete" and not front.filtered:
        return [["gantt"]]  # there is nothing to trade off
    has_gantt = has_schedules(front) and (tasks <= _MAX_OVERVIEW_TASKS or point is not None)
    return [names[first : first + 2] for first in range(0, len(names), 2)] + [["gantt"]] * has_gantt


def _paint_crew(front: Front, resource: str, ax: Axes) -> Axes:
    return plot_crew_sizes(front, resource=resource, ax=ax)


def _saved(figure: Figure, kind: str) -> bytes:
    content = io.BytesIO()
    figure.set_layout_engine("constrained", w_pad=0.15, h_pad=0.12)
    # Text in an SVG stays text, so that it can be searched and the viewer's fonts draw it.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "movcsp"}), _one_font_warning(kind):
        metadata = {"Date": None} if kind == "svg" else None
        figure.savefig(content, format=kind, dpi=_DOTS_AN_INCH, facecolor="white", metadata=metadata)
    return content.getvalue()


@contextmanager
def _one_font_warning(kind: str) -> Iterator[None]:
    """Matplotlib warns of each missing character, even in an SVG, where it does no harm."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", "Glyph .* missing")
        yield
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        if not message.startswith("Glyph"):
            warnings.warn(message, stacklevel=1)
    if kind == "png" and any(str(warning.message).startswith("Glyph") for warning in caught):
        warnings.warn("No font was found for some characters, so the PNG shows boxes. An SVG keeps them.", stacklevel=1)
