import csv
import io
import json
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

from movcsp import Front, MovcspError
from movcsp.adapters import write_report
from tests.reports import fronts

READERS = {
    "xlsx": lambda path: openpyxl.load_workbook(path)["Front"]["A2"].value,
    "html": lambda path: "</html>" in path.read_text(encoding="utf-8"),
    "svg": lambda path: ElementTree.parse(path).getroot().tag.endswith("svg"),
    "csv": lambda path: "proven" in path.read_text(encoding="utf-8").splitlines()[0],
    "json": lambda path: json.loads(path.read_text())["version"] == 1,
}


def read_csv(path):
    return list(csv.reader(io.StringIO(path.read_text(encoding="utf-8-sig"))))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", fronts.KINDS)
def test_every_kind_of_front_is_written_in_every_format_after_saving_and_loading(kind, tmp_path):
    fronts.KINDS[kind]().save(tmp_path / "saved")
    front = Front.load(tmp_path / "saved")
    for suffix, is_sound in READERS.items():
        write_report(front, tmp_path / f"report.{suffix}")
        assert is_sound(tmp_path / f"report.{suffix}")
    assert len(list(tmp_path.iterdir())) == len(READERS) + 1


def test_a_png_is_written_whatever_the_case_of_its_suffix(tmp_path):
    write_report(fronts.shed(), tmp_path / "front.PNG", plot="front")
    assert (tmp_path / "front.PNG").read_bytes().startswith(b"\x89PNG")


def test_csv_has_exact_numbers_and_the_choices(tmp_path):
    write_report(fronts.desks(), tmp_path / "front.csv")
    assert (tmp_path / "front.csv").read_bytes().splitlines() == [
        b"rent,contact,noise,proven,room,lease",
        b"15,2,9,true,1,short",
        b"17.5,5,9,true,2,short",
        b"34.75,4,0.3333333333333333,true,2,long",
    ]


def test_csv_marks_the_recommended_point_and_keeps_negative_numbers(tmp_path):
    write_report(fronts.shed().with_indirect_cost(0, due=20, bonus=100), tmp_path / "front.csv")
    header, *rows = read_csv(tmp_path / "front.csv")
    assert header[:4] == ["time", "cost", "total_cost", "recommended"]
    assert [row[2:4] for row in rows] == [["800", "false"], ["850", "false"], ["100", "true"], ["150", "false"]]
    write_report(fronts.optimum(), tmp_path / "front.csv")
    assert read_csv(tmp_path / "front.csv")[1][0] == "-2.5"


def test_csv_keeps_formulas_as_text_and_tells_excel_its_encoding(tmp_path):
    write_report(fronts.awkward(), tmp_path / "front.csv")
    assert {"'=1+1", "'@SUM(A1)", "'=$y$<u>", "<b>", "地基开挖"} <= set(read_csv(tmp_path / "front.csv")[0])
    assert (tmp_path / "front.csv").read_bytes().startswith(b"\xef\xbb\xbf")


def test_the_input_is_never_written_over(tmp_path):
    plan = tmp_path / "plan.csv"
    plan.write_text("precious")
    with pytest.raises(MovcspError, match="input"):
        write_report(replace(fronts.shed(), sources=(plan,)), tmp_path / "." / "plan.csv")
    assert plan.read_text() == "precious"


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full_disk(*_):
        raise OSError(28, "No space left on device")

    (tmp_path / "front.csv").write_text("old")
    monkeypatch.setattr(Path, "replace", full_disk)
    with pytest.raises(MovcspError, match="No space left"):
        write_report(fronts.shed(), tmp_path / "front.csv")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("front.pdf", {}, r"\.xlsx, \.html"),
        ("missing/front.csv", {}, "no folder"),
        ("front.png", {"plot": "pie"}, "gantt"),
        ("front.html", {"point": 2}, r"front\[0\]"),
        ("front.html", {"point": fronts.desks()[0]}, "not a point of this front"),
    ],
)
def test_refusals_say_what_to_do(name, options, cause, tmp_path):
    with pytest.raises(MovcspError, match=cause):
        write_report(fronts.shed(), tmp_path / name, **options)
    assert not list(tmp_path.iterdir())
