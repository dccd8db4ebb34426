"""The schedule of one point."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.markers import CARETRIGHT
from matplotlib.transforms import offset_copy

from movcsp.adapters.reports import palette
from movcsp.adapters.reports.changes import changes, cheapest_row, featured_row, has_schedules
from movcsp.adapters.reports.plots import style
from movcsp.adapters.reports.plots.resources import draw_strips
from movcsp.adapters.reports.plots.style import Look
from movcsp.adapters.reports.resource_use import UseProfile, left_out, profiles, waits_text
from movcsp.adapters.reports.summary import describe_point
from movcsp.adapters.reports.tables import with_unit
from movcsp.adapters.reports.text import shortened
from movcsp.adapters.reports.time_axis import TaskBar, TimeAxis
from movcsp.adapters.reports.wording import number, task_name
from movcsp.errors import MovcspError
from movcsp.front import Front, Point, ScheduledTask

_MAX_NAMES = 120  # beyond these, only some rows are named
_MAX_STRIPS = 8
_TITLE_WIDTH = 62  # characters that fit beside long names
_INCHES_A_ROW = 0.24
_INCHES_A_STRIP = 0.85
_INCHES_AROUND = 1.9


def gantt_height(front: Front, point: Point | None) -> float:
    if not has_schedules(front):
        return style.SIZE[1]
    shown = front[featured_row(front, point)]
    strips = len(profiles(front, shown, _MAX_STRIPS))
    return _INCHES_AROUND + _inches_of_rows(len(shown.schedule or ())) + strips * _INCHES_A_STRIP


def _inches_of_rows(tasks: int) -> float:
    return min(max(tasks, 4), _MAX_NAMES) * _INCHES_A_ROW * (1 if tasks <= 40 else 0.65)


def plot_gantt(front: Front, *, point: Point | None = None, ax: Axes | None = None) -> Axes:
    """Draw the schedule of one point as a Gantt chart, with each task's slack and what was crashed.

    Under the tasks stands each resource's use against its capacity, for up to eight resources.

    Args:
        front: The front of a project.
        point: The point to draw. By default the recommended one, or else the first.
        ax: The Matplotlib axes to draw on. By default a new figure is made.

    Returns:
        The axes that were drawn on.

    Raises:
        MovcspError: The front's points have no schedules, or `point` is not one of them.
    """
    if len(front) == 0:
        return style.say_empty(style.axes_or_new(ax), front)
    if not has_schedules(front):
        raise MovcspError("This front has no schedule to draw.", remedy="A Gantt chart needs a plan with tasks.")
    row = featured_row(front, point)
    schedule = front[row].schedule or ()
    ax = style.axes_or_new(ax, (style.SIZE[0], gantt_height(front, point)))
    axis = TimeAxis(front.calendar)
    bars = axis.bars(schedule)
    _draw_tasks(ax, schedule, bars)
    if len(schedule) <= _MAX_NAMES and (base := cheapest_row(front)) is not None:
        _mark_crashed(ax, front[base], front[row], bars)
    _mark_waiting(ax, schedule, bars)
    _draw_rows(ax, axis, schedule, profiles(front, front[row], _MAX_STRIPS))
    if remark := left_out(front, front[row], _MAX_STRIPS):
        ax.plot([], [], linestyle="", label=remark)
    _draw_time(ax, front, axis, schedule, bars)
    title = f"Point {row + 1:,}: {describe_point(front, row)}"
    style.finish(ax, title, legend=False, size=12 if len(title) <= _TITLE_WIDTH else 9.5)
    below = offset_copy(ax.transAxes, ax.figure.figure, y=-34, units="points")
    ax.legend(loc="upper left", bbox_to_anchor=(0, 0), bbox_transform=below, ncols=4, frameon=False, fontsize=9)
    ax.tick_params(axis="y", labelcolor=palette.INK)
    return ax


def _draw_rows(ax: Axes, axis: TimeAxis, schedule: Sequence[ScheduledTask], shown: Sequence[UseProfile]) -> None:
    """The tasks' names, and under them the resources."""
    count = len(schedule)
    strip = _INCHES_A_STRIP * count / _inches_of_rows(count)
    middles = draw_strips(ax, axis, shown, count - 0.4, strip)
    named = range(0, count, -(-count // _MAX_NAMES))
    names = [*(task_name(schedule[index]) for index in named), *(each.name for each in shown)]
    labels = [shortened(name, 36) for name in names]
    ax.set_yticks([*named, *middles], labels, size=9 if count <= 40 else 7, **style.literal())
    for label in ax.get_yticklabels()[len(named) :]:
        label.set(size=9, weight="bold")
    ax.set_ylim(count - 0.4 + len(shown) * strip, -0.6)


def _draw_time(
    ax: Axes, front: Front, axis: TimeAxis, schedule: Sequence[ScheduledTask], bars: Sequence[TaskBar]
) -> None:
    first = min(0, *(bar.start for bar in bars))
    length = max(bar.latest for bar in bars) - first or 1
    low, high = first - 0.015 * length, first + 1.06 * length
    ax.tick_params(axis="x", labeltop=len(schedule) > 40)
    if front.calendar is None:
        style.number_axis(ax.xaxis, with_unit("Time", front.time_unit), [task.finish for task in schedule])
    else:
        ax.set_xticks(*zip(*axis.date_ticks(low, high, 8), strict=True), ha="left")  # a day begins at its line
        ax.xaxis.grid(True, color=palette.RULE, linewidth=0.8)
        for place, span in enumerate(axis.days_off(low, high)):
            ax.axvspan(*span, color=palette.DAY_OFF, linewidth=0, zorder=0, label=None if place else "Days off")
    ax.set_xlim(low, high)


def _draw_tasks(ax: Axes, schedule: Sequence[ScheduledTask], bars: Sequence[TaskBar]) -> None:
    for label, colour, is_critical in (("Critical", palette.CRITICAL, True), ("Not critical", palette.TASK, False)):
        rows = [row for row, task in enumerate(schedule) if task.critical == is_critical]
        _draw_bars(ax, [(row, bars[row].start, bars[row].finish) for row in rows], 0.62, colour, label)
        milestones = [row for row in rows if bars[row].start == bars[row].finish]
        size = 6 if len(bars) <= _MAX_NAMES else 3
        ax.plot([bars[row].start for row in milestones], milestones, "D", color=colour, markersize=size)
    slacks = [(row, bar.finish, bar.latest) for row, bar in enumerate(bars) if bar.latest > bar.finish]
    _draw_bars(ax, slacks, 0.3, palette.SLACK, "Slack")


def _draw_bars(ax: Axes, bars: list[tuple[int, float, float]], height: float, colour: str, label: str) -> None:
    """One collection, since a patch for each of thousands of tasks takes seconds."""
    edges = [(start, end, row - height / 2, row + height / 2) for row, start, end in bars]
    boxes = [[(left, low), (left, high), (right, high), (right, low)] for left, right, low, high in edges]
    if boxes:
        ax.add_collection(PolyCollection(boxes, color=colour, linewidth=0.3, label=label))


def _mark_crashed(ax: Axes, base: Point, point: Point, bars: Sequence[TaskBar]) -> None:
    rows = {task.task: row for row, task in enumerate(point.schedule or ())}
    for change in changes(base, point):
        if change.old and change.new and (saved := change.old.duration - change.new.duration) > 0:
            place = (bars[rows[change.new.task]].finish, rows[change.new.task])
            look: Look = {"va": "center", "size": 8 if len(rows) <= 40 else 6.5, "color": palette.INK}
            ax.annotate(f"−{number(saved)}", place, (4, 0), textcoords="offset points", **look)
    if ax.texts:
        ax.plot([], [], linestyle="", label="−n: shorter than in the cheapest plan")


def _mark_waiting(ax: Axes, schedule: Sequence[ScheduledTask], bars: Sequence[TaskBar]) -> None:
    """An arrow before the bar, and the crew's name on the side that has room."""
    if not (rows := [row for row, task in enumerate(schedule) if task.waits_for]):
        return
    is_named = len(bars) <= _MAX_NAMES
    arrow: Look = {"marker": CARETRIGHT, "markersize": 7 if is_named else 2.5, "color": palette.BOUND, "linestyle": ""}
    ax.plot([bars[row].start for row in rows], rows, label="Waits for a crew, not for a link", **arrow)
    look: Look = {"va": "center", "size": 8 if len(bars) <= 40 else 6.5, "color": palette.MUTED}
    end = max(bar.latest for bar in bars)
    for row in rows if is_named else ():
        names = shortened(waits_text(schedule[row].waits_for), 24)
        x, gap, side = (bars[row].start, -10, "right") if bars[row].start > end / 5 else (bars[row].finish, 24, "left")
        ax.annotate(names, (x, row), (gap, 0), textcoords="offset points", ha=side, annotation_clip=False, **look)
