"""Compiled kernels on disk, each under a hash of every source that it can depend on.

Numba's own cache misses a change to a callee or a constant in another file, stops at a damaged file, and keeps an
index that two processes can write at once. Here each kernel is one file, with a checksum.
"""

import contextlib
import hashlib
import os
import pickle
import re
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core import caching, compiler, serialize

# What a module imports inside a function is no global, so its kernels cannot see it.
_IMPORT = re.compile(rb"^(?:from ([\w.]+) import (\([^)]*\)|.*)|import ([\w.]+))", re.MULTILINE)
_CHECKSUM_BYTES = hashlib.sha256().digest_size


class KernelCache(caching.NullCache):
    """The cache of one kernel, in the shape that Numba's dispatcher expects."""

    def __init__(self, function: Callable[..., Any], kind: str) -> None:
        self._name = function.__name__
        # Hashed on import: by the first call the files may have been replaced by another version's.
        self._identity = (function.__module__, function.__qualname__, kind, _sources_hash(function.__module__))

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The compiled kernel for these argument types, or None if its file is absent or damaged."""
        context.refresh()
        path = self._path(signature, context.codegen())
        try:
            stored = path.read_bytes() if path else b""
        except OSError:
            return None
        checksum, payload = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        if hashlib.sha256(payload).digest() != checksum:
            return None
        return compiler.CompileResult._rebuild(context, *pickle.loads(payload))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Keep a compiled kernel. A full disk costs only the time to compile it again."""
        path = self._path(signature, compiled.codegen)
        if path is None or compiled.library.has_dynamic_globals:
            return
        payload = serialize.dumps(compiled._reduce())
        unfinished = path.with_suffix(f".{os.urandom(8).hex()}.tmp")
        with contextlib.suppress(OSError):
            try:
                unfinished.write_bytes(hashlib.sha256(payload).digest() + payload)
                unfinished.replace(path)
            finally:
                unfinished.unlink(missing_ok=True)

    def _path(self, signature: Any, codegen: Any) -> Path | None:
        folder = cache_folder()
        if folder is None:
            return None
        toolchain = (sys.version_info[:2], numba.__version__, codegen.magic_tuple(), numba.config.BOUNDSCHECK)
        key = (self._identity, _spelt_out(signature), toolchain)
        return folder / f"{self._name}-{hashlib.sha256(repr(key).encode()).hexdigest()[:24]}.kernel"


def cache_folder() -> Path | None:
    """Where compiled kernels are kept for later runs, or None if that folder cannot be written."""
    return _writable(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("movcsp", appauthor=False))


@cache
def _writable(base: str) -> Path | None:
    folder = Path(base, "movcsp-kernels")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


def _spelt_out(numba_type: Any) -> Any:
    """A type with the fields of its named tuples, whose order is compiled in but is not in the type's name."""
    if isinstance(numba_type, tuple | numba.types.BaseTuple):
        return getattr(numba_type, "fields", ()), [_spelt_out(member) for member in numba_type], str(numba_type)
    return str(numba_type)


@cache
def _sources_hash(module: str) -> str:
    """A hash of a module's source, and of all that it imports from its own package, at any depth."""
    hashes: dict[str, str] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name not in hashes:
            hashes[name], imports = _read_module(name)
            waiting += imports
    return hashlib.sha256(repr(sorted(hashes.items())).encode()).hexdigest()


@cache
def _read_module(name: str) -> tuple[str, list[str]]:
    source = Path(str(sys.modules[name].__file__)).read_bytes()
    package = name.partition(".")[0]
    imports = []
    for origin, members, plain in _IMPORT.findall(source):
        parent = (origin or plain).decode()
        if parent.partition(".")[0] == package:
            imports += [parent, *(f"{parent}.{member}" for member in re.findall(r"\w+", members.decode()))]
    return hashlib.sha256(source).hexdigest(), [found for found in imports if found in sys.modules]
