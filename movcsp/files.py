"""Writing a file so that nothing is lost: whole or not at all, and never over an input."""

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from movcsp.errors import MovcspError

FilePath = str | os.PathLike[str]


def check_output(path: FilePath, inputs: Iterable[FilePath] = ()) -> None:
    """Refuse a path that cannot be written, or that leads to one of `inputs` under any name."""
    with _explained(path):
        target = Path(path).resolve()
        if any(_is_same_file(target, source) for source in inputs):
            raise MovcspError("This is an input, which is never written over.", str(path), "Choose another name.")
        if not target.parent.is_dir():
            raise MovcspError(f"There is no folder '{Path(path).parent}'.", str(path), "Create it, or choose another.")
        if target.exists():
            if not target.is_file():
                kind = "a folder" if target.is_dir() else "not an ordinary file"
                raise MovcspError(f"This is {kind}.", str(path), "Give the name of a file.")
            target.open("ab").close()  # fails if it is read-only, or held open by Excel
        probe = _draft_beside(target)
        probe.touch(exist_ok=False)
        probe.unlink()


def write_atomically(path: FilePath, content: bytes | Iterable[bytes]) -> None:
    """Replace a file in one step. If anything goes wrong, what was there before stays."""
    check_output(path)
    target = Path(path).resolve()
    draft = _draft_beside(target)
    with _explained(path):
        try:
            with draft.open("xb") as file:
                file.writelines([content] if isinstance(content, bytes) else content)
                file.flush()
                os.fsync(file.fileno())
            with suppress(OSError):
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def _draft_beside(target: Path) -> Path:
    return target.with_name(f".movcsp-{secrets.token_hex(8)}.tmp")


def _is_same_file(one: Path, other: FilePath) -> bool:
    return one.exists() and Path(other).exists() and one.samefile(other)


@contextmanager
def _explained(path: FilePath) -> Iterator[None]:
    try:
        yield
    except MovcspError:
        raise
    except (OSError, ValueError, RuntimeError) as error:  # the last two: a NUL in the name, a loop of links
        cause = getattr(error, "strerror", None) or error
        remedy = "Close it if another program has it open, or choose another place."
        raise MovcspError(f"The file cannot be written: {cause}.", str(path), remedy) from None
