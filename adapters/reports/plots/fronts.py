"""Fronts along two objectives: one with its bound, its total cost, or several overlaid."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import cycle

from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.patches import Polygon
from matplotlib.ticker import MaxNLocator

from movcsp.adapters.reports import palette
from movcsp.adapters.reports.crew_sizes import crew_sizes
from movcsp.adapters.reports.dates import finish_day
from movcsp.adapters.reports.plots import style
from movcsp.adapters.reports.plots.crews import draw_crew_curves
from movcsp.adapters.reports.plots.style import Look
from movcsp.adapters.reports.staircases import outlines
from movcsp.adapters.reports.summary import default_title, headroom_remark, money_text, time_text
from movcsp.adapters.reports.tables import objective_titles, time_objective, time_unit, with_unit
from movcsp.adapters.reports.text import printable
from movcsp.adapters.reports.wording import counted, number, percent
from movcsp.errors import MovcspError, near_miss
from movcsp.front import Exact, Front
from movcsp.front.working_time import last_day

_OVERLAY_STYLES = ((palette.FRONT, "o"), (palette.CRITICAL, "x"), (palette.RECOMMENDED, "s"), (palette.BOUND, "+"))


def plot_front(front: Front, *, x: str | None = None, y: str | None = None, ax: Axes | None = None) -> Axes:
    """Plot the points of a front along two objectives. A third objective gives their colour.

    If the third is a resource's peak, lines join the plans that crews of a few sizes can carry out.

    Args:
        front: The front to plot.
        x: The name of the objective that runs across. By default the first that is not `y`.
        y: The name of the objective that runs up. By default the first that does not run across.
        ax: The Matplotlib axes to draw on. By default a new figure is made.

    Returns:
        The axes that were drawn on.

    Raises:
        MovcspError: `x` or `y` names no objective of the front.
    """
    across, up = _objectives(front, x, y)
    ax = style.axes_or_new(ax)
    if len(front) == 0:
        return style.say_empty(ax, front)
    if len(front.objectives) == 1:
        return _plot_values(ax, {"Best found" if front.status == "partial" else "Optimum": front})
    _draw_outlines(ax, front, across, up)
    others = [index for index in range(len(front.objectives)) if index not in (across, up)]
    if front.is_plan and (across, up, others) == (0, 1, [2]) and (crews := crew_sizes(front)):
        draw_crew_curves(ax, front, crews[0])
    elif others:
        _draw_coloured_points(ax, front, across, up, others[0])
    else:
        _draw_points(ax, front, _floats(front, across), _floats(front, up))
    if front.recommended is not None:
        best = front[front.recommended].values
        _mark_recommended(ax, best[across], best[up], "Recommended")
    _label_axes(ax, [front], across, up)
    if front.is_plan and across == 0:
        _add_finish_dates(ax, front)
    return style.finish(ax, f"{default_title(front)}: {_extent(front)}", remark=headroom_remark(front))


def plot_total_cost(front: Front, *, ax: Axes | None = None) -> Axes:
    """Plot direct plus indirect cost against time, and mark the point where it is least.

    Args:
        front: A front from `Front.with_indirect_cost`.
        ax: The Matplotlib axes to draw on. By default a new figure is made.

    Returns:
        The axes that were drawn on.

    Raises:
        MovcspError: The front has points, but no indirect cost.
    """
    if len(front) and front.recommended is None:
        raise MovcspError("This front has no total cost.", remedy="Plot front.with_indirect_cost(rate).")
    ax = style.axes_or_new(ax)
    if front.recommended is None:
        return style.say_empty(ax, front)
    clock = time_objective(front)
    times, totals = _floats(front, clock), [point.total_cost or 0 for point in front]
    heights = [float(total) for total in totals]
    if len(front.objectives) == 2:
        ax.plot(times, heights, color=palette.FRONT, linewidth=1.4)
    _draw_points(ax, front, times, heights)
    pricing = front.indirect_cost
    if pricing is not None and pricing.due is not None and min(times) <= pricing.due <= max(times):
        ax.axvline(float(pricing.due), color=palette.MUTED, linestyle=":", label="Due date")
    time, least = front[front.recommended].values[clock], totals[front.recommended]
    _mark_recommended(ax, time, least, "Recommended")
    style.number_axis(ax.xaxis, objective_titles(front)[clock], _values(front, clock))
    style.number_axis(ax.yaxis, with_unit("Total cost", front.currency), totals)
    _add_finish_dates(ax, front)
    lead = "Least total cost" if front.status == "complete" else "Least total cost found"
    return style.finish(
        ax, f"{lead}: {money_text(front, least)} {'in' if time_unit(front) else 'at time'} {time_text(front, time)}"
    )


def plot_fronts(
    fronts: Mapping[str, Front], *, x: str | None = None, y: str | None = None, ax: Axes | None = None
) -> Axes:
    """Plot several fronts over each other, each with a marker of its own.

    Args:
        fronts: The fronts, by their names in the legend.
        x: The name of the objective that runs across. By default the first that is not `y`.
        y: The name of the objective that runs up. By default the first that does not run across.
        ax: The Matplotlib axes to draw on. By default a new figure is made.

    Returns:
        The axes that were drawn on.

    Raises:
        MovcspError: There is no front, the fronts differ in their objectives, or `x` or `y` names none of them.
    """
    if len({front.objectives for front in fronts.values()}) != 1:
        raise MovcspError("These fronts cannot be overlaid.", remedy="Give one or more, with the same objectives.")
    first = next(iter(fronts.values()))
    across, up = _objectives(first, x, y)
    ax = style.axes_or_new(ax)
    if not any(map(len, fronts.values())):
        return style.say_empty(ax, first)
    if len(first.objectives) == 1:
        return _plot_values(ax, fronts)
    size = style.marker_size(max(map(len, fronts.values())))
    for (name, front), (colour, marker) in zip(fronts.items(), cycle(_OVERLAY_STYLES)):
        look: Look = {
            "marker": marker,
            "markersize": size * (1.6 if marker in "os" else 0.85),
            "markeredgewidth": size / 5,
        }
        label = " " * name.startswith("_") + f"{printable(name)}: {_extent(front)}"  # or the legend would drop it
        ax.plot(_floats(front, across), _floats(front, up), ls="", color=colour, fillstyle="none", label=label, **look)
    _label_axes(ax, list(fronts.values()), across, up)
    return style.finish(ax, "Fronts compared")


def _objectives(front: Front, x: str | None, y: str | None) -> tuple[int, int]:
    names = [objective.name for objective in front.objectives]
    for name in (x, y):
        if name is not None and name not in names:
            remedy = near_miss(str(name), names) or f"The objectives are {', '.join(names)}."
            raise MovcspError(f"There is no objective {name!r}.", remedy=remedy)
    unused = [index for index, name in enumerate(names) if name not in (x, y)] + [0, 0]
    across = unused.pop(0) if x is None else names.index(x)
    return across, unused.pop(0) if y is None else names.index(y)


def _values(front: Front, objective: int) -> list[Exact]:
    return [point.values[objective] for point in front]


def _floats(front: Front, objective: int) -> list[float]:
    return [float(value) for value in _values(front, objective)]


def _extent(front: Front) -> str:
    points = counted(len({point.values for point in front}), "point")
    if front.status != "partial":
        return points
    has_gap = front.gap is not None and front.gap != float("inf")
    return f"{points}, partial" + (f", gap at most {percent(front.gap or 0)}" if has_gap else "")


def _label_axes(ax: Axes, fronts: Sequence[Front], across: int, up: int) -> None:
    for axis, objective in ((ax.xaxis, across), (ax.yaxis, up)):
        values = [value for front in fronts for value in _values(front, objective)]
        style.number_axis(axis, objective_titles(fronts[0])[objective], values)


def _add_finish_dates(ax: Axes, front: Front) -> None:
    """Under each working time, the day on which it ends."""
    if (calendar := front.calendar) is None:
        return

    rows = {time: row for row, time in enumerate(_floats(front, time_objective(front)))}

    def label(time: float, _: float) -> str:
        if time in rows:  # a point may end on another calendar
            return f"{style.tick_text(time)}\n{finish_day(front, rows[time])}"
        day = last_day(calendar.date_at(Fraction(f"{time:.12g}"), is_finish=True), calendar.start) if time >= 0 else ""
        return f"{style.tick_text(time)}\n{day}"

    is_whole = all(point.values[time_objective(front)].denominator == 1 for point in front)
    ax.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], integer=is_whole, min_n_ticks=1))
    ax.xaxis.set_major_formatter(label)
    ax.set_xlabel(f"{ax.get_xlabel()} and finish date")


def _draw_outlines(ax: Axes, front: Front, across: int, up: int) -> None:
    lines = outlines(front, across, up)
    if lines.bound:
        ax.add_patch(Polygon(lines.band, facecolor=palette.BAND, linewidth=0, label="Where better points may lie"))
        ax.plot(*zip(*lines.bound, strict=True), color=palette.BOUND, linewidth=1.1, label="Proven bound")
    if len(front.objectives) == 2:
        ax.plot(*zip(*lines.front, strict=True), color=palette.TASK, linewidth=1.4)


def _draw_points(ax: Axes, front: Front, xs: list[float], ys: list[float]) -> None:
    size = style.marker_size(len(front))
    for is_proven, label, face in ((True, "Proven optimal", palette.FRONT), (False, "Not proven", "white")):
        if rows := [row for row, point in enumerate(front) if point.proven == is_proven]:
            look: Look = {
                "markersize": size,
                "markerfacecolor": face,
                "markeredgewidth": size / 6,
                "color": palette.FRONT,
            }
            ax.plot([xs[row] for row in rows], [ys[row] for row in rows], "o", label=label, **look)


def _draw_coloured_points(ax: Axes, front: Front, across: int, up: int, third: int) -> None:
    shades = _floats(front, third)
    scale, area = Normalize(min(shades), max(shades)), max(style.marker_size(len(front)), 4) ** 2
    for is_proven, label, marker in ((True, "Proven optimal", "o"), (False, "Not proven", "x")):
        points = [point.values for point in front if point.proven == is_proven]
        if points:
            xs, ys, colours = ([float(values[index]) for values in points] for index in (across, up, third))
            dots = ax.scatter(xs, ys, area, colours, marker=marker, cmap="viridis", norm=scale, label=label, zorder=3)
    bar = ax.figure.colorbar(dots, ax=ax, aspect=30, pad=0.02, format=lambda value, _: style.tick_text(value))
    bar.set_label(objective_titles(front)[third], color=palette.INK, **style.literal())
    bar.ax.tick_params(colors=palette.MUTED, length=0)
    bar.ax.spines[:].set_visible(False)


def _mark_recommended(ax: Axes, x: Exact, y: Exact, label: str) -> None:
    look: Look = {"markersize": 15, "markeredgewidth": 2.2, "color": palette.RECOMMENDED, "zorder": 4}
    ax.plot([float(x)], [float(y)], "o", fillstyle="none", label=label, **look)


def _plot_values(ax: Axes, fronts: Mapping[str, Front]) -> Axes:
    """With one objective a front is one value, and its band reaches to its bound."""
    found = {name: front for name, front in fronts.items() if len(front)}
    for height, front in enumerate(found.values()):
        value = front[0].values[0]
        if front.status == "partial" and front.bound:
            limit = (min if front.objectives[0].sense == "minimize" else max)(vector[0] for vector in front.bound)
            ax.barh(height, float(value - limit), 0.15, float(limit), color=palette.BAND, edgecolor=palette.BOUND)
            ax.text(float(limit), height + 0.12, f"bound {number(limit)}", ha="center", va="top", color=palette.MUTED)
        ax.plot([float(value)], [height], "o", markersize=10, color=palette.FRONT)
        ax.text(float(value), height - 0.12, number(value), ha="center", weight="bold", color=palette.INK)
    first = next(iter(found.values()))
    ax.use_sticky_edges = False
    ax.margins(x=0.12)
    ax.set_yticks(range(len(found)), [printable(name) for name in found], **style.literal())
    ax.set_ylim(len(found) - 0.3, -0.7)
    style.number_axis(ax.xaxis, objective_titles(first)[0], [front[0].values[0] for front in found.values()])
    return style.finish(ax, default_title(first))
