"""Time limits, Ctrl-C, closed pipes and poor terminals."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.generators import dense
from movcsp.adapters.cli import console
from movcsp.adapters.cli.progress import COMPILING, ProgressLine
from movcsp.dsl import Model
from movcsp.runtime.settings import Progress

COMMAND = [sys.executable, "-m", "movcsp.adapters.cli"]


@pytest.fixture
def hard_plan(movcsp):
    dense(150, 1).write(Path("hard.csv"))


def press_ctrl_c(*_):
    signal.raise_signal(signal.SIGINT)


def python(script, **options):
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=300, **options)


def test_a_time_limit_gives_a_partial_front_with_its_gap(movcsp, hard_plan):
    result = movcsp("solve hard.csv --time-limit 0.5 --workers 1 -o out.json")
    saved = json.loads(Path("out.json").read_text())
    assert result.status == 0
    assert "Partial front" in result.out
    assert "Proven" in result.out
    assert (saved["status"], "gap" in saved) == ("partial", True)


@pytest.mark.parametrize("solver", ["native", "cpsat"])
def test_ctrl_c_in_the_search_keeps_what_was_found(movcsp, hard_plan, monkeypatch, solver):
    monkeypatch.setattr(ProgressLine, "update", lambda _, __, progress: progress.points and press_ctrl_c())
    result = movcsp(f"solve hard.csv --format json --workers 1 --solver {solver} -o out.csv")
    assert (result.status, result.json["status"]) == (130, "partial")
    assert len(Path("out.csv").read_text().splitlines()) - 1 == len(result.values) > 0
    assert "Interrupted" in result.err


def test_ctrl_c_while_the_result_is_handed_over_waits_for_it(movcsp, monkeypatch):
    show = console.show_data
    monkeypatch.setattr(console, "show_data", lambda pieces: press_ctrl_c() or show(pieces))
    result = movcsp("solve pi.csv --format json -o out.json")
    assert (result.status, result.json["status"]) == (130, "complete")
    assert Path("out.json").read_text() == result.out
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_ctrl_c_that_a_library_turns_into_its_own_error_is_still_ctrl_c(movcsp, monkeypatch):
    def half_imported(*_, **__):
        try:
            press_ctrl_c()
        except KeyboardInterrupt:
            raise ImportError("initialization failed") from None

    monkeypatch.setattr(Model, "solve", half_imported)
    result = movcsp("solve pi.csv")
    assert (result.status, result.err.splitlines()[-1]) == (130, "Interrupted.")


@pytest.mark.parametrize(("module", "message"), [("argparse", ""), ("numpy", "Interrupted.\n")])
def test_ctrl_c_during_an_import_ends_the_process_quietly(movcsp, module, message):
    result = python(
        "import signal, sys\n"
        "from movcsp.adapters.cli import main\n"
        f"sys.addaudithook(lambda event, a: event == 'import' and a[0] == {module!r} and signal.raise_signal(2))\n"
        "sys.argv[1:] = ['solve', 'pi.csv']\n"
        "sys.exit(main())"
    )
    assert (result.returncode, result.stderr) == (130, message)


def test_a_closed_pipe_is_no_error_and_the_files_are_still_written(movcsp):
    with subprocess.Popen([*COMMAND, "solve", "pi.csv", "-o", "out.csv"], stdout=-1, stderr=-1, text=True) as process:
        process.stdout.close()
        complaints = [line for line in process.stderr if not line.startswith(("note:", "read:", COMPILING))]
    assert (process.returncode, complaints) == (0, [])
    assert Path("out.csv").exists()


@pytest.mark.parametrize(("form", "written"), [("table", rb"\u5730\u57fa"), ("csv", "地基".encode())])
def test_a_terminal_that_cannot_encode_a_name(movcsp, form, written):
    Path("names.csv").write_text("Task,Duration,Cost\n地基,1,2", encoding="utf-8")
    ascii_only = os.environ | {"PYTHONIOENCODING": "ascii"}
    result = subprocess.run([*COMMAND, "solve", "names.csv", "--format", form], capture_output=True, env=ascii_only)
    assert result.returncode == 0
    assert written in result.stdout


@pytest.mark.filterwarnings("default")
def test_characters_that_no_font_has_make_one_note(movcsp):
    Path("names.csv").write_text("Task,Duration,Cost\n\U0010fff0\U0010fff1,1,2", encoding="utf-8")
    result = movcsp("solve names.csv -o out.png -o out.svg")
    assert result.status == 0
    assert result.err.count("note: No font was found") == 1
    assert "Glyph" not in result.err


def test_a_message_cannot_steer_the_terminal(movcsp):
    result = movcsp("solve", "\x1b[2J.csv")
    assert result.status == 2
    assert "\x1b" not in result.err


def test_a_fault_of_ours_is_not_taken_for_a_difference_or_for_bad_input(movcsp, monkeypatch):
    monkeypatch.delenv("MOVCSP_DEBUG")
    monkeypatch.setattr(Model, "solve", lambda *_, **__: 1 / 0)
    result = movcsp("solve pi.csv")
    assert result.status == 70
    assert "ZeroDivisionError" in result.err
    assert "Traceback" not in result.err


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], ["numpy", "numba", "pandas", "openpyxl", "pyparsing", "ortools", "matplotlib"]),
        (["solve", "pi.xlsx"], ["pandas", "pyparsing", "ortools", "matplotlib", "xlsxwriter", "distributed"]),
    ],
)
def test_a_command_imports_only_what_it_needs(movcsp, arguments, unwanted):
    script = f"import sys\nfrom movcsp.adapters.cli import main\nmain({arguments})\nprint(*sys.modules)"
    loaded = python(script, check=True).stdout.splitlines()[-1].split()
    assert [name for name in unwanted if name in loaded] == []


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress_is_for_terminals_and_compiling_is_announced_once_anywhere(capsys, monkeypatch, is_terminal):
    monkeypatch.setattr(console, "is_terminal", lambda _: is_terminal)
    with ProgressLine() as line:
        for progress in (Progress(0, 0, None, True), Progress(0, 0, None, True), Progress(3, 41, 0.5)):
            line.update("Solving", progress)
    announced, live = capsys.readouterr().err.split("\n")
    assert announced == COMPILING
    assert ("50%  3 s  points: 41" in live and live.endswith(" \r")) if is_terminal else live == ""


def test_kernels_that_cannot_be_kept_are_not_said_to_compile_once(capsys, monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file" / "kernels"))
    ProgressLine().update("Solving", Progress(0, 0, None, True))
    assert "set NUMBA_CACHE_DIR" in capsys.readouterr().err
