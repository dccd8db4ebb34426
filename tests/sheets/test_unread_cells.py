"""No row, table, sheet or link that could change the front is passed over in silence."""

import pytest

from movcsp import MovcspError
from movcsp.adapters import read_plan
from tests.sheets.plans import MISREADS, links_of, misreads, notes_of, options_of, read, refusal, summary, workbook
from tests.sheets.test_known_fronts import enumerated_front

HEADER = "Task,Predecessors,Duration,Cost\n"
NAMED = HEADER + "Dig,,5,100\nLay,Dig,4,200\nFill,Lay,6,300\n"
LETTERED = HEADER + "A,,5,100\nB,A,4,200\nC,A,6,300\n"
UNLINKED = "Task,Duration,Cost\nA,5,100\nB,4,200\nC,6,300\nD,1,50\n"
FIVE = "A 5:100, B 4:200, C 6:300, D 3:50, E 2:10 | A>B A>C B>D D>E"


def rows(text):
    return [[int(cell) if cell.isdecimal() else cell or None for cell in line.split(",")] for line in text.splitlines()]


@pytest.mark.parametrize("case", misreads("rows"), ids=lambda case: case["file"])
def test_plans_that_are_easy_to_misread(case):
    path = MISREADS / case["file"]
    if path.name == "order-in-dates.xlsx":
        with pytest.raises(MovcspError, match="'Start' puts the tasks in an order"):
            read_plan(path)
    else:
        assert enumerated_front(read_plan(path)) == case["front"]


@pytest.mark.parametrize(
    "row", ["Overall supervision,,15,90", "Total station hire,-,15,2600", "Sum up the tests,,15,7"]
)
def test_a_task_may_last_as_long_as_all_others(row):
    assert row.split(",")[0] in read(NAMED + row)


@pytest.mark.parametrize(
    "row", ["Razem,,15,600", "\nYhteensä,,,600", "Total of the works,,15,600", "Total time on site,,15,"]
)
def test_totals_are_known_by_their_sums(row):
    project = read(NAMED + row)
    assert len(project.tasks) == 3
    assert row.split(",")[0].strip() in notes_of(project)


@pytest.mark.parametrize("row", ["Total clean-up,,2,600", "\nCost estimate,,3,200", "Count,,3,200", "Fencing:,,3,200"])
def test_a_row_that_only_its_name_would_drop_is_refused(row):
    assert f"'{row.split(',')[0].strip()}'" in refusal(NAMED + row)


@pytest.mark.parametrize(
    "rest", ["Total for house,,15,590", "Total net,,15,600\nTotal with VAT,,15,720", "Razem,,11,600"]
)
def test_a_total_that_is_a_little_off_is_no_task(rest):
    assert "row of totals" in refusal(NAMED + rest)


def test_the_subtotal_of_a_single_task():
    text = HEADER + "Dig,,5,100\nTotal phase 1,,5,100\nFill,Dig,6,300\nSeed,Fill,1,10\nTotal phase 2,,7,310"
    assert options_of(read(text)) == "Dig 5:100, Fill 6:300, Seed 1:10"


def test_links_without_a_task_or_stated_in_two_ways():
    assert "cell A7" in refusal(LETTERED + "D,B,1,1\n\n,C,,")
    assert "C2 with B3" in notes_of(read("Task,Pred,Succ,Days\nA,,B SS+1,1\nB,A,,2"))


def test_unknown_headers_over_columns_that_changed_places_are_refused():
    assert "'Koszt'" in refusal(LETTERED + "\nZadanie,Po,Koszt,Dni\nD,B,50,3")


def test_an_order_in_a_bar_chart_or_in_dates_on_another_sheet_is_refused():
    assert "'W1' puts" in refusal("Task,Days,Cost,W1,W2,W3\nDig,1,1,x,,\nLay,2,1,,x,x")
    book = workbook(Plan=rows(UNLINKED), When=rows("Co,Kiedy\nA,2027-01-01\nB,2027-01-07"))
    assert "sheet 'When'" in refusal(book)


def test_a_title_in_two_cells_does_not_take_its_section_with_it():
    assert len(read(NAMED + "\nPhase 2,Exterior\nFence,,3,200\nPaint,,30,10").tasks) == 5


@pytest.mark.parametrize(
    "cell, links",
    [
        ("1-FS=P2D", "1>3+2"),
        ("1;2-FF", "1>3 2>3:FF"),
        ("1-SS>P0D;2-SF=P-3D", "1>3:SS 2>3:SF-3"),
        ("1FS+1w 2d;2SS-1d 4h", "1>3+7 2>3:SS-1.5"),
        ("1FS+0d 4h", "1>3+0.5"),
        ("FS1;SS2+1d 4h", "1>3 2>3:SS+1.5"),
        ("FF1-2d", "1>3:FF-2"),
        ("1FS+2d 2", "1>3+2 2>3"),
    ],
)
def test_links_of_ganttproject_and_protrack(cell, links):
    assert links_of(read([["ID", "Predecessors", "Days"], [1, None, 5], [2, None, 4], [3, cell, 1]])) == links


def test_protrack_states_each_link_from_both_ends():
    text = "ID,Predecessors,Successors,Duration\n1,,FS2;SS3+1d 4h,2d\n2,1FS,FS3-2d,3d\n3,1SS+1d 4h;2FS-2d,,4d"
    assert links_of(read(text)) == "1>2 1>3:SS+1.5 2>3-2"


def test_a_second_column_of_links_counts_if_it_says_more():
    assert links_of(read("Task,Predecessors,Predecessor ID,Days\nA,,,1\nB,A,,2\nC,,B,3")) == "A>B B>C"


@pytest.mark.parametrize(
    "content",
    [
        LETTERED + "\nActivity,After,Days,Price\nD,B,3,50\nE,D,2,10",
        LETTERED + "Total,,15,600\n\nPhase 2\nTask,Cost,Duration,Predecessors\nD,50,3,B\nE,10,2,D\nTotal,60,5,",
        LETTERED + "\nZadanie,Po,Dni,Koszt\nD,B,3,50\nE,D,2,10",
        "Task,Pred,Days,Cost,,Task,Pred,Days,Cost\nA,,5,100,,D,B,3,50\nB,A,4,200,,E,D,2,10\nC,A,6,300",
        workbook(One=rows(LETTERED), Two=rows(HEADER + "D,B,3,50"), Three=rows(HEADER + "E,D,2,10")),
    ],
)
def test_a_plan_may_go_on_in_further_tables(content):
    assert summary(read(content)) == FIVE


def test_further_tables_with_pairs_in_their_cells():
    first = [["Task", "After", "Option 1", "Option 2"], ["A", None, "(5, 100)", "(3, 250)"]]
    book = workbook(One=first, Two=[first[0], ["B", "A", "(4, 10)", "(2, 30)"]])
    assert summary(read(book)) == "A 5:100 3:250, B 4:10 2:30 | A>B"


def test_faults_in_a_further_table_are_located_there():
    assert "sheet 'Two', cell C2" in refusal(workbook(One=rows(LETTERED), Two=rows(HEADER + "D,B,,50\nE,D,1,1")))
    assert "Row 8" in refusal(
        "Task,Pred,Days,Cost\n1,,1,1\n2,1,1,1\n\nTask,After,Cost,Days\n3,2,1,1\n4,2,1,1\n5,3,4,1,1"
    )


def test_tables_in_other_units_or_with_the_same_tasks_are_not_joined():
    weeks = rows("Task,Predecessors,Weeks,Cost\nD,B,3,50")
    assert "Several tables" in refusal(workbook(One=rows(LETTERED), Two=weeks))
    assert "Several tables" in refusal(workbook(One=rows(LETTERED), Two=rows(LETTERED.replace("5", "7") + "D,B,1,1")))


@pytest.mark.parametrize(
    "content, named",
    [
        (LETTERED + "\nKryterium,Waga,Oceny\n,,A,B,C\nHałas,3,1,4,2\nPył,2,3,3,1", "Kryterium"),
        (LETTERED + "\nRisks\nRisk,Chance,Delay,Loss\nR,3,1,4\n\nS,2,3,3", "Risk"),
        (LETTERED + "\nWho,Phone,Floor\nA,123,1\nB,456,2", "Who"),
        (LETTERED + "\nNote: C must wait for B", "name tasks"),
        ("Z,,9,900\n" + LETTERED, "'Z'"),
        ("Task,Pred,Days,Cost,,Kto,Ile\nA,,5,100,,P,3\nB,A,4,200,,Q,4\nC,A,6,300,,R,5\n,,,,,S,6", "Kto"),
        (workbook(One=rows(LETTERED), Two=rows("Zadanie,Dni,Koszt\nA,1,500\nB,2,700")), "sheet 'Two'"),
        (workbook(One=rows(LETTERED), Two=rows("Od,Do\nB,C")), "sheet 'Two'"),
    ],
)
def test_other_tables_leave_the_plan_alone_and_are_named(content, named):
    project = read(content)
    assert summary(project) == "A 5:100, B 4:200, C 6:300 | A>B A>C"
    assert named in notes_of(project)


@pytest.mark.parametrize(
    "content",
    [
        UNLINKED + "\nŚcieżka,Długość\nA-B-D,10\nA-C-D,12",
        UNLINKED + "\nPath,Days\nABD,10\nACD,12",
        UNLINKED + '\nPath,Via\n1,"A, B, D"\n2,"A, C, D"',
        UNLINKED + "\nPaths: A → B → D; A → C → D",
        UNLINKED + "\nPath 1: A - B - D = 10\nPath 2: A - C - D = 12",
        UNLINKED + "\nA -> B\nA -> C\nB -> D\nC -> D",
        "Task,Duration,Cost,,Weg,Eins,Zwei,Drei\nA,5,100,,1,A,B,D\nB,4,200,,2,A,C,D\nC,6,300\nD,1,50",
        workbook(Plan=rows(UNLINKED), Polut=rows("A,B,D\nA,C,D")),
    ],
)
def test_paths_are_links(content):
    project = read(content)
    assert links_of(project) == "A>B A>C B>D C>D"
    assert "paths" in notes_of(project)


@pytest.mark.parametrize(
    "below",
    [
        "Critical path: A-C-D",
        "B and C cannot start until A is done",
        "Etter,Før,Og\nB,A\nC,A\nD,B,C",
        "Lag,En,To\nRed,A,B\nBlue,C,D",
        "Od,Do\nA,B\nA,C\nA,D",
    ],
)
def test_an_order_that_is_no_list_of_paths_is_refused(below):
    assert "Add a column Predecessors" in refusal(f"{UNLINKED}\n{below}")


@pytest.mark.parametrize(
    "header, first, second, third",
    [
        ("Start,Finish", "2027-03-01,2027-03-02", "2027-03-03,2027-03-05", "2027-03-08,2027-03-08"),
        ("Od,Koniec", "1.3.2027,2.3.2027", "3.3.2027,5.3.2027", "8.3.2027,8.3.2027"),
        ("Alku,Kuka", "1 Mar 2027,x", "3 Mar 2027,y", "8 Mar 2027,z"),
        ("Start week,Who", "1,x", "3,y", "6,z"),
        ("Alku,Loppu", "1,2", "3,5", "6,6"),
    ],
)
def test_an_order_that_only_dates_give_is_refused(header, first, second, third):
    text = f"Task,{header},Days,Cost\nDig,{first},2,10\nLay,{second},3,20\nFill,{third},1,40"
    start = header.split(",")[0]
    assert f"'{start}' puts the tasks in an order" in refusal(text)
    assert read(text, sequential=True).sequential
    assert options_of(read(text, columns={"ignore": header.split(",")[:1]})).startswith("Dig 2:10")


def test_dates_that_order_nothing_or_stand_beside_links():
    assert len(read("Task,Start,Days\nDig,2027-03-01,2\nLay,2027-03-01,3").tasks) == 2
    project = read("Task,Pred,Start,Days\nDig,,2027-03-01,2\nLay,Dig,2027-03-03,3\nFence,,2027-04-03,3")
    assert "though they differ under 'Start'" in notes_of(project)
