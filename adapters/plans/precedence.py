"""From a plan's links as written to links between tasks: lags in percent, links on summaries, and loops."""

from fractions import Fraction
from functools import cache
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise, product

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.plans.record import PlanLink, PlanRecord
from movcsp.errors import MovcspError
from movcsp.exact import simplest
from movcsp.network.links import link_ends

MAX_LINKS = 1_000_000
_LOOPS_SHOWN = 5


def task_links(plan: PlanRecord, findings: Findings) -> list[PlanLink]:
    """The plan's links, each once, between tasks only and with lags in units of time. Faults go to `findings`."""
    links = _without_summaries(_without_percentages(plan, findings), plan, findings)
    _check_loops(links, findings)
    return links


def _without_percentages(plan: PlanRecord, findings: Findings) -> list[PlanLink]:
    """A lag in percent is a share of the predecessor's duration, which must then be the same in all its options."""
    options = {task.name: task.options for task in plan.tasks}
    links = []
    for link in plan.links:
        if link.is_percentage:
            durations = {option.duration for option in options.get(link.before, ())}
            if len(durations) != 1:
                what = f"The lag is a percentage of the duration of '{link.before}', which is not fixed."
                findings.add(MovcspError(what, link.place.where, "Write the lag as a time."))
                continue
            link = link._replace(lag=simplest(Fraction(link.lag * durations.pop(), 100)), is_percentage=False)
        links.append(link)
    return links


def _without_summaries(links: list[PlanLink], plan: PlanRecord, findings: Findings) -> list[PlanLink]:
    """Each link once, with those of a summary passed on to the tasks under it."""
    names = {task.name for task in plan.tasks}.union(plan.outline)
    following: dict[str, set[str]] = {}
    unruly = {task.name for task in plan.tasks if not task.follows_links}
    for link in links:
        if link.kind == "FS" and link.lag >= 0 and link.before not in unruly and link.after not in unruly:
            following.setdefault(link.before, set()).add(link.after)

    @cache
    def outermost(summary: str, at_finish: bool) -> list[str]:
        """The tasks of a summary that may be the last to finish, or else those that may be the first to start."""
        inside = dict.fromkeys(plan.outline[summary])
        inner = [(task, after) for task in inside for after in following.get(task, ()) if after in inside]
        covered = {before if at_finish else after for before, after in inner}
        return [task for task in inside if task not in covered]

    passed: dict[tuple[object, ...], PlanLink] = {}
    for link in links:
        if missing := [name for name in (link.before, link.after) if name not in names]:
            what = f"'{missing[0]}' is not among the tasks."
            findings.add(MovcspError(what, link.place.where, "Give it a row of its own."))
            continue
        ends = []
        from_finish, to_finish = link_ends(link.kind)
        # All of a summary's tasks finish by its finish and start after its start. The other two need one task.
        for name, at_finish, is_predecessor in (link.before, from_finish, True), (link.after, to_finish, False):
            ends.append(outermost(name, at_finish) if name in plan.outline else [name])
            if at_finish != is_predecessor and len(ends[-1]) > 1:
                which = "finishes last" if at_finish else "starts first"
                what = f"This {link.kind} link depends on which task of the summary '{name}' {which}."
                findings.add(MovcspError(what, link.place.where, "Link to that task."))
        if len(passed) + len(ends[0]) * len(ends[1]) > MAX_LINKS:
            raise MovcspError(f"The plan has more than the limit of {MAX_LINKS:,} links.", link.place.where)
        for before, after in product(*ends):
            passed.setdefault((before, after, link.kind, link.lag, link.calendar), PlanLink(before, after, *link[2:]))
    return list(passed.values())


def _check_loops(links: list[PlanLink], findings: Findings) -> None:
    """Report the first few loops, with the place of each of their links."""
    places = {(link.before, link.after): link.place for link in links}
    for _ in range(_LOOPS_SHOWN):
        order: TopologicalSorter[str] = TopologicalSorter()
        for before, after in places:
            order.add(after, before)
        try:
            order.prepare()
            return
        except CycleError as error:
            loop = error.args[1]
        steps = [(after, places.pop((before, after))) for before, after in pairwise(loop)]
        if len(steps) == 1:
            findings.add(MovcspError(f"Task '{loop[0]}' waits for itself.", steps[0][1].where, "Remove the link."))
        else:
            shown = [f"{task} ({place.address})" for task, place in steps]
            chain = " -> ".join([loop[0], *(shown if len(shown) <= 20 else [*shown[:10], "...", *shown[-5:]])])
            findings.add(MovcspError(f"The links form a loop: {chain}.", steps[-1][1].where, "Remove one of them."))
