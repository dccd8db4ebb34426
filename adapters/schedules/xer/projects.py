"""Choosing one of the projects in an XER file."""

from movcsp.adapters.plans.findings import listing
from movcsp.adapters.schedules.caveats import Caveats
from movcsp.adapters.schedules.fields import EXPORT_AGAIN, Fields, by_key
from movcsp.adapters.schedules.xer.tables import Tables
from movcsp.errors import MovcspError, near_miss

_PROJECTS_LISTED = 50


def choose_project(tables: Tables, wanted: str | None, file: str, caveats: Caveats) -> Fields:
    """The project of this Project ID, name or key, or else the only one that is no baseline."""
    projects = by_key(tables["PROJECT"], "proj_id")
    if not projects:
        raise MovcspError("The file holds no project.", file, f"It may hold only resources or roles. {EXPORT_AGAIN}")
    titles = {row.text("proj_id"): row.text("wbs_name") for row in tables["PROJWBS"] if row.flag("proj_node_flag")}
    ids = {key: row.text("proj_short_name") or key for key, row in projects.items()}
    with_tasks = {row.text("proj_id") for row in tables["TASK"]}
    # A file also holds stubs of the projects that its links lead to, and may hold baselines.
    offered = [key for key, row in projects.items() if row.flag("export_flag", True) and not row.text("orig_proj_id")]
    offered = [key for key in offered if key in with_tasks] or offered or list(projects)

    if wanted is None:
        if len(offered) == 1 and (others := [ids[key] for key in projects if key not in offered]):
            caveats.add(f"Project {ids[offered[0]]} was read. --project chooses a baseline or another project", *others)
        fitting = offered
    else:
        matches = (
            [key for key in keys if names.get(key, "").casefold() == wanted.strip().casefold()]
            for names in (ids, {key: key for key in projects}, titles)
            for keys in (offered, projects)
        )
        fitting = next(filter(None, matches), [])
    if len(fitting) == 1:
        return projects[fitting[0]]

    shown = fitting or offered
    names = (
        {key: ids[key] for key in shown} if len({ids[key] for key in shown}) == len(shown) else {k: k for k in shown}
    )
    listed = listing(
        (name + f" ({titles.get(key)})" * bool(titles.get(key)) for key, name in names.items()), _PROJECTS_LISTED
    )
    if fitting:
        raise MovcspError(
            f"The file holds {len(fitting)} projects with activities: {listed}.", file, "Choose one with --project ID."
        )
    remedy = f"{near_miss(wanted or '', ids.values())} --project takes {listed}.".strip()
    raise MovcspError(f"There is no project '{wanted}'.", file, remedy)
