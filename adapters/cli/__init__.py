"""The `movcsp` command. Each command imports what it needs only once it runs, so that the rest stay quick."""

from collections.abc import Sequence

from movcsp.adapters.cli.status import Exit

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status. Without `argv`, the process's own arguments."""
    try:
        from movcsp.adapters.cli.running import run_command, run_process

        return run_process() if argv is None else run_command(argv)
    except KeyboardInterrupt:  # before the command could set up its own handling
        return int(Exit.INTERRUPTED)
