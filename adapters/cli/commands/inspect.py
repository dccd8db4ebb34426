"""`movcsp inspect`: how a file was understood, and what it compiles to."""

from argparse import Namespace

from movcsp import adapters
from movcsp.adapters.cli import console, steps
from movcsp.adapters.cli.interrupts import Interrupts, Stage
from movcsp.adapters.cli.loading import load
from movcsp.adapters.cli.status import Exit
from movcsp.adapters.reports.inspection import model_json, model_text, network_text
from movcsp.dsl.compiler.inspection import describe

_NETWORK_FILES = (".wcsp", ".cfn")


def run(options: Namespace, interrupts: Interrupts) -> Exit:
    steps.check_outputs(options, _NETWORK_FILES, options.files)
    model, tables = load(options)
    steps.check_outputs(options, _NETWORK_FILES, model.sources)
    console.note(model.notes)
    if options.format == "table":
        console.show(model_text(model, tables))  # first, since it helps most with a model that will not compile
    network = describe(model)
    console.note(note for note in network.notes if note not in model.notes)
    if options.format == "table":
        console.show(network_text(network))
    else:
        console.show_data([model_json(model, tables, network)])
    if options.outputs:
        write_networks = adapters.write_networks
        interrupts.stage = Stage.DELIVERING
        write_networks(model, *options.outputs)
    return Exit.DELIVERED
