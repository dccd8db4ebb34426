"""MS Project's links, those of summaries, of inactive tasks and of other projects' tasks included."""

from fractions import Fraction
from functools import cache
from itertools import filterfalse

from movcsp.adapters.plans.record import PlanLink
from movcsp.adapters.schedules.caveats import Caveats
from movcsp.adapters.schedules.mspdi.calendars import MspdiCalendars
from movcsp.adapters.schedules.mspdi.constraints import stored_dates
from movcsp.adapters.schedules.mspdi.outline import MspdiOutline
from movcsp.adapters.schedules.mspdi.units import hours, hours_from_tenths, is_elapsed, is_percentage
from movcsp.adapters.schedules.stated import in_days
from movcsp.adapters.schedules.xml_tree import Element
from movcsp.dsl import ELAPSED
from movcsp.exact import Exact
from movcsp.network.links import LinkKind

KINDS: dict[str, LinkKind] = {"0": "FF", "1": "FS", "2": "SF", "3": "SS"}


def read_links(outline: MspdiOutline, calendars: MspdiCalendars, caveats: Caveats) -> list[PlanLink]:
    """The links into tasks and summaries, from those or from external tasks."""
    rows = outline.tasks | outline.summaries | outline.inactive | outline.external
    links = []
    for name, row in rows.items():
        for element in row.all("PredecessorLink"):
            if (before := outline.names.get(element.text("PredecessorUID"))) is None:
                what = "Links from tasks that are not in the file are left out, into"
                caveats.add(what, name, cause="one of its predecessors is not in the file")
            elif name not in outline.external:
                links.append(_link(element, before, name, rows, calendars, caveats))
    links += _bridges(links, outline, rows, calendars, caveats)
    present = {*outline.tasks, *outline.under, *outline.external}
    return _between_single_tasks([link for link in links if {link.before, link.after} <= present], outline, caveats)


def _link(
    element: Element, before: str, after: str, rows: dict[str, Element], calendars: MspdiCalendars, caveats: Caveats
) -> PlanLink:
    elapsed = is_elapsed(element, "LagFormat")
    if is_percentage(element, "LagFormat") and (percent := element.number("LinkLag")):
        lag = element.checked_hours("LinkLag", Fraction(percent, 100) * hours(rows[before], "Duration"), signed=True)
        elapsed |= is_elapsed(rows[before], "DurationFormat")
        caveats.add("Lags in percent keep their present length when the predecessor is crashed, before", after)
    else:
        lag = hours_from_tenths(element, "LinkLag")
    calendar = ELAPSED if elapsed else calendars.of_task(rows[after])
    days = in_days(lag, calendar)
    kind = element.choice("Type", KINDS, "FS")
    return PlanLink(before, after, element.place, kind, days, calendar=calendar if lag else None)


def _bridges(
    links: list[PlanLink], outline: MspdiOutline, rows: dict[str, Element], calendars: MspdiCalendars, caveats: Caveats
) -> list[PlanLink]:
    """Links that pass over inactive tasks.

    MS Project adds these unseen since its version 2013, and a file does not say which version scheduled it. They are
    taken if the stored dates keep to them all, and one of them explains a start that nothing else does.
    """
    entering: dict[str, list[PlanLink]] = {}
    for link in links if outline.inactive else ():
        if link.kind == "FS":
            entering.setdefault(link.after, []).append(link)

    def wait(link: PlanLink) -> Exact | None:
        before, after = stored_dates(rows[link.before]), stored_dates(rows[link.after])
        return calendars.project.hours_between(before.finish, after.start) if before and after else None

    bridges, explains = [], False
    for name in filterfalse(outline.inactive.__contains__, entering):
        direct = [link for link in entering[name] if link.before not in outline.inactive]
        pending, seen, own = list(entering[name]), {link.before for link in entering[name]}, []
        while pending:
            link = pending.pop()
            for further in entering.get(link.before, ()) if link.before in outline.inactive else ():
                if further.before not in seen:
                    seen.add(further.before)
                    pending.append(further)
                    own += [PlanLink(further.before, name, link.place)] * (further.before not in outline.inactive)
        explains |= 0 in map(wait, own) and 0 not in map(wait, direct)
        bridges += own
    if not explains or any((wait(link) or 0) < 0 for link in bridges):
        return []
    caveats.add("Tasks after inactive ones wait for the tasks before those", *(link.after for link in bridges))
    return bridges


def _between_single_tasks(links: list[PlanLink], outline: MspdiOutline, caveats: Caveats) -> list[PlanLink]:
    """A summary starts with whichever of its tasks is first, and ends with the last. No link can say "whichever"."""

    @cache
    def outermost(summary: str, edge: str) -> str:
        names = outline.under[summary]
        if len(names) > 1:
            which = "starts first" if edge == "Start" else "finishes last"
            caveats.add(f"Links at a summary's {edge.lower()} stay with the task that now {which} in it", summary)
        dates = {name: date for name in names if (date := outline.tasks[name].date(edge))}
        return (min if edge == "Start" else max)(dates, key=dates.__getitem__) if dates else names[0]

    found = []
    for link in links:
        from_start = link.kind[0] == "S" and link.before in outline.under and link.before not in outline.manual
        before = outermost(link.before, "Start") if from_start else link.before
        after = outermost(link.after, "Finish") if link.kind[1] == "F" and link.after in outline.under else link.after
        found.append(link._replace(before=before, after=after))
    return found
