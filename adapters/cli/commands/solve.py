"""`movcsp solve`: the front of a plan or a model."""

from argparse import Namespace
from datetime import date
from functools import partial
from pathlib import Path

from movcsp import adapters
from movcsp.adapters.cli import console, steps
from movcsp.adapters.cli.advice import going_on
from movcsp.adapters.cli.interrupts import Interrupts, Stage
from movcsp.adapters.cli.loading import check_dated
from movcsp.adapters.cli.progress import ProgressLine
from movcsp.adapters.cli.status import Exit
from movcsp.adapters.reports.delimited import front_csv
from movcsp.adapters.reports.summary import default_title, verdict
from movcsp.adapters.reports.terminal import front_text
from movcsp.adapters.reports.writing import PICTURES, REPORTS, SCHEDULES, write_report
from movcsp.adapters.schedules.formats import schedule_format
from movcsp.dsl import Model, Project
from movcsp.dsl.project.peaks import Peak
from movcsp.errors import MovcspError
from movcsp.front import Front, Point
from movcsp.front.saving import json_pieces

_SOLVERS = {"cpsat": "CpSat", "both": "BothSolvers"}  # by name, since they import OR-Tools


def run(options: Namespace, interrupts: Interrupts) -> Exit:
    steps.check_outputs(options, REPORTS + SCHEDULES, options.files)
    is_priced = _is_priced(options)
    _check_presentation(options, is_priced)
    _check_solver(options)
    model = steps.load_and_tell(options)
    steps.check_outputs(options, REPORTS + SCHEDULES, model.sources)
    _check_suits_model(options, is_priced, model)
    console.note(model.notes)

    front = _search(model, options, interrupts)
    console.note(note for note in front.notes if note not in model.notes)
    _deliver(model, _priced(front, options) if is_priced else front, options)
    if options.options_file is None and options.crash_by is None and schedule_format(options.files[0]):
        console.tell(going_on(options.files[0], options.project))
    if front.interrupted:
        return Exit.INTERRUPTED
    return Exit.INFEASIBLE if front.status == "infeasible" else Exit.DELIVERED


def _is_priced(options: Namespace) -> bool:
    if options.due is None and (options.penalty is not None or options.bonus is not None):
        raise MovcspError("--penalty and --bonus are counted from a due date.", remedy="Add --due T.")
    if options.due is not None and options.penalty is None and options.bonus is None:
        raise MovcspError("--due has no effect by itself.", remedy="Add --penalty or --bonus, or use --deadline.")
    is_priced = options.indirect_cost is not None or options.due is not None
    if options.calendar_days and not is_priced:
        raise MovcspError("--calendar-days says how overheads are counted.", remedy="Add --indirect-cost R or --due T.")
    return is_priced


def _priced(front: Front, options: Namespace) -> Front:
    terms = options.indirect_cost or 0, options.due, options.penalty or 0, options.bonus or 0
    return front.with_indirect_cost(*terms, calendar_days=options.calendar_days)


def _check_presentation(options: Namespace, is_priced: bool) -> None:
    documents = (".xlsx", ".html")
    if options.plot and not steps.writes_any(options, PICTURES):
        raise MovcspError("--plot chooses what a picture shows.", remedy="Add -o FILE.png or -o FILE.svg.")
    if options.plot == "total-cost" and not is_priced:
        raise MovcspError("--plot total-cost needs a total cost.", remedy="Add --indirect-cost R.")
    if options.title and not steps.writes_any(options, documents):
        console.note(["--title has no effect without an .xlsx or .html output."])
    if options.point and options.format != "table" and not steps.writes_any(options, documents + PICTURES + SCHEDULES):
        console.note(["--point has no effect on JSON and CSV, which hold every point."])


def _check_solver(options: Namespace) -> None:
    if options.solver == "cpsat" and options.cluster is not None:
        raise MovcspError("--cluster is for the native solver.", remedy="Leave it out, or leave out --solver cpsat.")
    if options.solver == "cpsat" and options.consistency != "auto":
        console.note(["--consistency has no effect on CP-SAT."])


def _check_suits_model(options: Namespace, is_priced: bool, model: Model) -> None:
    if options.plot == "crew-sizes" and not any(isinstance(goal.expr, Peak) for goal in model.objectives):
        raise MovcspError("--plot crew-sizes needs a peak as an objective.", remedy='Add --minimize "peak NAME".')
    if options.plot == "gantt" and not (isinstance(model, Project) and model.tasks):
        raise MovcspError("--plot gantt is for projects, and this model has no tasks.", options.files[0])
    if steps.writes_any(options, SCHEDULES) and not (isinstance(model, Project) and model.tasks):
        raise MovcspError("A schedule file is for projects, and this model has no tasks.", options.files[0])
    if is_priced and not _has_time_and_cost(model):
        remedy = "Minimise two objectives that are called time and cost."
        raise MovcspError("An indirect cost or a due date does not apply to this model.", options.files[0], remedy)
    if options.calendar_days or isinstance(options.due, date):
        check_dated(model, "--calendar-days" if options.calendar_days else f"--due {options.due}")


def _has_time_and_cost(model: Model) -> bool:
    return {"time", "cost"} <= {goal.name.casefold() for goal in model.objectives if goal.sense == "minimize"}


def _search(model: Model, options: Namespace, interrupts: Interrupts) -> Front:
    start = None if options.start is None else Front.load(options.start)
    solver = None if options.solver == "native" else getattr(adapters, _SOLVERS[options.solver])()
    with steps.search_settings(options) as settings, ProgressLine() as line:
        interrupts.stage = Stage.SEARCHING
        front = model.solve(solver=solver, start=start, on_progress=partial(line.update, "Solving"), **settings)
        interrupts.stage = Stage.DELIVERING
    if solver is None and front.status == "partial" and not front.interrupted:
        console.note(["--solver both runs CP-SAT beside the native solver, and may get further in the same time."])
    return front


def _deliver(model: Model, front: Front, options: Namespace) -> None:
    point = _chosen_point(front, options.point)
    title = options.title or f"{default_title(front)}: {steps.title_of(options)}"

    def write(path: str) -> None:
        if Path(path).suffix.lower() not in SCHEDULES:
            write_report(front, path, title=title, point=point, plot=options.plot or "overview")
        elif isinstance(model, Project) and len(front):
            console.note(adapters.write_schedule(model, front, path, point=point))
        else:
            console.note([f"{path} is not written, since there is no plan."])

    steps.do_all([partial(_print, front, options.format, point), *(partial(write, path) for path in options.outputs)])


def _chosen_point(front: Front, number: int | None) -> Point | None:
    """A number past the end is only noted: refusing it now would throw the run away."""
    if number is not None and number > len(front):
        console.note([f"--point {number} is ignored, since the front has {len(front):,}."])
        return None
    return None if number is None else front[number - 1]


def _print(front: Front, form: str, point: Point | None) -> None:
    if form == "table" and front.status != "infeasible":
        console.show(front_text(front, point=point, width=console.width(), colour=console.has_colour()))
        return
    if front.status != "complete":
        console.tell(verdict(front))
    if form == "json":
        console.show_data(json_pieces(front))
    elif form == "csv":
        console.show_data([front_csv(front)])
