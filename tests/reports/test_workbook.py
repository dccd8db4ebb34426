import shutil
import subprocess
import zipfile
from dataclasses import replace

import openpyxl
import pytest

from movcsp.adapters import write_report
from movcsp.adapters.reports import workbook
from tests.reports import fronts


@pytest.fixture
def written(tmp_path):
    def write(front, **options):
        write_report(front, tmp_path / "report.xlsx", **options)
        return openpyxl.load_workbook(tmp_path / "report.xlsx")

    return write


def table(sheet, columns=None):
    return [list(row) for row in sheet.iter_rows(min_row=4, max_col=columns, values_only=True)]


def test_the_front_is_numbers_with_formats_and_room(written):
    sheet = written(fronts.shed().with_indirect_cost(200.5))["Front"]
    assert table(sheet) == [
        ["Point", "Time (days)", "Cost (€)", "Cost per day saved", "Total cost (€)"],
        [1, 6, 2200, 75, 3403],
        [2, 8, 2050, 850, 3654],
        [3, 9, 1200, 75, 3004.5],
        [4, 11, 1050, None, 3255.5],
    ]
    assert (sheet["C5"].number_format, sheet["E5"].number_format) == ("#,##0", "#,##0.00")
    assert sheet.column_dimensions["E"].width > len("3,403.00")
    assert "point 3" in sheet["A3"].value
    assert [chart.series[0].yVal.numRef.f for chart in sheet._charts] == ["Front!$C$5:$C$8", "Front!$E$5:$E$8"]


def test_options_and_durations_stand_under_their_points(written):
    book = written(fronts.shed())
    assert table(book["Options"])[1:5] == [
        ["Time (days)", 6, 8, 9, 11],
        ["Cost (€)", 2200, 2050, 1200, 1050],
        ["A Dig", 2, 1, 2, 1],
        ["B Walls", 2, 2, 1, 1],
    ]
    assert table(book["Durations"])[3] == ["A Dig", 3, 5, 3, 5]


def test_changes_run_from_the_slowest_point_to_the_fastest(written):
    assert table(written(fronts.shed())["Changes"])[1:] == [
        [4, 3, 9, 1200, 75, "A Dig", 1, 2, 5, 3, 150],
        [3, 2, 8, 2050, 850, "B Walls", 1, 2, 6, 3, 1000],
        [3, 2, 8, 2050, 850, "A Dig", 2, 1, 3, 5, -150],
        [2, 1, 6, 2200, 75, "A Dig", 1, 2, 5, 3, 150],
    ]


def test_the_schedule_is_that_of_the_point_asked_for(written):
    front = fronts.shed()
    book = written(front.with_indirect_cost(1), point=front[1])
    assert table(book["Schedule"], 8)[2:4] == [
        ["B Walls", 2, 5, 8, 3, 0, 1900, "yes"],
        ["C Wiring", 1, 5, 7, 2, 1, 50, None],
    ]
    painted = [slot for slot, cell in enumerate(book["Schedule"][6][8:]) if cell.fill.fill_type]
    assert painted == [5, 6, 7]
    assert len(table(book["All schedules"])) == 1 + 4 * 4


def test_a_partial_front_shows_its_proofs_and_its_bound(written):
    book = written(fronts.partial_shed())
    assert [row[4:6] for row in table(book["Front"])] == [["Proven", "Might save"], ["yes", 0], ["no", 100], ["yes", 0]]
    assert "46.67%" in book["Front"]["A2"].value
    assert [series.tx.v for series in book["Front"]._charts[0].series] == ["Points", "Best found", "Proven bound"]
    assert [7, 1500] in [row[2:] for row in table(book["Bound"])]


def test_a_model_without_tasks_has_values_in_place_of_schedules(written):
    book = written(fronts.desks())
    assert book.sheetnames == ["Front", "Choices", "Changes", "Notes"]
    assert table(book["Choices"])[-2:] == [["room", 1, 2, 2], ["lease", "short", "short", "long"]]


def test_names_stay_text(written):
    book = written(fronts.awkward(), title="=3+3")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    names = {name.replace("\x1b", r"\x1b") for name in fronts.AWKWARD_NAMES}
    assert names | {"=3+3", "=2+2 <em>", "=$y$<u> (max)"} <= {cell.value for cell in cells}
    assert book["Front"]._charts[1].y_axis.title.tx.strRef.f == "Front!$D$4"


def test_a_huge_front_lists_every_point_and_details_some(written, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_CHOICES", 300)
    monkeypatch.setattr(workbook, "MAX_SCHEDULED", 90)
    front = fronts.chains(30, 100)
    book = written(front, point=front[50])
    assert len(table(book["Front"])) == 101
    detailed = table(book["Options"])[0][1:]
    assert len(detailed) == 11
    assert {1, 51, 100} <= set(detailed)
    assert "11 of its 100 points" in book["Options"]["A2"].value
    assert 51 in {row[0] for row in table(book["All schedules"])}


def test_a_stopped_run_details_fewer_points(written, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_IF_PARTIAL", (300, 90))
    front = fronts.chains(30, 40)
    assert len(table(written(front)["Options"])[0][1:]) == 40
    book = written(replace(front, status="partial"))
    assert len(table(book["Front"])) == 41
    assert "10 of its 40 points" in book["Options"]["A2"].value


def test_libreoffice_opens_it_with_its_chart(tmp_path):
    office = shutil.which("soffice") or shutil.which("libreoffice") or pytest.skip("LibreOffice is not on PATH")
    write_report(fronts.awkward(), tmp_path / "report.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", "ods", "report.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=180)
    converted = zipfile.ZipFile(tmp_path / "report.ods")
    assert b'chart:class="chart:scatter"' in converted.read("Object 1/content.xml")
    assert b"<text:p>=1+1</text:p>" in converted.read("content.xml")
    assert b"table:formula" not in converted.read("content.xml")
