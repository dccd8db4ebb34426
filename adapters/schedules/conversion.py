"""Formats that MPXJ, a Java library, turns into MS Project XML or XER.

It runs in a process of its own. A Java machine cannot be stopped once started, takes over Ctrl-C, logs to standard
output, and would hold its memory while the plan is solved.
"""

import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from movcsp.adapters.schedules import limits, mpxj_process
from movcsp.adapters.schedules.formats import ScheduleFormat
from movcsp.errors import MovcspError

_WITHOUT_JAVA = {"MS Project file": "save it from MS Project as XML", "Primavera XML": "export it from P6 as XER"}
# P6 writes the decimal sign of its user's language, and MPXJ takes a number with a comma for a missing one.
_COMMA_IN_NUMBER = re.compile(
    rb"(<(?!\w*(?:Name|Id|Code|Description|TextValue)>)\w{1,80}>-?\d+),(?=\d+(?:E[-+]?\d+)?</)"
)


def converted(content: bytes, kind: ScheduleFormat, file: str) -> bytes:
    """An .mpp file as MS Project XML, or Primavera's XML as XER."""
    otherwise = f"or {_WITHOUT_JAVA[kind]}, which needs nothing more."
    if not (find_spec("mpxj") and find_spec("jpype")):
        remedy = f'Run pip install "movcsp[mpxj]" and install Java, {otherwise}'
        raise MovcspError(f"This {kind} is read through MPXJ, which is not installed.", file, remedy)
    with TemporaryDirectory(prefix="movcsp-") as folder:
        source, target = Path(folder, "source"), Path(folder, "target")
        source.write_bytes(_COMMA_IN_NUMBER.sub(rb"\1.", content) if kind == "Primavera XML" else content)
        form = "xer" if kind == "Primavera XML" else "mspdi"
        # -P keeps the script's folder off the path, where our modules would hide libraries of the same names.
        command = [sys.executable, "-P", mpxj_process.__file__, form, str(source), str(target)]
        try:
            run = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=limits.MPXJ_SECONDS)
        except subprocess.TimeoutExpired:
            what = f"MPXJ did not read the file in {limits.MPXJ_SECONDS} s."
            raise MovcspError(what, file, f"Check that it is whole, {otherwise}") from None
        if run.returncode == 0:
            return target.read_bytes()
    cause = "".join(run.stderr.decode(errors="replace").strip().splitlines()[-1:])[:300].rstrip(".")
    if run.returncode == mpxj_process.NO_JAVA:
        remedy = f"Install Java 11 or later and set JAVA_HOME if it is still not found, {otherwise}"
        raise MovcspError(
            f"This {kind} is read through Java, which is missing or does not start ({cause}).", file, remedy
        )
    remedy = f"Check that it is whole and has no password, {otherwise}"
    raise MovcspError(f"This {kind} is damaged, or MPXJ cannot read it ({cause}).", file, remedy)
