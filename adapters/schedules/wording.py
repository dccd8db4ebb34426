"""The sentences that say how the unchanged plan stands against its file."""

from datetime import datetime

from movcsp.adapters.plans.findings import listing
from movcsp.adapters.reports.wording import counted, value_text
from movcsp.adapters.schedules.comparison import DateComparison, DateDifference
from movcsp.adapters.schedules.overloads import Overload


def moment_text(moment: datetime) -> str:
    return f"{moment:%Y-%m-%d %H:%M}"


def comparison_note(comparison: DateComparison) -> str:
    compared, differences, finish, stored_finish = comparison
    ends = f"Unchanged, the plan finishes on {moment_text(finish)}"
    if not compared:
        return f"{ends}. The file stores no calculated dates of unfinished tasks to compare with."
    if stored_finish is not None:
        same = moment_text(stored_finish) == moment_text(finish)
        ends += ", as in the file" if same else f", and in the file on {moment_text(stored_finish)}"
    agree = (
        f"The dates of {compared - len(differences):,} of {counted(compared, 'unfinished task')} agree with the file's."
    )
    return f"{ends}. {agree}" + (f" The first to differ is {_difference(differences[0])}" if differences else "")


def _difference(difference: DateDifference) -> str:
    task, label, ours, stored, cause = difference
    edge = int(ours.start == stored.start or ours.finish.date() != stored.finish.date())
    dates = f"{('starts', 'finishes')[edge]} on {moment_text(ours[edge])} and not {moment_text(stored[edge])}"
    return f"{task}{f' ({label})' if label else ''}, which {dates}: {cause or 'the cause is not known'}."


def overload_note(overloads: list[Overload], *, level: bool) -> list[str]:
    if not overloads:
        return []
    each = (f"{o.resource} ({value_text(o.use)} of {value_text(o.capacity)} on {o.moment:%Y-%m-%d})" for o in overloads)
    advice = "They are levelled." if level else "--level enforces the capacities."
    return [f"The unchanged plan overloads {counted(len(overloads), 'resource')}: {listing(each)}. {advice}"]
