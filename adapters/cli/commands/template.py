"""`movcsp template`: a workbook to start from."""

from argparse import Namespace

from movcsp import adapters
from movcsp.adapters.cli import console
from movcsp.adapters.cli.advice import as_argument, plan_arguments
from movcsp.adapters.cli.interrupts import Interrupts, Stage
from movcsp.adapters.cli.status import Exit
from movcsp.adapters.reports.text import printable


def run(options: Namespace, interrupts: Interrupts) -> Exit:
    write_template = adapters.write_template  # imported while Ctrl-C can still end the command at once
    interrupts.stage = Stage.DELIVERING
    write_template(options.file, source=options.source, project=options.project)
    name, file = printable(options.file), as_argument(options.file)
    if options.source is None:
        console.show(f"Wrote {name}. Put your own tasks in it, then run: movcsp solve {file}\n")
    else:
        plan = plan_arguments(options.source, options.project)
        console.show(f"Wrote {name}. Fill in the faster ways, then run: movcsp solve {plan} --options {file}\n")
    return Exit.DELIVERED
