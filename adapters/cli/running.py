"""Runs one command, and turns every way in which it can end into an exit status."""

import gc
import os
import sys
import traceback
import warnings
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from movcsp.adapters.cli import console
from movcsp.adapters.cli.arguments import parse
from movcsp.adapters.cli.interrupts import Interrupts
from movcsp.adapters.cli.status import Exit
from movcsp.errors import MovcspError

_ALLOCATIONS_A_COLLECTION = 100_000  # imports and long fronts make many objects and little garbage


def run_process() -> int:
    """Run the command that this process was started for."""
    gc.set_threshold(_ALLOCATIONS_A_COLLECTION)
    status = run_command(sys.argv[1:], owns_process=True)
    if status == Exit.INTERRUPTED:
        os._exit(status)  # a compiler thread may still be at work, and would crash an orderly shutdown
    gc.freeze()  # spares the last collection of all that the libraries have built
    return status


def run_command(argv: Sequence[str], *, owns_process: bool = False) -> int:
    with Interrupts(owns_process=owns_process) as interrupts, warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: console.note([str(message)])
        status = _guarded(argv, interrupts)
    return int(Exit.INTERRUPTED if interrupts.was_pressed else status)


def _guarded(argv: Sequence[str], interrupts: Interrupts) -> int:
    try:
        options = parse(argv)
        return import_module(f"{__package__}.commands.{options.command}").run(options, interrupts)
    except SystemExit as stop:  # argparse has printed help or a fault in the usage
        console.flush()
        return int(stop.code or 0)
    except KeyboardInterrupt:
        console.tell("Interrupted.")
        return Exit.INTERRUPTED
    except MovcspError as error:
        console.complain(error)
        return Exit.BAD_INPUT
    except MemoryError:
        console.complain(MovcspError("There is not enough memory for this model."))
        return Exit.BAD_INPUT
    except Exception as error:
        if interrupts.was_pressed and _stems_from_interrupt(error):
            console.tell("Interrupted.")
        else:
            _report_fault(error)
        return Exit.INTERNAL_ERROR


def _stems_from_interrupt(error: BaseException | None) -> bool:
    """A library that is being imported makes an error of its own out of Ctrl-C."""
    while error is not None and not isinstance(error, KeyboardInterrupt | ImportError):
        error = error.__cause__ or error.__context__
    return error is not None


def _report_fault(error: Exception) -> None:
    if os.environ.get("MOVCSP_DEBUG"):
        console.tell("".join(traceback.format_exception(error)))
        return
    place = traceback.extract_tb(error.__traceback__)[-1]
    console.tell(f"internal error at {Path(place.filename).name}:{place.lineno}: {error!r}")
    console.tell("This is a fault in movcsp. Please report it, with the output that MOVCSP_DEBUG=1 gives.")
