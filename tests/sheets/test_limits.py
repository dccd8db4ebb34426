"""Files past a limit are refused with the cause, by a process with little memory and little time."""

import io
import os
import subprocess
import sys
import zipfile

import pytest

from tests.sheets.plans import EXAMPLES, read, refusal
from tests.sheets.test_file_formats import SAMPLES

CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
from movcsp import MovcspError
from movcsp.adapters import read_plan
try:
    print(len(read_plan(sys.argv[1]).tasks), "tasks")
except MovcspError as error:
    print(error)
"""


def repacked(path, member, marker, blocks):
    """A workbook with more XML put in before the marker."""
    content = io.BytesIO()
    with (
        zipfile.ZipFile(path) as source,
        zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for name in source.namelist():
            with target.open(name, "w") as stream:
                head, found, tail = source.read(name).rpartition(marker)
                for block in [head, *(blocks if name == member else ()), found, tail]:
                    stream.write(block)
    return content.getvalue()


def longer_sheet(blocks, marker=b"</sheetData>"):
    return repacked(EXAMPLES / "pi.xlsx", "xl/worksheets/sheet1.xml", marker, blocks)


def formatted_rows():
    for row in range(8, 1_048_577):
        yield b'<row r="%d"><c r="A%d" s="0"/><c r="B%d" s="0"/></row>' % (row, row, row)


REPEATED_CELLS = (
    b'<table:table-row table:number-rows-repeated="1000000"><table:table-cell table:number-columns-repeated="16000">'
    b"<text:p>x</text:p></table:table-cell></table:table-row>"
)
FILES = {
    "large file": (lambda: b"x" * 51 * 2**20, "limit of 50 MB"),
    "many fields": (lambda: b"1,2,3,4\n" * 300_000, "limit of 1,000,000"),
    "many separators": (lambda: b"Task,Days\n" + b"," * 45 * 2**20, "limit"),
    "large when unpacked": (lambda: longer_sheet([b" " * 2**20] * 501), "unpacked size"),
    "many cells": (lambda: longer_sheet([b"<row><c><v>1</v></c></row>" * 1_100_000]), "limit of 1,000,000"),
    "many empty elements": (lambda: longer_sheet([b"<a/>" * 2**18] * 90), "limit"),
    "repeated cells": (
        lambda: repacked(SAMPLES / "depot.ods", "content.xml", b"</table:table>", [REPEATED_CELLS]),
        "limit of 1,000,000",
    ),
    "wide crash range": (lambda: b"Task,Duration,Crash time,Cost,Crash cost\nA,90000000,1,1,2", "all-or-nothing"),
    "many crash ranges": (
        lambda: b"Task,Duration,Crash time,Cost,Crash cost\n" + b"".join(b"%d,9000,1,1,2\n" % n for n in range(500)),
        "all-or-nothing",
    ),
    "formatted to the last row": (lambda: longer_sheet([b"".join(formatted_rows())]), "6 tasks"),
    "merged to the last row": (
        lambda: longer_sheet([b'<mergeCells><mergeCell ref="A7:A1048576"/></mergeCells>'], b"</worksheet>"),
        "6 tasks",
    ),
}


@pytest.mark.skipif(sys.platform == "win32", reason="needs the resource module")
@pytest.mark.parametrize("name", FILES)
def test_under_a_cap(name, tmp_path):
    make, expected = FILES[name]
    path = tmp_path / "plan"
    path.write_bytes(make())
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    run = subprocess.run([sys.executable, "-c", CAPPED, path], capture_output=True, text=True, env=one_thread)
    path.unlink()
    assert expected in run.stdout, run.stderr


def test_a_wide_crash_range_is_fine_as_all_or_nothing():
    project = read("Task,Duration,Crash time,Cost,Crash cost\nA,90000000,1,1,2", crash="all-or-nothing")
    assert project["A"].durations == (90_000_000, 1)


def test_a_long_chain():
    rows = "".join(f"T{n},{f'T{n - 1}' if n else ''},2,10\n" for n in range(10_000))
    assert len(read(f"Task,Predecessors,Duration,Cost\n{rows}").links) == 9_999


def test_a_flood_of_faults_is_cut_short():
    message = refusal("Task,Duration\n" + "".join(f"T{n},soon\n" for n in range(500)))
    assert message.count("\n") == 100
    assert message.endswith("Mend these first.")
