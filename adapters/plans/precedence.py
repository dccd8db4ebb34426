"""From the links as written to links between real tasks: summaries, percentages and loops."""

from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from movcsp.adapters.plans.findings import Findings, refusal
from movcsp.adapters.sheets import limits
from movcsp.adapters.sheets.links.reading import Link
from movcsp.adapters.sheets.options.reading import Option
from movcsp.adapters.sheets.rows.entries import Entry
from movcsp.adapters.sheets.rows.outline import leaves
from movcsp.exact import simplest

_LOOPS_SHOWN = 5


def with_plain_lags(links: list[Link], options: dict[str, list[Option]], findings: Findings) -> list[Link]:
    """A lag in percent is a share of the predecessor's duration, which must then be fixed."""
    plain = []
    for link in links:
        if link.is_percentage:
            durations = {option.duration for option in options.get(link.before, ())}
            if len(durations) != 1:
                what = f"The lag is a percentage of the duration of '{link.before}', which is not fixed."
                findings.add(refusal(link.cell, what, "Write the lag as a time."))
                continue
            link = link._replace(lag=simplest(Fraction(link.lag * durations.pop(), 100)), is_percentage=False)
        plain.append(link)
    return plain


def between_tasks(links: list[Link], listed: list[Entry], findings: Findings) -> list[Link]:
    """Each link once, with those of a summary passed on to the tasks under it."""
    entries = {entry.name: entry for entry in listed}
    following: dict[str, set[str]] = {}
    for link in links:
        if link.kind == "FS" and link.lag >= 0:
            following.setdefault(link.before, set()).add(link.after)
    known: dict[tuple[str, str], list[str]] = {}

    def outermost(name: str, edge: str) -> list[str]:
        """The tasks of a summary that may be the first to start ("S") or the last to finish ("F")."""
        if (name, edge) not in known:
            inside = dict.fromkeys(leaf.name for leaf in leaves(entries[name]))
            inner = [(task, after) for task in inside for after in following.get(task, ()) if after in inside]
            covered = {pair[edge == "S"] for pair in inner}
            known[name, edge] = [task for task in inside if task not in covered]
        return known[name, edge]

    passed: dict[tuple[object, ...], Link] = {}
    for link in links:
        if missing := [name for name in (link.before, link.after) if name not in entries]:
            findings.add(refusal(link.cell, f"'{missing[0]}' is not among the tasks.", "Give it a row of its own."))
            continue
        ends = []
        # All of a summary's tasks finish by its finish and start after its start. The other two need one task.
        for name, edge, holds_for_all in (link.before, link.kind[0], "F"), (link.after, link.kind[1], "S"):
            ends.append(outermost(name, edge) if entries[name].children else [name])
            if edge != holds_for_all and len(ends[-1]) > 1:
                which = "starts first" if edge == "S" else "finishes last"
                what = f"This {link.kind} link depends on which task of the summary '{name}' {which}."
                findings.add(refusal(link.cell, what, "Link to that task."))
        if len(passed) + len(ends[0]) * len(ends[1]) > limits.LINKS:
            raise refusal(link.cell, f"The plan has more than the limit of {limits.LINKS:,} links.")
        for before in ends[0]:
            for after in ends[1]:
                passed.setdefault((before, after, link.kind, link.lag), link._replace(before=before, after=after))
    return list(passed.values())


def check_loops(links: list[Link], findings: Findings) -> None:
    cells = {(link.before, link.after): link.cell for link in links}
    for _ in range(_LOOPS_SHOWN):
        order: TopologicalSorter[str] = TopologicalSorter()
        for before, after in cells:
            order.add(after, before)
        try:
            order.prepare()
            return
        except CycleError as error:
            loop = error.args[1]
        steps = [(after, cells.pop((before, after))) for before, after in pairwise(loop)]
        if len(steps) == 1:
            findings.add(refusal(steps[0][1], f"Task '{loop[0]}' waits for itself.", "Remove the link."))
        else:
            shown = [f"{task} ({cell.address})" for task, cell in steps]
            chain = " -> ".join([loop[0], *(shown if len(shown) <= 20 else [*shown[:10], "...", *shown[-5:]])])
            findings.add(refusal(steps[-1][1], f"The links form a loop: {chain}.", "Remove one of them."))
