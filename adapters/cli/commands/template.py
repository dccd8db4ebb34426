"""`movcsp template`: a workbook to start from."""

from argparse import Namespace

from movcsp import adapters
from movcsp.adapters.cli import console
from movcsp.adapters.cli.interrupts import Interrupts, Stage
from movcsp.adapters.cli.status import Exit
from movcsp.adapters.reports.text import printable


def run(options: Namespace, interrupts: Interrupts) -> Exit:
    write_template = adapters.write_template  # imported while Ctrl-C can still end the command at once
    interrupts.stage = Stage.DELIVERING
    write_template(options.file)
    name = printable(options.file)
    quoted = f'"{name}"' if " " in name else name
    console.show(f"Wrote {name}. Put your own tasks in it, then run: movcsp solve {quoted}\n")
    return Exit.DELIVERED
