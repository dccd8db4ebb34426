"""Damaged, oversized and hostile files are refused with a cause and a line, and never with a traceback."""

import random
import re

import pytest

from movcsp import MovcspError
from movcsp.adapters import read_plan
from movcsp.adapters.schedules import limits
from tests.schedules.files import (
    activity,
    after,
    assignment,
    calendar,
    days_off,
    moment,
    mspdi,
    p6_calendar,
    read,
    relation,
    resource,
    task,
    week,
    work,
    xer,
)

XML = mspdi(
    task(1, 0, ConstraintType=4, ConstraintDate=moment("02 08")),
    task(2, 3, level=2, ActualStart=moment("02 08"), RemainingDuration=work(1), PercentComplete=60, Cost=5),
    task(3, 2, after(2, "SS", 1), level=2, CalendarUID=2, stored="03 08 - 04 17", LevelingDelay=600),
    task(4, 2, after(1, LinkLag=50, LagFormat=19), ConstraintType=7, ConstraintDate=moment("30 17")),
    task(5, 1, after(4), Manual=1, stored="15 08 - 15 17"),
    task(6, 1, after(3), ConstraintType=1, Active=1),
    calendars=[calendar(2, days_off("2027-03-01", "2027-06-01", Type=5, MonthItem=4, MonthPosition=1), base=1)],
    resources=[resource(1, "Crew", CalendarUID=2)],
    assignments=[assignment(4, 1, 2, WorkContour=0), assignment(6, 1, 1, 0.5)],
)
XER = xer(
    [
        activity("A", 0, act_start_date="01 08", act_end_date="02 17"),
        activity("B", 3, act_start_date="03 08", clndr_id=2, stored="08 08 - 10 17"),
        activity("C", 2, task_type="TT_Rsrc", cstr_type="CS_MEOB", cstr_date="30 17"),
        activity("D", 0, task_type="TT_FinMile", cstr_type="CS_ALAP"),
    ],
    [relation("A", "B", "SS", 1), relation("B", "C", days=2), relation("C", "D", "FF")],
    data_date="08 08",
    calendars=[p6_calendar(2, "234567", off=[9], base_clndr_id=1)],
    RSRC=[{"rsrc_id": 1, "rsrc_name": "Crew", "clndr_id": 2}],
    RSRCRATE=[{"rsrc_id": 1, "max_qty_per_hr": 1, "start_date": "01 00"}],
    TASKRSRC=[{"task_id": ord("C"), "rsrc_id": 1, "remain_qty": 32, "remain_qty_per_hr": 2, "remain_cost": 70}],
)
ODD_VALUES = [
    *("", " ", "0", "1", "2", "-1", "7", "101", "104", "65", "67", "0.00001", "1e99", "9" * 17, "9" * 5000, "NaN", "²"),
    *("1,000", "x", "\0", "Y", "PT0H0M0S", "PT-8H0M0S", "PT9000H0M0S", "PT0H0M0.1S", "24:00", "99:99", "00:00:00"),
    *("1900-01-01T00:00:00", "2031-01-01 00:00", "0001-01-01", "2027-02-30 08:00", "2027-03-06T10:00:00+05:00"),
]


@pytest.mark.parametrize(
    ("content", "old", "new", "words"),
    [
        (XML, "<Project ", '<!DOCTYPE Project [<!ENTITY a "b">]><Project ', "entities"),
        (XML, "Task 3", "Task &a;", "undefined entity"),
        (XML, "Task 3</Name>", "Task 3</Nome>", "mismatched tag"),
        (XML, "<Duration>PT24H0M0S", "<Duration>3 days", "Duration is '3 days'"),
        (XML, "<Duration>PT24H0M0S", "<Duration>PT9999999H0M0S", "over 100 years"),
        (XML, "<Start>2027-03-03", "<Start>2027-13-03", "not a date"),
        (XML, "<UID>103", "<UID>102", "as it is on line"),
        (XML, "<ConstraintType>7", "<ConstraintType>12", "from 0 to 7"),
        (XML, "<Name>Task 3</Name>", "<a>" * 99 + "</a>" * 99, "nested"),
        (XML, "UTF-8", "EBCDIC-9", "encoding"),
        (XER, "PR_SS", "PR_XX", "pred_type is 'PR_XX'"),
        (XER, "Activity C", "Activity\tC\t\t\t\t\t\t\t", "values for"),
        (XER, "task_code", "task_kode", "no field task_code"),
        (XER, "(0||Exceptions()((0||0(d|", "(0||Exceptions()(0||0(d|", "brackets"),
        (XER, "\t24\t24\t", "\tmany\t24\t", "not a number"),
        (XER, "\r\n%E", " ", "cut short"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_is_refused_with_its_cause_and_line(tmp_path, content, old, new, words):
    line = content[: content.index(old)].count("\n") + 1
    with pytest.raises(MovcspError, match=f"plan, line {line}: .*{re.escape(words)}"):
        read(tmp_path, content.replace(old, new, 1))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (XML[: len(XML) // 2], r"line \d+: The file is cut short"),
        (mspdi(task(1, 1, after(2)), task(2, 1, after(1))), r"loop: .* \(line \d+\)"),
        (mspdi(task(0, 0, UID=0, level=0)), "no tasks"),
        (mspdi(task(1, 1, CalendarUID=2), calendars=[calendar(2, week(""))]), "no working day"),
        (mspdi(task(1, 1, CalendarUID=2), calendars=[calendar(2, base=3), calendar(3, base=2)]), "in a loop"),
        (mspdi(*(task(number, 20_000, after(number - 1)) for number in range(1, 99))), "years"),
        (xer([activity("A", 1)], PROJECT=[]), "no project"),
    ],
    ids=lambda value: value[-12:],
)
def test_plans_that_make_no_sense_are_refused(tmp_path, content, words):
    with pytest.raises(MovcspError, match=words):
        read(tmp_path, content)


def test_an_oversized_file_is_refused_unread(tmp_path):
    with (tmp_path / "big.xer").open("wb") as file:
        file.write(XER.encode())
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(MovcspError, match="limit of 200 MB"):
        read_plan(tmp_path / "big.xer")


def damaged(content, values, rng):
    """The content with a few of its values, lines or bytes changed."""
    for _ in range(rng.randint(1, 3)):
        lines, choice = content.split("\n"), rng.random()
        one, other = rng.randrange(len(lines)), rng.randrange(len(lines))
        if choice < 0.8:
            start, end = rng.choice([match.span() for match in re.finditer(values, content)])
            content = content[:start] + rng.choice(ODD_VALUES) + content[end:]
        elif choice < 0.95:
            lines[one] = rng.choice(["", lines[other]])
            content = "\n".join(lines)
        else:
            at = rng.randrange(len(content))
            content = content[:at] + rng.choice("<>&()|\t\n%\xe9") + content[at + 1 :]
    return content.encode("latin-1")


@pytest.mark.parametrize(
    ("content", "values"), [(XML, r"(?<=>)[^<\n]+"), (XER, r"(?<=[\t|])[^\t\r|()a-z]*(?=[\t\r|)])")], ids=["xml", "xer"]
)
def test_fuzzed_files_are_read_or_refused(tmp_path, content, values):
    rng, refused = random.Random(12), 0
    for _ in range(250):
        try:
            read(tmp_path, damaged(content, values, rng))
        except MovcspError as error:
            assert str(tmp_path) in str(error)
            refused += 1
    assert 25 < refused < 225
