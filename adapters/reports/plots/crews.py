"""What one more of a resource buys."""

from matplotlib.axes import Axes

from movcsp.adapters.reports import palette
from movcsp.adapters.reports.crew_sizes import CrewSizes, crew_curves, crew_sizes, gain_title
from movcsp.adapters.reports.plots import style
from movcsp.adapters.reports.plots.style import Look
from movcsp.adapters.reports.text import printable, shortened
from movcsp.adapters.reports.wording import number
from movcsp.errors import MovcspError, near_miss
from movcsp.front import Front


def plot_crew_sizes(front: Front, *, resource: str | None = None, ax: Axes | None = None) -> Axes:
    """Plot the shortest time for each size of a crew, and the time that each step up saves.

    Args:
        front: A front that minimises the peak of a resource. If it is not one of time and cost, its first other
            objective is plotted.
        resource: The resource's name. By default the first whose peak is an objective.
        ax: The Matplotlib axes to draw on. By default a new figure is made.

    Returns:
        The axes that were drawn on.

    Raises:
        MovcspError: The front does not minimise that resource's peak.
    """
    if len(front) == 0:
        return style.say_empty(style.axes_or_new(ax), front)
    crew = _chosen(front, resource)
    ax = style.axes_or_new(ax)
    sizes, values = [float(size) for size in crew.sizes], [front[row].values[crew.gain] for row in crew.rows]
    heights = [float(value) for value in values]
    ax.plot(sizes, heights, drawstyle="steps-post", color=palette.TASK, linewidth=1.6)
    ax.plot(sizes, heights, "o", color=palette.FRONT, markersize=style.marker_size(len(sizes)) - 1)
    look: Look = {"size": 9, "color": palette.RECOMMENDED, "weight": "bold", "textcoords": "offset points"}
    for size, height, label in zip(sizes, heights, crew.gain_labels(front), strict=True):
        if label:
            ax.annotate(label, (size, height), (4, 5), **look)
    style.number_axis(ax.xaxis, f"{crew.name} available", crew.sizes)
    style.number_axis(ax.yaxis, gain_title(front, crew), values)
    ax.margins(0.07)
    return style.finish(ax, crew.title + ("" if front.status == "complete" else " (best found)"))


def _chosen(front: Front, resource: str | None) -> CrewSizes:
    crews = {crew.name: crew for crew in crew_sizes(front)}
    name = next(iter(crews), "") if resource is None else printable(resource)
    if name not in crews:
        remedy = near_miss(name, list(crews)) or 'Add it as an objective, as with --minimize "peak NAME".'
        raise MovcspError(f"This front does not minimise the peak of {name or 'a resource'}.", remedy=remedy)
    return crews[name]


def draw_crew_curves(ax: Axes, front: Front, crew: CrewSizes) -> None:
    """Cost against time: a line for each of a few sizes, over all the points."""
    times, costs = ([float(point.values[index]) for point in front] for index in (0, 1))
    size = min(style.marker_size(len(front)), 5.5)
    curves = crew_curves(front, crew)
    on_curves = {row for rows in curves.values() for row in rows}
    if others := [row for row in range(len(front)) if row not in on_curves]:
        xs, ys = [times[row] for row in others], [costs[row] for row in others]
        ax.plot(xs, ys, "o", markersize=size * 0.7, color=palette.FAINT, label="Other sizes")
    for place, (limit, rows) in enumerate(curves.items()):
        colour = palette.series_colour(place, len(curves))
        look: Look = {"color": colour, "markersize": size, "linewidth": 1.6, "zorder": 3 - place / 10}
        label = f"Up to {number(limit)} {shortened(crew.name, 30)}"
        xs, ys = [times[row] for row in rows], [costs[row] for row in rows]
        ax.plot(xs, ys, "o-", drawstyle="steps-post", label=label, **look)
    if open_rows := [row for row in on_curves if not front[row].proven]:
        xs, ys = [times[row] for row in open_rows], [costs[row] for row in open_rows]
        ax.plot(xs, ys, "o", markersize=size * 0.55, color="white", markeredgewidth=0, zorder=3.5)
        ax.plot([], [], "o", markersize=size, color=palette.MUTED, markerfacecolor="white", label="Not proven")
