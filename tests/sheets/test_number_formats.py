"""A cell means what it shows, alike in xlsx and in what LibreOffice makes of it as xlsx, xls and ods."""

import shutil
import subprocess
import zipfile
from decimal import Decimal
from fractions import Fraction

import openpyxl
import pytest
import xlsxwriter

from movcsp import MovcspError
from movcsp.adapters import read_plan
from movcsp.adapters.sheets.plain_table import read_table
from tests.sheets.plans import MISREADS, misreads, notes_of, read, refusal, summary
from tests.sheets.test_known_fronts import enumerated_front

KNOWN = misreads("number formats")
ACCOUNTING = '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)'
HEADER = ["Task", "Predecessors", "Duration (days)", "Cost"]


def two_tasks(first=(10, 100), second=(4, 200), **further):
    """Further columns have their values for the two tasks. A value may be a pair of a number and its format."""
    a, b = zip(*further.values(), strict=True) if further else ((), ())
    return [[*HEADER, *further], ["A", None, *first, *a], ["B", "A", *second, *b]]


def lag(value, number_format):
    return two_tasks(Lag=(None, (value, number_format)))


def costs(*formats, values=(100, 200)):
    return two_tasks((10, (values[0], formats[0])), (4, (values[1], formats[-1])))


def durations(*formats):
    return two_tasks(((10, formats[0]), 100), ((4, formats[-1]), 200))


def crashing(reduction):
    return two_tasks(**{"Max reduction": (reduction, 0), "Crash cost per day": ((50, '"$"0"/day"'), 0)})


PLAIN = "A 10:100, B 4:200 | A>B"
CRASHED = "A 10:100 9:150 8:200, B 4:200 | A>B"
# Each sheet's rows, and what is read or else a pattern of the refusal.
READ = {
    "lag percent": (lag(0.125, "0%"), PLAIN + "+1.25"),
    "lead percent": (lag(-0.2, "0.0%;[Red]\\(0.0%\\)"), PLAIN + "-2"),
    "typed percent sign": (lag(50, '0" %"'), PLAIN + "+5"),
    "lead weeks": (lag(-1, '+0" wk";\\-0" wk"'), PLAIN + "-5"),
    "lag hours": (lag(12, "0\\ \\h"), PLAIN + "+1.5"),
    "general weeks": (durations('General" weeks"', "0"), "A 50:100, B 4:200 | A>B"),
    "conditional unit": (durations('[>5]0" wks";0" days"'), "A 50:100, B 4:200 | A>B"),
    "unknown unit": (durations('0" shifts"'), PLAIN),
    "rounded": (two_tasks(((2.5, "0"), (99.95, "#,##0"))), "A 2.5:99.95, B 4:200 | A>B"),
    "fraction": (two_tasks(((2.5, "# ?/?"), (1200, "0.00E+00"))), "A 2.5:1200, B 4:200 | A>B"),
    "one currency": (costs("[$€-407]\\ #,##0.00", '#,##0" EUR"'), PLAIN),
    "accounting": (costs(ACCOUNTING, values=(0, 1234.567)), "A 10:0, B 4:1234.567 | A>B"),
    "refund": (costs(ACCOUNTING, values=(-50, 1)), "A 10:-50, B 4:1 | A>B"),
    "unknown currency": (costs('#,##0" Ft"'), PLAIN),
    "locale alone": (costs("[$-409]#,##0", '0" €"'), PLAIN),
    "scaled": (costs('"$"#,##0,"K"', '"$"0.0,,"M"', values=(12345, 2500000)), "A 10:12345, B 4:2500000 | A>B"),
    "typed in thousands": (costs('0" k€"', '0" €"'), "A 10:100000, B 4:200 | A>B"),
    "reduction": (crashing((0.2, "0%")), CRASHED),
    "lettered ids": (
        [HEADER, [(1, '"T"00'), None, 1, 1], [(2, '"T"00'), "T01", 1, 1], [(3, '"T"00'), 2, 1, 1]],
        "T01 1:1, T02 1:1, T03 1:1 | T01>T02 T02>T03",
    ),
    "indents": (
        [
            HEADER,
            ["All", None, 9, 30],
            [("Site", 1), None, 9, 30],
            [("Dig", 2), None, 5, 10],
            [("Lay", 2), "Dig", 4, 20],
        ],
        "Dig 5:10, Lay 4:20 | Dig>Lay",
    ),
    "true zero": (two_tasks((10, "=C2*0")), "A 10:0, B 4:200 | A>B"),
}
REFUSED = {
    "two signs": (costs("[$£-809]#,##0", ACCOUNTING), r"D3: .* is in \$, but D2 is in £"),
    "two dollars": (costs("[$USD]\\ 0", "[$CAD]\\ 0"), "D3: .* is in CAD, but D2 is in USD"),
    "crowns and euros": (costs("#,##0\\ [$Kč-405]", "#,##0\\ [$€-1]"), "D3: .* is in €, but D2 is in Kč"),
    "forints and euros": (costs('0" Ft"', '0" €"'), "D3: .* is in €, but D2 is in Ft"),
    "a rate": (costs('0" €/h"'), "D2: .* is a rate"),
    "a unit price": (costs('0" €/m²"'), "D2: .* is not a cost"),
    "cost in percent": (costs("0%", "0", values=(0.1, 1)), "D2: '10%'"),
    "duration in percent": (durations("0", "0%"), "C3: '400%'"),
    "two unknown units": (durations('0" shifts"', '0" sprints"'), "C2: '10 shifts'"),
}


def write(book, name, rows):
    sheet = book.create_sheet(name)
    for number, row in enumerate(rows, 1):
        for column, entry in enumerate(row, 1):
            value, style = entry if isinstance(entry, tuple) else (entry, "General")
            cell = sheet.cell(number, column, value)
            if isinstance(style, int):
                cell.alignment = openpyxl.styles.Alignment(horizontal="left", indent=style)
            else:
                cell.number_format = style


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("originals")
    book = openpyxl.Workbook()
    for name, (rows, _) in (READ | REFUSED).items():
        write(book, name, rows)
    write(book, "measures", two_tasks(Yield=((0.95, "0%"), "90%"), CO2=((2, '0" t"'), (500, '0" kg"'))))
    write(book, "struck", two_tasks())
    book["struck"]["A3"].font = openpyxl.styles.Font(strike=True)
    book.save(folder / "formats.xlsx")
    for case in KNOWN:
        shutil.copyfile(MISREADS / case["file"], folder / case["file"])
    return folder


@pytest.fixture(scope="module", params=["as written", "xlsx", "xls", "ods"])
def saved(request, originals, tmp_path_factory):
    """The workbooks by their names without the extension."""
    folder = originals
    if request.param != "as written":
        office = shutil.which("soffice") or shutil.which("libreoffice") or pytest.skip("LibreOffice is not on PATH")
        folder = tmp_path_factory.mktemp(request.param)
        profile = f"-env:UserInstallation={(originals.parent / 'office').as_uri()}"
        command = [office, profile, "--headless", "--convert-to", request.param, "--outdir", folder]
        subprocess.run([*command, *originals.iterdir()], check=True, capture_output=True, timeout=300)
    return {path.stem: path for path in folder.iterdir()}


@pytest.mark.parametrize("name", READ)
def test_formats_that_are_read(saved, originals, name):
    if name == "true zero" and saved["formats"].parent == originals:
        pytest.skip("openpyxl saves no values for formulas")
    assert summary(read_plan(saved["formats"], sheet=name)) == READ[name][1]


@pytest.mark.parametrize("name", REFUSED)
def test_formats_that_are_refused(saved, name):
    with pytest.raises(MovcspError, match=REFUSED[name][1]):
        read_plan(saved["formats"], sheet=name)


def test_measures_tables_and_notes(saved):
    path = saved["formats"]
    project = read_plan(path, sheet="measures", maximize="Yield")
    assert [task.options[0]["Yield"] for task in project.tasks] == [Fraction(95, 100), Fraction(90, 100)]
    with pytest.raises(MovcspError, match="F3: '500 kg' is in another unit"):
        read_plan(path, sheet="measures", minimize="CO2")
    assert [row[4] for row in read_table(path, sheet="measures")] == ["Yield", Decimal("0.95"), Decimal("0.9")]
    assert [row[3] for row in read_table(path, sheet="scaled")] == ["Cost", 12345, 2500000]
    assert read_plan(path, sheet="one currency").currency == "€"
    assert "struck-out" in notes_of(read_plan(path, sheet="struck"))


@pytest.mark.parametrize("case", KNOWN, ids=lambda case: case["file"])
def test_known_cases(saved, case):
    """Where a case has both a front and a refusal, either is right."""
    try:
        outcome = enumerated_front(read_plan(saved[case["file"].partition(".")[0]]))
    except MovcspError as error:
        outcome = [word for word in case.get("refusal", [str(error)]) if word in str(error)]
    assert outcome in (case.get("front"), case.get("refusal"))


def with_part(path, name, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {each: archive.read(each) for each in archive.namelist()}
    assert old in parts[name]
    with zipfile.ZipFile(path, "w") as archive:
        for each, content in (parts | {name: parts[name].replace(old, new)}).items():
            archive.writestr(each, content)
    return path


def with_saved_costs(path, *formulas):
    """A workbook that does not ask for a calculation. Each formula comes with its saved value."""
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Task", "Days", "Cost"])
        for row, (formula, value) in enumerate(formulas, 1):
            sheet.write_row(row, 0, ["ABC"[row], 2])
            sheet.write_formula(row, 2, formula, None, value)
    return with_part(path, "xl/workbook.xml", b'fullCalcOnLoad="1"', b"")


@pytest.mark.parametrize(
    "formulas", [[("=$B$2*5", 0), ("=B3", 2)], [("=SUM(B2:B3)", 0)], [("=ROUND(B2,0)", 0), ("=MAX(B3,1)", 0)]]
)
def test_a_zero_that_was_never_calculated_is_refused(tmp_path, formulas):
    with pytest.raises(MovcspError, match=r"C2: .*recalculate"):
        read_plan(with_saved_costs(tmp_path / "plan.xlsx", *formulas))


@pytest.mark.parametrize("formulas", [[("=B2-2", 0)], [("=B2*D2", 0)], [("=MIN(B2,0)", 0), ("=B3", 2)]])
def test_a_true_zero_is_read(tmp_path, formulas):
    assert read_plan(with_saved_costs(tmp_path / "plan.xlsx", *formulas)).tasks[0].options[0]["cost"] == 0


@pytest.mark.parametrize(
    "old, new",
    [
        (b'<family val="2"/>', b'<family val="34"/>'),
        (b"<left/>", b'<left style="odd"/>'),
        (b'<color theme="1"/>', b'<color rgb="red"/>'),
        (b"<xf ", b'<xf unknown="1" '),
    ],
)
def test_odd_styles_do_not_matter(tmp_path, old, new):
    path = with_part(with_saved_costs(tmp_path / "plan.xlsx", ("=B2", 2)), "xl/styles.xml", old, new)
    assert summary(read_plan(path)) == "B 2:2 | "


@pytest.mark.parametrize("inline", [False, True])
def test_escaped_characters(tmp_path, inline):
    with xlsxwriter.Workbook(tmp_path / "data.xlsx", {"constant_memory": inline}) as book:
        book.add_worksheet().write_row(0, 0, ["a\r\nb", "c\rd", "e_x000A_f"])
    assert read_table(tmp_path / "data.xlsx") == [["a\nb", "c\nd", "e_x000A_f"]]


def test_typed_percentages_and_currencies():
    assert summary(read("Task,Days,Cost,Max reduction,Cost per day\nA,10,100,20%,50")) == "A 10:100 9:150 8:200 | "
    assert summary(read("Task,Days,Cost (incl. 20% VAT)\nA,1,100 Kč")) == "A 1:100 | "
    assert "is in NOK" in refusal("Task,Days,Cost\nA,1,100 SEK\nB,1,5 kr\nC,1,100 NOK")
    assert read("Tax,5%\n10%,50%", read_table) == [["Tax", "5%"], ["10%", Decimal("0.5")]]


def test_percent_as_the_unit_of_a_header():
    lags = "Task,Pred,Days,Lag (%)\nA,,10,\nB,A,4,50"
    assert summary(read(lags)) == "A 10:0, B 4:0 | A>B+5"
    reductions = "Task,Days,Cost,Max reduction (%),Cost per day\nA,10,100,{},50"
    assert summary(read(reductions.format(20))) == "A 10:100 9:150 8:200 | "
    assert "may be 0.2% or 20%" in refusal(reductions.format(0.2))
    premiums = "Task,Days,Cost,Crash time,Extra cost (%)\nA,10,100,8,20"
    assert "is a percentage" in refusal(premiums)
