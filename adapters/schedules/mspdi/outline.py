"""MS Project's rows: which are tasks, which summaries, and which are left out."""

from typing import NamedTuple

from movcsp.adapters.schedules import limits
from movcsp.adapters.schedules.caveats import Caveats
from movcsp.adapters.schedules.fields import by_key
from movcsp.adapters.schedules.xml_tree import Element


class MspdiOutline(NamedTuple):
    """The rows by their names, which are their IDs."""

    tasks: dict[str, Element]
    summaries: dict[str, Element]
    manual: dict[str, Element]  # those of the summaries whose dates the planner typed
    inactive: dict[str, Element]
    external: dict[str, Element]  # other projects' tasks, shown for the sake of their links
    under: dict[str, list[str]]  # the tasks under each summary, at any depth
    names: dict[str, str]  # by UID


def read_outline(root: Element, caveats: Caveats) -> MspdiOutline:
    rows = _named_rows(root, caveats)
    outline = MspdiOutline({}, {}, {}, {}, {}, {}, {row.text("UID"): name for name, row in rows.items()})
    levels = [_level(row) for row in rows.values()]
    above: list[tuple[int, str]] = []
    for (name, row), level, next_level in zip(rows.items(), levels, [*levels[1:], 0], strict=False):
        while above and above[-1][0] >= level:
            above.pop()
        if row.flag("ExternalTask"):
            outline.external[name] = row
        elif not row.flag("Active", default=True) or (above and above[-1][1] in outline.inactive):
            outline.inactive[name] = row
            caveats.add("Inactive tasks are left out, with their links", name)
        elif next_level > level or level == 0:
            outline.summaries[name] = row
            if row.flag("Manual") and row.date("Start") and row.date("Finish") and level > 0:
                outline.manual[name] = row
        else:
            outline.tasks[name] = row
            for _, summary in above:
                outline.under.setdefault(summary, []).append(name)
        if name not in outline.external and level > 0:
            above.append((level, name))
    return outline


def _named_rows(root: Element, caveats: Caveats) -> dict[str, Element]:
    """The rows that are not blank, in the order of their IDs."""
    rows = by_key((row for row in root.all("Tasks", "Task") if not row.flag("IsNull")), "UID")
    numbered = {row.whole("ID", range(10**9)): row for row in rows.values() if row.text("ID")}
    if len(numbered) == len(rows):
        return {str(number): numbered[number] for number in sorted(numbered)}
    caveats.add("Some tasks have no ID of their own, so all are named by their Unique IDs")
    return rows


def _level(row: Element) -> int:
    """Only the row that sums up the whole project has level 0."""
    stated = row.whole("OutlineLevel", range(limits.OUTLINE_DEPTH), row.text("OutlineNumber").count(".") + 1)
    if row.text("UID") == "0" and (stated == 0 or row.text("OutlineNumber") == "0" or not row.text("OutlineLevel")):
        return 0
    return min(stated, limits.OUTLINE_DEPTH) or int(not row.flag("Summary"))
