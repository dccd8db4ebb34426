"""The schedule of one point."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.transforms import offset_copy

from movcsp.adapters.reports import palette
from movcsp.adapters.reports.changes import changes, cheapest_row, duration, featured_row, has_schedules
from movcsp.adapters.reports.plots import style
from movcsp.adapters.reports.plots.style import Look
from movcsp.adapters.reports.summary import describe_point
from movcsp.adapters.reports.tables import with_unit
from movcsp.adapters.reports.text import shortened
from movcsp.adapters.reports.wording import number, task_name
from movcsp.errors import MovcspError
from movcsp.front import Exact, Front, Point, ScheduledTask

_MAX_NAMES = 120  # beyond these, only some rows are named
_INCHES_A_ROW = 0.24


def gantt_height(tasks: int) -> float:
    return 1.9 + min(max(tasks, 4), _MAX_NAMES) * _INCHES_A_ROW * (1 if tasks <= 40 else 0.65)


def plot_gantt(front: Front, *, point: Point | None = None, ax: Axes | None = None) -> Axes:
    """Draw the schedule of one point as a Gantt chart, with each task's slack and what was crashed.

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
    ax = style.axes_or_new(ax, (style.SIZE[0], gantt_height(len(schedule))))
    _draw_tasks(ax, schedule)
    if len(schedule) <= _MAX_NAMES and (base := cheapest_row(front)) is not None:
        _mark_crashed(ax, front[base], front[row])
    named = range(0, len(schedule), -(-len(schedule) // _MAX_NAMES))
    names = [shortened(task_name(schedule[index]), 36) for index in named]
    ax.set_yticks(named, names, size=9 if len(schedule) <= 40 else 7, **style.literal())
    end = float(max(task.finish + task.slack for task in schedule)) or 1
    ax.set(xlim=(-0.01 * end, 1.06 * end), ylim=(len(schedule) - 0.4, -0.6))
    style.number_axis(ax.xaxis, with_unit("Time", front.time_unit), [task.finish for task in schedule])
    style.finish(ax, f"Point {row + 1:,}: {describe_point(front, row)}", legend=False)
    below = offset_copy(ax.transAxes, ax.figure.figure, y=-34, units="points")
    ax.legend(loc="upper left", bbox_to_anchor=(0, 0), bbox_transform=below, ncols=4, frameon=False, fontsize=9)
    ax.tick_params(axis="y", labelcolor=palette.INK)
    return ax


def _draw_tasks(ax: Axes, schedule: Sequence[ScheduledTask]) -> None:
    rows = list(enumerate(schedule))
    for label, colour, is_critical in (("Critical", palette.CRITICAL, True), ("Not critical", palette.TASK, False)):
        tasks = [(row, task) for row, task in rows if task.critical == is_critical]
        _draw_bars(ax, [(row, task.start, task.finish) for row, task in tasks], 0.62, colour, label)
        milestones = [(float(task.start), row) for row, task in tasks if task.start == task.finish]
        ax.plot([x for x, _ in milestones], [y for _, y in milestones], "D", color=colour, markersize=6)
    slacks = [(row, task.finish, task.finish + task.slack) for row, task in rows if task.slack]
    _draw_bars(ax, slacks, 0.3, palette.SLACK, "Slack")


def _draw_bars(ax: Axes, bars: list[tuple[int, Exact, Exact]], height: float, colour: str, label: str) -> None:
    """One collection, since a patch for each of thousands of tasks takes seconds."""
    edges = [(float(start), float(end), row - height / 2, row + height / 2) for row, start, end in bars]
    boxes = [[(left, low), (left, high), (right, high), (right, low)] for left, right, low, high in edges]
    if boxes:
        ax.add_collection(PolyCollection(boxes, color=colour, linewidth=0.3, label=label))


def _mark_crashed(ax: Axes, base: Point, point: Point) -> None:
    rows = {task.task: row for row, task in enumerate(point.schedule or ())}
    for change in changes(base, point):
        if change.old and change.new and (saved := duration(change.old) - duration(change.new)) > 0:
            place = (float(change.new.finish), rows[change.new.task])
            look: Look = {"va": "center", "size": 8 if len(rows) <= 40 else 6.5, "color": palette.INK}
            ax.annotate(f"−{number(saved)}", place, (4, 0), textcoords="offset points", **look)
    if ax.texts:
        ax.plot([], [], linestyle="", label="−n: shorter than in the cheapest plan")
