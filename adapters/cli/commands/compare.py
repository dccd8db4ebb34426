"""`movcsp compare`: the native solver and CP-SAT on the same model."""

from argparse import Namespace
from functools import partial

from movcsp import adapters
from movcsp.adapters.cli import console, steps
from movcsp.adapters.cli.interrupts import Interrupts, Stage
from movcsp.adapters.cli.progress import ProgressLine
from movcsp.adapters.cli.status import Exit
from movcsp.adapters.comparison import Comparison
from movcsp.adapters.reports.side_by_side import comparison_csv, comparison_text, write_comparison
from movcsp.adapters.reports.writing import REPORTS

_STATUSES = {"agree": Exit.DELIVERED, "differ": Exit.DIFFERENT, "undecided": Exit.UNDECIDED}


def run(options: Namespace, interrupts: Interrupts) -> Exit:
    steps.check_outputs(options, REPORTS, options.files)
    model = steps.load_and_tell(options)
    steps.check_outputs(options, REPORTS, model.sources)
    console.note(model.notes)

    with steps.search_settings(options) as settings, ProgressLine() as line:
        interrupts.stage = Stage.SEARCHING
        comparison = adapters.compare(model, on_progress=line.update, **settings)
        interrupts.stage = Stage.DELIVERING

    notes = dict.fromkeys([*comparison.native.notes, *comparison.cpsat.notes, *comparison.notes])
    console.note(note for note in notes if note not in model.notes)
    writes = [partial(write_comparison, comparison, path) for path in options.outputs]
    steps.do_all([partial(_print, comparison, options.format), *writes])
    return Exit.INTERRUPTED if comparison.interrupted else _STATUSES[comparison.verdict]


def _print(comparison: Comparison, form: str) -> None:
    if form == "table":
        console.show(comparison_text(comparison, console.width()))
        return
    console.tell(comparison.summary())
    console.show_data([comparison.to_json() if form == "json" else comparison_csv(comparison)])
