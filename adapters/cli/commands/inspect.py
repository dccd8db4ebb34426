"""`movcsp inspect`: how a file was understood, and what it compiles to."""

from argparse import Namespace

from movcsp import adapters
from movcsp.adapters.cli import console, steps
from movcsp.adapters.cli.interrupts import Interrupts, Stage
from movcsp.adapters.cli.loading import load
from movcsp.adapters.cli.status import Exit
from movcsp.adapters.reports.inspection import model_json, model_text, network_text
from movcsp.adapters.reports.schedule_file import schedule_json, schedule_text
from movcsp.dsl.compiler.inspection import describe

_NETWORK_FILES = (".wcsp", ".cfn")


def run(options: Namespace, interrupts: Interrupts) -> Exit:
    steps.check_outputs(options, _NETWORK_FILES, options.files)
    model, tables, record, schedule = load(options)
    steps.check_outputs(options, _NETWORK_FILES, model.sources)
    shown_in_full = schedule.notes if schedule and options.format == "table" else []
    console.note(note for note in model.notes if note not in shown_in_full)
    if options.format == "table":
        if record and schedule:
            console.show(schedule_text(record, schedule))
        console.show(model_text(model, tables))  # first, since it helps most with a model that will not compile
    network = describe(model)
    console.note(note for note in network.notes if note not in model.notes)
    if options.format == "table":
        console.show(network_text(network))
    else:
        console.show_data([model_json(model, tables, network, schedule and schedule_json(schedule))])
    if options.outputs:
        write_networks = adapters.write_networks
        interrupts.stage = Stage.DELIVERING
        write_networks(model, *options.outputs)
    return Exit.DELIVERED
