"""Kinds of file, encodings, separators and DataFrames."""

import io
import shutil
import subprocess
import sys
import zipfile
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

from movcsp import MovcspError
from movcsp.adapters import read_plan
from movcsp.adapters.plans.reading import understand_plan
from movcsp.adapters.sheets.plain_table import read_table
from tests.sheets.plans import EXAMPLES, notes_of, read, refusal, summary, workbook

SAMPLES = Path(__file__).parent / "samples"
PI = summary(read_plan(EXAMPLES / "pi.csv"))


@pytest.mark.parametrize("name", ["depot.xlsx", "depot.xls", "depot.ods"])
def test_one_workbook_as_libreoffice_saves_it(name, tmp_path):
    """It has merges, formulas, formatted ids and units, a hidden row and a hidden sheet."""
    project = read_plan(shutil.copy(SAMPLES / name, tmp_path / "misnamed.csv"))
    assert summary(project) == "007 5:100 3:250, 008 5:1200, 009 6:300 5:400 | 007>008 007>009 008>009"
    assert "Hidden rows" in notes_of(project)
    with pytest.raises(MovcspError, match=r"(?s)B2: .*date.*C2: .*#DIV/0!"):
        read_plan(SAMPLES / name, sheet="Faults")


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850"]
)
@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
def test_encodings_and_separators(encoding, separator):
    text = 'Tâche,Prédécesseurs,Durée,Coût\r\nBéton,,2,10\r\nÉtais,"Béton",3,20\r\n'.replace(",", separator)
    assert summary(read(text.encode(encoding))) == "Béton 2:10, Étais 3:20 | Béton>Étais"


@pytest.mark.parametrize(
    "text, encoding",
    [
        ("工作,紧前工作,持续时间\n挖土,无,2\n垫层,挖土,3", "gbk"),
        ("Task,Pred,Days\n挖土,,2\n垫层,挖土,3", "gbk"),
        ("作業,前置作業,工期\n挖土,無,2\n墊層,挖土,3", "cp950"),
    ],
)
def test_chinese_code_pages(text, encoding):
    assert read(text.encode(encoding)).tasks[0].name == "挖土"


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\nTask;Pred;Days;Cost\nA;;2;10\nB;A;3;20",
        "| Task | Pred | Days | Cost |\n|---|:--|--:|---|\n| A | | 2 | 10 |\n| B | A | 3 | 20 |",
        '```csv\nTask, Pred, Days, Cost\nA, , 2, 10\nB, "A", 3, 20\n```',
        "Task   Comes after   Days   Cost\nA      -             2      10\nB      A             3      20",
        "Task Pred Days Cost\nA - 2 10\nB A 3 20",
        'Task,Pred,Days,Cost,Notes\rA,,2,10,"6 inch\rB,A,3,20,\r',
        "# Times, costs, and links, all rough\nTask;Pred;Days;Cost\nA;;2;10\nB;A;3;20\n\x1a",
        'Task,Pred,"Duration\n(days)",Cost\nA,,2,10\nB,A,3,20',
    ],
)
def test_dialects(text):
    assert summary(read(text)) == "A 2:10, B 3:20 | A>B"


def test_spaces_for_a_tab():
    project = read("Task\tPred\tD1\tC1\n1\t-\t2\t10\n2\t-\t3\t20\n3  1,2\t4\t30")
    assert summary(project) == "1 2:10, 2 3:20, 3 4:30 | 1>3 2>3"
    assert "Row 4" in notes_of(project)


def archive(name):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as packed:
        packed.writestr(name, "<a/>")
    return content.getvalue()


@pytest.mark.parametrize(
    "content, cause",
    [
        (b"\xef\xbb\xbf \r\n,,\r\n", "empty"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "not a workbook"),
        (archive("word/document.xml"), "not a workbook"),
        (archive("xl/workbook.bin"), "not a workbook"),
        (archive("xl/workbook.xml"), "damaged"),
        (b"%PDF-1.7", "PDF"),
        (b"<html><table>", "web page"),
        (bytes(range(256)), "neither text nor a workbook"),
    ],
)
def test_other_files_are_named_for_what_they_are(content, cause):
    assert cause in refusal(content)


def test_paths_that_lead_nowhere(tmp_path):
    with pytest.raises(MovcspError, match=r"Did you mean 'house\.xlsx'"):
        read_plan(EXAMPLES / "hose.xlsx")
    with pytest.raises(MovcspError, match=r"This is a folder, not a file\.$"):
        read_plan(tmp_path)
    with pytest.raises(MovcspError, match="DataFrame"):
        read_plan([1, 2])


def test_the_zero_that_a_library_saves_for_a_formula_is_not_its_value(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "plan.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Task", "Days", "Cost"])
        sheet.write_row(1, 0, ["A", 2, "=B2*100"])
    with pytest.raises(MovcspError, match=r"C2: .*formula"):
        read_plan(tmp_path / "plan.xlsx")


def test_text_needs_no_heavy_library():
    code = "import sys; from movcsp.adapters import read_plan; read_plan(sys.argv[1]); print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code, EXAMPLES / "pi.csv"], capture_output=True, text=True, check=True)
    assert {"pandas", "openpyxl", "xlrd"}.isdisjoint(run.stdout.split())


def test_dataframes():
    frame = pd.read_csv(EXAMPLES / "pi.csv")
    two_rows = frame.set_index(["Task", "Predecessors"])
    two_rows.columns = pd.MultiIndex.from_product([["Option 1", "Option 2", "Option 3"], ["Duration", "Cost"]])
    lists = frame.assign(Predecessors=[[], ["A"], ("A",), {"A"}, ["B", "C"], np.array(["D", "E"])])
    for each in (
        frame,
        frame.set_index("Task"),
        frame.set_index("Task").rename_axis(None),
        frame.set_axis(range(10, 16)),
        frame.convert_dtypes(),
        frame.astype({"Cost 1": "float32", "Task": "category"}),
        frame.assign(**{"Duration 1": pd.to_timedelta(frame["Duration 1"], unit="D")}),
        pd.read_csv(EXAMPLES / "pi.csv", header=None),
        pd.read_excel(EXAMPLES / "pi.xlsx", engine="openpyxl"),
        two_rows,
        lists,
    ):
        assert summary(read_plan(each)) == PI
    house = EXAMPLES / "house.xlsx"
    assert summary(read_plan(pd.read_excel(house, engine="openpyxl"))) == summary(read_plan(house))


def test_a_dataframe_with_float_links_and_listed_options():
    options = [[(2, 10), (1, 30.5)], [(3, 20)]]
    frame = pd.DataFrame({"task": [1, 2], "after": [np.nan, 1.0], "options": options})
    assert summary(read_plan(frame)) == "1 2:10 1:30.5, 2 3:20 | 1>2"


def test_a_missing_number_in_a_dataframe_is_located():
    frame = pd.DataFrame({"Duration": [1, 2], "Cost": [5, np.nan]}, index=["dig", "lay"])
    with pytest.raises(MovcspError, match="row 'lay', column 'Cost'"):
        read_plan(frame)


def test_how_a_plan_was_understood():
    (table,) = understand_plan(EXAMPLES / "house.xlsx").tables
    assert table[:3] == ("Plan", "A3:K18", "options as columns")
    assert [column.role for column in table.columns[:5]] == [
        "task",
        "name",
        "predecessors",
        "duration, option 1",
        "cost, option 1",
    ]


def test_plain_tables():
    assert read("Rents\n\n;a;b\n007;1,5;\n\nx y;1.234;€ 2", read_table) == [
        [None, "a", "b"],
        ["007", Decimal("1.5"), None],
        ["x y", 1234, 2],
    ]
    assert read("Team A\nTeam B\nTeam C", read_table) == [["Team A"], ["Team B"], ["Team C"]]
    assert read("1 2\n3 4.125", read_table) == [[1, 2], [3, Decimal("4.125")]]
    assert read("a;b\n1,250;2", read_table, decimal=",")[1] == [Decimal("1.25"), 2]
    book = workbook(One=[[0.1, "#REF!"]], Two=[[None, 0.1]])
    assert read(book, read_table, sheet="Two") == [[Decimal("0.1")]]
    assert "several sheets" in refusal(book, reader=read_table)
    assert "B1" in refusal(book, reader=read_table, sheet="One")
