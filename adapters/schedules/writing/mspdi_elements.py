"""Setting values in MS Project's XML, whose schema fixes the order of the elements."""

from datetime import datetime
from fractions import Fraction
from xml.etree.ElementTree import Element, tostring

from movcsp.adapters.reports.text import printable
from movcsp.exact import Exact

NAMESPACE = "http://schemas.microsoft.com/project"
START_NO_EARLIER_THAN = 4  # of ConstraintType
DAYS, ELAPSED_DAYS = 7, 8  # formats of durations and lags

Value = str | int | Fraction | datetime

# The schema's order for a task, as far as is needed to insert what a file may have left out.
_TASK_ORDER = """
    UID GUID ID Name Active Manual Type IsNull CreateDate Contact WBS WBSLevel OutlineNumber OutlineLevel Priority Start
    Finish Duration ManualStart ManualFinish ManualDuration DurationFormat Work Stop Resume ResumeValid EffortDriven
    Recurring OverAllocated Estimated Milestone Summary DisplayAsSummary Critical IsSubproject IsSubprojectReadOnly
    SubprojectName ExternalTask ExternalTaskProject EarlyStart EarlyFinish LateStart LateFinish StartVariance
    FinishVariance WorkVariance FreeSlack TotalSlack StartSlack FinishSlack FixedCost FixedCostAccrual PercentComplete
    PercentWorkComplete Cost OvertimeCost OvertimeWork ActualStart ActualFinish ActualDuration ActualCost
    ActualOvertimeCost ActualWork ActualOvertimeWork RegularWork RemainingDuration RemainingCost RemainingWork
    RemainingOvertimeCost RemainingOvertimeWork ACWP CV ConstraintType CalendarUID ConstraintDate Deadline
    LevelAssignments LevelingCanSplit LevelingDelay LevelingDelayFormat PreLeveledStart PreLeveledFinish Hyperlink
    HyperlinkAddress HyperlinkSubAddress IgnoreResourceCalendar
"""
_RANKS = {tag: rank for rank, tag in enumerate(_TASK_ORDER.split())}


def append(parent: Element, tag: str, **values: Value | None) -> Element:
    """A new last child with these values, in this order. Those that are None are left out."""
    parent.append(child := Element(tag))
    for name, value in values.items():
        if value is not None:
            child.append(_leaf(name, value))
    return child


def update(element: Element, **values: Value) -> None:
    """Change those of the values that the element has."""
    for tag, value in values.items():
        if (child := element.find(tag)) is not None:
            child.text = _text(value)


def put(task: Element, **values: Value) -> None:
    """Change values of a task, and insert those that it lacks."""
    update(task, **values)
    for tag, value in values.items():
        if task.find(tag) is None:
            earlier = [at for at, child in enumerate(task) if _RANKS.get(child.tag, len(_RANKS)) < _RANKS[tag]]
            task.insert(max(earlier, default=-1) + 1, _leaf(tag, value))


def duration(hours: Exact) -> str:
    """A duration or an amount of work, such as PT16H0M0S."""
    minutes, seconds = divmod(max(round(hours * 3600), 0), 60)
    return f"PT{minutes // 60}H{minutes % 60}M{seconds}S"


def tenths_of_minutes(hours: Exact) -> int:
    return round(hours * 600)


def hundredths(money: Exact) -> Exact:
    return round(Fraction(money) * 100, 2)


def document(root: Element) -> bytes:
    """The file, in UTF-8. The tags have no namespace of their own; the root declares it."""
    body = tostring(root, encoding="unicode").replace("\r", "&#13;")  # a bare one would be read as a line break
    return f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n{body}\n'.encode()


def _leaf(tag: str, value: Value) -> Element:
    leaf = Element(tag)
    leaf.text = _text(value)
    return leaf


def _text(value: Value) -> str:
    if isinstance(value, datetime):
        return value.isoformat(timespec="seconds")
    if isinstance(value, str):
        return printable(value)
    return str(int(value)) if value.denominator == 1 else f"{float(value):.6f}".rstrip("0").rstrip(".")
