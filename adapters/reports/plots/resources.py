"""Each resource's use against its capacity, as strips under the rows of a Gantt chart."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from movcsp.adapters.reports import palette
from movcsp.adapters.reports.resource_use import UseProfile
from movcsp.adapters.reports.time_axis import TimeAxis
from movcsp.adapters.reports.wording import number
from movcsp.front import Exact

_FILLED = 0.7  # of a strip; its caption stands in the rest


def draw_strips(ax: Axes, axis: TimeAxis, shown: Sequence[UseProfile], top: float, height: float) -> list[float]:
    """The chart's y runs downwards, and the strips begin at `top`. Gives the middle of each."""
    for place, profile in enumerate(shown):
        _draw_strip(ax, axis, profile, top + (place + 1) * height, height, is_first=place == 0)
    if any(profile.is_over for profile in shown):
        ax.fill([], [], color=palette.CRITICAL, hatch="////", edgecolor="white", linewidth=0, label="Over capacity")
    if any(profile.resource.steps for profile in shown):
        ax.plot([], [], color=palette.INK, linewidth=1.2, label="Capacity")
    return [top + (place + 1 - _FILLED / 2) * height for place in range(len(shown))]


def _draw_strip(ax: Axes, axis: TimeAxis, profile: UseProfile, floor: float, height: float, *, is_first: bool) -> None:
    periods, scale = profile.periods, _FILLED * height / float(profile.top)
    edges = profile.edges(axis)

    def level(amount: Exact) -> float:
        return floor - float(amount) * scale

    def box(index: int, low: Exact, high: Exact) -> list[tuple[float, float]]:
        left, right = edges[index : index + 2]
        return [(left, level(low)), (left, level(high)), (right, level(high)), (right, level(low))]

    heights = [level(period.use) for period in periods]
    ax.stairs(heights, edges, baseline=floor, fill=True, color=palette.USE, label="In use" if is_first else None)
    if over := [box(index, each.capacity or 0, each.use) for index, each in enumerate(periods) if each.is_over]:
        ax.add_collection(
            PolyCollection(over, facecolor=palette.CRITICAL, hatch="////", edgecolor="white", linewidth=0, zorder=2)
        )
    if days_off := axis.days_off(edges[0], edges[-1]):
        spans = [(first, last - first) for first, last in days_off]
        ax.broken_barh(spans, (floor, -_FILLED * height), color=palette.DAY_OFF, alpha=0.75, linewidth=0, zorder=2)
    if profile.resource.steps:
        limits = [level(period.capacity or 0) for period in periods]
        ax.stairs(limits, edges, baseline=None, color=palette.INK, linewidth=1.2, zorder=3)
    ax.axhline(floor, color=palette.MUTED, linewidth=0.6)
    ax.text(edges[0], level(profile.top) - 0.04 * height, profile.caption(), size=8, va="bottom", color=palette.MUTED)
    for amount in (0, profile.top):
        ax.annotate(
            number(amount), (edges[-1], level(amount)), (4, 0), textcoords="offset points", size=8,
            va="center" if amount else "bottom", color=palette.MUTED,
        )  # fmt: skip
