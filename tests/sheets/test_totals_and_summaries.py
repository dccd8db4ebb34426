"""Telling tasks from totals, headings, notes and summaries."""

import pytest
from openpyxl.styles import Alignment, Font

from tests.sheets.plans import links_of, notes_of, options_of, read, refusal, summary, workbook

HEADER = "Task,Predecessors,Duration,Cost\n"
FIRST, REST = "Dig,,5,100\n", "Lay,Dig,4,200\nFill,Lay,6,300\n"
PLAN = "Dig 5:100, Lay 4:200, Fill 6:300 | Dig>Lay Lay>Fill"


@pytest.mark.parametrize(
    "below",
    [
        "Total,,15,600",
        "TOTAL:,,,600",
        ",Total,15,600",
        ",,15,600",
        "Total direct cost,,,$600",
        "Grand total,,14,999",
        "Gesamtkosten,,,600",
        "合计,,15,600",
        "\nNotes: prices exclude tax",
        "\nIndirect cost per day,500",
        "\nDeadline,,25",
        "\n,Note: costs are in dollars",
        "\nTarget,,25,5000",
        "Sum,,15,600\nAverage,,5,200\nMax,,6,300",
        "Indirect cost,,,500",
        "\nPrepared by,the site office",
        "\nResource,Grade,Hours,Rate\nMason,Senior,40,35\nLabourer,Junior,80,20",
        "Total,,15,600\nContingency,,,60",
    ],
)
def test_rows_below_the_tasks_are_skipped(below):
    assert summary(read(HEADER + FIRST + REST + below)) == PLAN


@pytest.mark.parametrize("between", ["\n\n\n", ",,,\n", "Phase 2\n", "\nPHASE 2,,,\n", HEADER, "\nPage 2\n" + HEADER])
def test_rows_between_the_tasks_are_skipped(between):
    assert summary(read(HEADER + FIRST + between + REST)) == PLAN


@pytest.mark.parametrize(
    "row, name",
    [
        ("Total,Fill,15,600", "Total"),
        ("Total station survey,,2,50", "Total station survey"),
        ("\nFence,,2,50", "Fence"),
    ],
)
def test_tasks_that_look_like_something_else(row, name):
    assert name in read(HEADER + FIRST + REST + row)


@pytest.mark.parametrize(
    "rows, cell",
    [
        ("A,,5,100\nB,A,4,200\nC,,,", "C4"),
        ("Dig,,5,100\nLay,Dig,,\nFill,Lay,1,1", "C3"),
        ("Dig,,5,100\nLay,,,\nFill,Lay,1,1", "C3"),
        ("Dig,,5,100\nFence,,,30\nFill,Dig,1,1", "C3"),
        ("Dig,,5,100\nLay,Dig,1,1\n\nFill,Lya,1,1", "B5"),
        ("Dig,,5,100\nLay,Dig,1,1\n\nFill,Lya,tbd,tbd", "B5"),
        ("A,,5,100\nB,A,1,1\n,B,4,200", "A4"),
        ("A,,5,100\nB,A,4,200\nC,B,1,1\nD,C,1,1\nB,A,3,300", "A6"),
        ("A,,5,100\nB,A,4,200\nC,A,1,1\nC,B,3,300", "A5"),
        ("Dig,,5,100\nLay,Dig,1,1\nTotal,,3,7\nFill,Lay,1,1", "A4"),
        ("A,,5,100\nB,A,4,200\nC,B,1,1\n\nSpare,,25,5000", "A6"),
        ("House,,9,300\nDig,,5,100\nLay,Dig,4,200", "A2"),
        ("Dig,,5,100\nLay,Dig,4,200\nPhase 1,,9,300\nFill,Lay,1,1", "A4"),
        ("Dig,,5,100\ndig,,4,200\nLay,Dig,1,1", "A3"),
        ("A,,5,100\nB,A,4,200\n\nScenario 2\nA,,4,150\nB,A,3,300", "A6"),
        ("1,,5,100\n2,1,4,200\n3,1,2,6,300", "E4"),
        ("A,,5,100\n#REF!,A,4,200", "A3"),
        ("A,,5,100\nB,A,4,200\n,,2,300", "A4"),
        ("Survey,,5,100\nCost estimate,Survey,,", "C3"),
        ("A,,5,4,200\nB,A,4,200", "E2"),
    ],
)
def test_doubtful_rows_are_refused(rows, cell):
    assert f"cell {cell}:" in refusal(HEADER + rows)


def test_an_option_that_happens_to_be_the_sum_of_two_others():
    assert options_of(read(HEADER + "A,,3,100\n,,2,100\n,,5,200\nB,A,1,1")) == "A 3:100 2:100 5:200, B 1:1"


def test_a_total_on_top_is_skipped():
    assert summary(read(HEADER + "Total,,15,600\n" + FIRST + REST)) == PLAN


def test_a_last_task_with_a_name_like_a_figure_stays():
    assert links_of(read("Task,Pred,Days\nSurvey,,1\n\nCost estimate,Survey,2")) == "Survey>Cost estimate"


def test_all_faults_come_in_one_run():
    message = refusal(HEADER + "A,,x,100\nB,Z,4,\nC,D,-1,1\nD,C,1,#REF!")
    assert [f"cell {cell}:" in message for cell in ("C2", "B3", "D3", "C4", "D5")] == [True] * 5
    assert "loop" in message


def test_an_unquoted_list_that_shifts_a_row_is_refused():
    assert "Row 4" in refusal("Task,Pred,Duration,Cost,Notes\n1,,5,100,\n2,1,4,200,\n3,1,2,6,300,")


def test_hidden_rows_count_and_are_mentioned():
    book = workbook(Plan=[["Task", "Pred", "Days"], ["A", None, 1], ["B", "A", 2]])
    book["Plan"].row_dimensions[3].hidden = True
    book["Plan"].column_dimensions["B"].hidden = True
    book["Plan"]["A2"].font = Font(strike=True)
    project = read(book)
    assert links_of(project) == "A>B"
    assert "struck-out text were read like the others: 2" in notes_of(project)
    assert "Hidden rows" in notes_of(project)
    assert "Hidden columns" in notes_of(project)


def test_zeros_that_fill_an_unused_option_are_not_an_option():
    assert options_of(read("Task,D1,C1,D2,C2\nA,5,100,0,0\nB,0,0,,")) == "A 5:100, B 0:0"


OUTLINE = [
    (1, "1", "Ground", "9 days", "", 30),
    (2, "1.1", "Dig", "5 days", "", 10),
    (2, "1.2", "Lay", "4 days", "2", 20),
    (1, "2", "Shell", "3 days", "1", 70),
    (2, "2.1", "Walls", "3 days", "", 30),
    (2, "2.2", "Stairs", "2 days", "", 40),
    (1, "3", "Handover", "0 days", "4FS+1 day", 0),
]
OUTLINED = "2 5:10, 3 4:20, 5 3:30, 6 2:40, 7 0:0 | 2>3 3>5 3>6 5>7+1 6>7+1"


def exported(header, row):
    return [header.split(","), *(row(number, *line) for number, line in enumerate(OUTLINE, 1))]


@pytest.mark.parametrize(
    "header",
    [
        "ID,Task Name,Duration,Predecessors,Cost,Outline Level",
        "Id,Nombre de tarea,Duración,Predecesoras,Costo,Nivel de esquema",
        "Id,Nome da tarefa,Duração,Predecessoras,Custo,Nível da estrutura de tópicos",
        "N°,Nom de la tâche,Durée,Prédécesseurs,Coût,Niveau hiérarchique",
        "Nr.,Vorgangsname,Dauer,Vorgänger,Kosten,Gliederungsebene",
        "标识号,任务名称,工期,前置任务,成本,大纲级别",
    ],
)
def test_summaries_by_outline_level(header):
    project = read(exported(header, lambda number, level, code, *rest: [number, *rest, level]))
    assert summary(project) == OUTLINED
    assert project["2"].label == "Dig"


def test_summaries_by_code_or_indent():
    columns = "Name,Duration,Predecessors,Cost"
    assert summary(read(exported(f"ID,WBS,{columns}", lambda number, level, *rest: [number, *rest]))) == OUTLINED
    spaced = exported(columns, lambda number, level, code, name, *rest: ["   " * level + name, *rest])
    assert summary(read(spaced)) == OUTLINED
    book = workbook(Plan=exported(f"ID,{columns}", lambda number, level, code, *rest: [number, *rest]))
    for row, line in enumerate(OUTLINE, 2):
        book["Plan"].cell(row, 2).alignment = Alignment(indent=line[0])
    assert summary(read(book)) == OUTLINED


def test_summaries_without_any_outline_are_not_taken_for_tasks():
    plain = exported("ID,Name,Duration,Predecessors,Cost", lambda number, level, code, *rest: [number, *rest])
    assert "Outline Level" in refusal(plain)


def test_a_stray_indent_or_a_dotted_id_makes_no_summary():
    assert len(read(HEADER + "A,,5,100\n B,A,4,200\nC,B,1,1").tasks) == 3
    assert len(read(HEADER + "1,,5,100\n1.1,1,4,200\n1.2,1,1,1").tasks) == 3
    assert len(read("Task,Pred,Duration\n1,,5\n1.1,1,4\n1.2,1,1").tasks) == 3


def test_the_start_of_a_summary_needs_one_first_task():
    plan = "ID,Level of outline,Duration,Pred\n1,1,,\n2,2,3,\n3,2,3,{}\n4,1,2,1SS+1".replace(
        "Level of outline", "Outline level"
    )
    assert links_of(read(plan.format(2))) == "2>3 2>4:SS+1"
    assert "starts first" in refusal(plan.format(""))


def test_ms_project_workbook():
    header = "ID,Active,Task Mode,Name,Duration,Start,Finish,Predecessors,Outline Level,Notes"
    tasks = exported(
        header,
        lambda n, level, code, name, span, links, cost: [n, "Yes", "Auto", name, span, "1/2/26", "", links, level],
    )
    resources = [["ID", "Name", "Type", "Standard Rate", "Cost"], [1, "Mason", "Work", "$20/hr", 400]]
    assignments = [["Task Name", "Resource Name", "% Work Complete", "Work", "Units"], ["Dig", "Mason", 0, "40 hrs", 1]]
    project = read(workbook(Task_Table=tasks, Resource_Table=resources, Assignment_Table=assignments))
    assert summary(project) == "2 5:0, 3 4:0, 5 3:0, 6 2:0, 7 0:0 | 2>3 3>5 3>6 5>7+1 6>7+1"
    tasks[2][1] = "No"
    assert "inactive" in refusal(tasks)


def test_a_numbered_blank_row_is_no_task():
    assert links_of(read("ID,Name,Duration,Predecessors,Outline Level\n1,A,5d,,1\n2,,,,\n3,B,1d,1,1")) == "1>3"


def test_primavera_workbook():
    tasks = [
        ["task_code", "status_code", "wbs_id", "task_name", "target_drtn_hr_cnt", "remain_drtn_hr_cnt", "target_cost"],
        ["Activity ID", "Activity Status", "WBS Code", "Activity Name", "Original Duration(d)"],
        ["A1000", "Not Started", "P.1", "Dig", 5, 5, 100],
        ["A1010", "Not Started", "P.1.1", "Lay", 4, 4, 200],
    ]
    tasks[1] += ["Remaining Duration(d)", "(*)Budgeted Total Cost($)"]
    links = [
        ["pred_task_id", "task_id", "pred_type", "PREDTASK__task_name", "lag_hr_cnt"],
        ["Predecessor", "Successor", "Relationship Type", "(*)Predecessor Activity Name", "Lag(h)"],
        ["A1000", "A1010", "SS", "Dig", 16],
    ]
    assert summary(read(workbook(TASK=tasks, TASKPRED=links))) == "A1000 5:100, A1010 4:200 | A1000>A1010:SS+2"


def test_primavera_view_with_bands():
    plan = """
        Activity ID;Activity Name;Original Duration;Predecessors;Predecessor Details;Total Float
        Depot;;9d;;;0d
          Ground;;9d;;;0d
            A1000;Dig;5d;;;0d
            A1010;Lay;4d;A1000;A1000: SS 2;0d
          Finishing;;1d;;;0d
            A1020;Sweep;1d;A1000, A1010;A1000: FS, A1010: FF -1;0d
    """
    project = read(plan)
    assert [task.name for task in project.tasks] == ["A1000", "A1010", "A1020"]
    assert links_of(project) == "A1000>A1010:SS+2 A1000>A1020 A1010>A1020:FF-1"
