"""Columns whose headers are unknown, missing or open to two readings. None may change the front in silence."""

import re
import shlex
from operator import itemgetter

import pytest

from movcsp import MovcspError
from movcsp.adapters import read_plan
from tests.sheets.plans import MISREADS, links_of, misreads, notes_of, options_of, read, refusal, summary
from tests.sheets.test_known_fronts import enumerated_front

LINKS = "A>B A>C B>D C>D"
PLAIN = f"A 5:100, B 4:1200, C 6:300, D 2:450 | {LINKS}"
CRASHED = f"A 5:100 4:175 3:250, B 4:1200, C 6:300 5:390, D 2:450 | {LINKS}"
PLAIN_ROWS = "\nA;;5;100\nB;A;4;1200\nC;A;6;300\nD;B, C;2;450"
CRASH_ROWS = "\nA;;5;3;100;250\nB;A;4;4;1200;1200\nC;A;6;5;300;390\nD;B, C;2;2;450;450"


def offered(message):
    """Each `--column` flag of a message, as its role and its header."""
    found = re.findall(r"--column (\w+)=('[^']*'|[^\s,]*[^\s,.])", message)
    return [(role, shlex.split(header)[0]) for role, header in found]


@pytest.mark.parametrize("case", misreads("columns"), ids=itemgetter("file"))
def test_plans_that_are_easy_to_misread(case):
    columns = dict(value.split("=") for value in case["args"][1::2])
    path = MISREADS / case["file"]
    if "settled_by" in case:
        with pytest.raises(MovcspError) as caught:
            read_plan(path)
        assert all(word in str(caught.value) for word in case["refusal"])
        assert set(case["settled_by"].items()) <= set(offered(str(caught.value)))
        columns = case["settled_by"]
    assert enumerated_front(read_plan(path, columns=columns)) == case["front"]


@pytest.mark.parametrize(
    "header, rows, plan",
    [
        ("Taak;Voorgangers;Duur;Kostprijs", PLAIN_ROWS, PLAIN),
        ("Задача;Предшественники;Длительность;Стоимость", PLAIN_ROWS, PLAIN),
        ("作業名;先の作業;にっすう;ねだん", PLAIN_ROWS, PLAIN),
        ("Tehtävä;Edeltäjät;Kesto;Kustannus", PLAIN_ROWS, PLAIN),
        ("Kegiatan;Pendahulu;Waktu normal;Waktu cepat;Biaya normal;Biaya cepat", CRASH_ROWS, CRASHED),
        ("Činnost;Předchůdci;Běžná doba;Zkrácená doba;Běžné náklady;Mezní náklady", CRASH_ROWS, CRASHED),
        ("Task;Predecessors;Kesto;Cost", PLAIN_ROWS, PLAIN),
    ],
)
def test_the_flags_offered_for_unknown_durations_read_the_plan(header, rows, plan):
    message = refusal(header + rows)
    assert summary(read(header + rows, columns=dict(offered(message)))) == plan


@pytest.mark.parametrize("header", ["Voorgangers", "Needs", "Öncül", "Hangs on", "Can begin once these are done"])
def test_lists_of_earlier_tasks_are_predecessors(header):
    project = read(f"Task;{header};Duration;Cost{PLAIN_ROWS}")
    assert summary(project) == PLAIN
    assert header in notes_of(project)


def test_lists_of_later_tasks_are_successors():
    assert links_of(read("Task;Unlocks;Days\nA;B, C;5\nB;D;4\nC;D;6\nD;;2")) == LINKS


@pytest.mark.parametrize(
    "text, header",
    [
        ("Task;Volgt op;Days\nA;geen;5\nB;A;4\nC;B;6", "Volgt op"),
        ("ID;Volgt op;Days\n1;geen;5\n2;1;4\n3;2;6", "Volgt op"),
        ("ID;Name;Days;Na\n1;Dig;5;0\n2;Lay;4;1\n3;Fit;6;2", "Na"),
        ("Task;Pred;Days;Also needs\nA;;5;\nB;A;4;\nC;A;6;B", "Also needs"),
        ("ID;Pred;Tweede;Days\n1;;;5\n2;1;;4\n3;1;2;6", "Tweede"),
        ("Task;Voor;Na;Days\nA;;B, C;5\nB;A;;4\nC;A;;6", "Voor"),
        ("Task;Predecessors;Voor;Days\nA;;;5\nB;;A;4\nC;;B;6", "Voor"),
        ("Task;Previous work;Days\nA;;5\nB;A;4\nC;A, B;6", "Previous work"),
        ("Task;Pred;Start together with;Days\nA;;;5\nB;A;;4\nC;A;B;6", "Start together with"),
        ("Task;Predecessors;;Days\nA;;;1\nB;A;;1\nC;A;B;1", "C"),
        ("Task;Days;;Cost\nA;5;;1\nB;4;A;2\nC;6;A, B;3", "C"),
    ],
)
def test_other_columns_that_name_tasks_are_refused(text, header):
    assert ("ignore", header) in offered(refusal(text))


def test_a_column_without_a_header_adds_links_only_when_told():
    rows = [["ID", "Pred", None, "Days"], [1, None, None, 5], [2, 1, None, 4], [3, 1, 2, 6]]
    assert "column C" in refusal(rows)
    assert links_of(read(rows, columns={"predecessors": "C"})) == "1>2 1>3 2>3"
    assert links_of(read(rows, columns={"ignore": "C"})) == "1>2 1>3"


@pytest.mark.parametrize(
    "header, cells",
    [("Ploeg", "2 1 3 1"), ("Opvolgers", "2,3 4 4 -"), ("Parent", "- 1 1 1"), ("Risiko", "12 40 25 18")],
)
def test_harmless_columns_are_let_be(header, cells):
    rows = ["1;;5", "2;1;4", "3;1;6", "4;2, 3;2"]
    text = "\n".join([f"ID;Pred;Days;{header}", *map(";".join, zip(rows, cells.split(), strict=True))])
    assert links_of(read(text)) == "1>2 1>3 2>4 3>4"


def test_a_schedule_worked_out_by_hand_holds_no_costs():
    assert "no column of costs" in notes_of(read("Task;Pred;Days;VS;VE\nA;;15;0;15\nB;A;14;15;29\nC;B;6;29;35"))


@pytest.mark.parametrize(
    "text, links",
    [
        ("Volgnr;Task;Pred;Days\n1;Dig;;5\n3;Fit;2;6\n2;Lay;1;4", "1>2 2>3"),
        ("Volgnr;Task;Pred;Days\n10;Dig;;5\n20;Lay;10;4\n30;Fit;20;6", "10>20 20>30"),
        ("Task;Days;Pred;Tunnus\nDig;5;;K\nLay;4;K;L\nFit;6;K, L;M", "K>L K>M L>M"),
        ("Opis;Lp.;Poprzedniki;Days\nDig;1;;5\nLay;2;1;4\nFit;3;1, 2;6", "1>2 1>3 2>3"),
        (";Task;Pred;Days\nK;Dig;;5\nL;Lay;K;4\nM;Fit;L;6", "K>L L>M"),
    ],
)
def test_ids_are_found_by_the_links(text, links):
    project = read(text)
    assert links_of(project) == links
    assert "their ids" in notes_of(project)


@pytest.mark.parametrize(
    "text",
    [
        "No;Volgnr;Task;Pred;Days\n1;1;Dig;;5\n2;3;Lay;1;4\n3;2;Fit;1;6\n4;4;Go;2;1",
        "Task;Pred;Days;Volgnr\nDig;;5;1\nLay;1;4;3\nFit;1;6;2\nGo;2;1;4",
    ],
)
def test_two_numberings_that_both_fit_are_refused(text):
    assert ("task", "Volgnr") in offered(refusal(text))


def test_types_lags_and_events():
    assert links_of(read("Task;Pred;Soort;Days\nA;;;5\nB;A;SS;4\nC;B;FS;1")) == "A>B:SS B>C"
    assert ("lag", "Wacht") in offered(refusal("Task;Pred;Wacht;Days\nA;;;5\nB;A;2;4\nC;B;;1"))
    arrows = "Task;Van;Naar;Days\nA;1;2;5\nB;2;3;4\nC;2;4;6\nD;3;4;1"
    assert links_of(read(arrows, columns=dict(offered(refusal(arrows))[:2]))) == "A>B A>C B>D"


@pytest.mark.parametrize("header", ["Koszt", "Maliyet", "Damage", "Стоимость"])
def test_the_only_costs_are_not_dropped(header):
    text = f"Task;Pred;Days;{header}{PLAIN_ROWS}"
    assert offered(refusal(text)) == [("cost", header), ("measure", header)]
    assert summary(read(text, columns={"cost": header})) == PLAIN
    for options in {"columns": {"measure": header}}, {"minimize": header}:
        assert options_of(read(text, **options)).startswith("A 5:0:100,")


@pytest.mark.parametrize(
    "header", ["Day rate", "Tagessatz", "Labour", "Unit price", "Actual cost", "Crew cost per day"]
)
def test_the_only_money_is_not_dropped_for_its_header(header):
    assert ("cost", header) in offered(refusal(f"Task;Pred;Days;{header}{PLAIN_ROWS}"))


def test_small_numbers_earn_a_hint():
    assert "--column cost=Koszt" in notes_of(read("Task;Days;Koszt\nA;5;3\nB;4;8"))


@pytest.mark.parametrize(
    "text, header",
    [
        ("Task;Days;Cost;Doba 2;Cena 2\nA;5;300;7;220\nB;4;250;6;180", "Doba 2"),
        ("Task;Days;Cost;Extra crew (days);Extra crew ($)\nA;5;300;3;420\nB;4;250;3;380", "Extra crew (days)"),
        ("Task;Duration;Kesto\nA;0;5\nB;0;4", "Kesto"),
    ],
)
def test_further_durations_are_not_dropped(text, header):
    assert header in dict(offered(refusal(text))[::-1]).values()


@pytest.mark.parametrize(
    "text",
    [
        "Task;Days;Cost;Baseline duration;Baseline cost\nA;5;300;4;280\nB;4;250;3;200",
        "Task;Days;Cost;Actual duration;Actual cost\nA;5;300;4;280\nB;4;250;3;200",
        "Task;Days;Cost;Crew size;Area\nA;5;300;2;120\nB;4;250;3;80",
        "Task;Optimistic;Most likely;Pessimistic;Mean;Variance\nA;2;4;12;5;2.78\nB;1;2;6;2.5;0.69",
    ],
)
def test_records_and_statistics_are_no_options(text):
    assert [len(task.options) for task in read(text).tasks] == [1, 1]


def test_crews_are_no_crash_values():
    assert len(read("Task;Days 1;Cost 1;Fitters 1;Days 2;Cost 2;Fitters 2\nA;5;30;2;3;50;12").tasks[0].options) == 2
    assert options_of(read("Task;Days;Cost;Fitters;Painters\nA;5;3000;2;12")) == "A 5:3000:2:12"


def test_a_percent_sign_is_a_unit():
    assert links_of(read("Task;Pred;Lag (%);Days\nA;;;10\nB;A;50;4")) == "A>B+5"
    assert options_of(read("Task;Days;Cost;Max reduction (%);Extra cost\nA;10;300;20;120")) == "A 10:300 9:360 8:420"


def test_units_in_the_cells_tell_durations_and_costs():
    project = read("Task;Pred;Kesto;Hinta\nA;;5 d;100 €\nB;A;4 d;1200 €")
    assert summary(project) == "A 5:100, B 4:1200 | A>B"
    assert "'Kesto' was read as the duration. 'Hinta' was read as the cost." in notes_of(project)


@pytest.mark.parametrize(
    "header",
    [
        "Duration;Snelste;Cost;Spoedprijs",
        "Duration;Squeezed time;Cost;Spoedprijs",
        "Duration;Squeezed;Cost;Squeezed cost",
    ],
)
def test_crash_values_are_not_dropped(header):
    text = f"Task;Pred;{header}{CRASH_ROWS}"
    assert summary(read(text, columns=dict(offered(refusal(text))[:2]))) == CRASHED


def test_a_crash_cost_under_an_unknown_header_is_pointed_out():
    text = f"Attività;Predecessori;Duration;Durata minima;Costo normale;Costo accelerato{CRASH_ROWS}"
    columns = {"crash_duration": "Durata minima"}
    assert summary(read(text, columns=columns | dict(offered(refusal(text, columns=columns))))) == CRASHED


def test_normal_costs_beside_crash_costs_are_not_dropped():
    assert ("cost", "Basis") in offered(refusal(f"Task;Pred;Duration;Crash time;Basis;Crash cost{CRASH_ROWS}"))


@pytest.mark.parametrize(
    "header",
    [
        "Time N;Time C;Cost N;Cost C",
        "N. time;C. time;N. cost;C. cost",
        "Duración (N);Duración (A);Costo (N);Costo (A)",
        "Days;Days (Cr.);Cost;Cost (Cr.)",
        "Nomal time;Crach time;Nomal cost;Crach cost",
    ],
)
def test_initials_of_normal_and_crash(header):
    assert summary(read(f"Task;Pred;{header}{CRASH_ROWS}")) == CRASHED


@pytest.mark.parametrize("header", ["Time B;Time C;Cost B;Cost C", "Days;Snel days;Cost;Snel cost"])
def test_two_named_options_are_not_interpolated(header):
    project = read(f"Task;Pred;{header}{CRASH_ROWS}")
    assert options_of(project).startswith("A 5:100 3:250,")
    assert "none between them" in notes_of(project)


@pytest.mark.parametrize(
    "header",
    [
        "Normal cost per day;Crash cost per day",
        "Daily cost;Daily cost (crash)",
        "Cost/day;Rush cost/day",
        "Costo diario normal;Costo diario acelerado",
    ],
)
def test_two_rates(header):
    text = f"Task;Pred;Normal time;Crash time;{header}\nA;;5;3;100;200"
    rate, crash_rate, slope = offered(refusal(text))
    assert options_of(read(text, columns=dict([rate, crash_rate]))) == "A 5:500 4:550 3:600"
    assert options_of(read(text, columns=dict([rate, slope]))) == "A 5:500 4:700 3:900"


def test_one_rate():
    text = "Task;Days;Daily cost\nA;5;100"
    assert options_of(read(text, columns=dict(offered(refusal(text))[:1]))) == "A 5:500"
    assert "all the time" in refusal("Task;Days;Crash days;Cost;Cost per day\nA;5;3;500;100\nB;4;3;80;20")
    slope = read("Task;Days;Crash time;Cost;Cost per day\nA;5;4;500;30\nB;4;3;80;70")
    assert options_of(slope) == "A 5:500 4:530, B 4:80 3:150"
    assert "time saved" in notes_of(slope)


@pytest.mark.parametrize(
    "header",
    [
        "Optimistic time;Most likely time;Pessimistic time",
        "a;m;b",
        "O;M;P",
        "to;tm;tp",
        "Best case;Expected;Worst case",
        "Min days;Likely days;Max days",
        "Tiempo optimista;Tiempo más probable;Tiempo pesimista",
        "Czas optymistyczny;Czas typowy;Czas pesymistyczny",
        "Optimistische Dauer;Normale Dauer;Pessimistische Dauer",
        "乐观时间;最可能时间;悲观时间",
    ],
)
def test_three_point_estimates(header):
    project = read(f"Task;Pred;{header};Cost\nA;;2;4;12;100\nB;A;1;2;6;50")
    assert summary(project) == "A 5:100, B 2.5:50 | A>B"
    assert "PERT" in notes_of(project)


def test_three_point_estimates_give_way():
    text = "Task;Optimistic;Most likely;Pessimistic{}\nA;2;4;12{}"
    assert options_of(read(text.format(";Expected time", ";6"))).startswith("A 6:0")
    assert options_of(read(text.format("", ""), columns={"duration": "Most likely"})) == "A 4:0"
    assert "D2" in refusal("Task;Optimistic;Most likely;Pessimistic\nA;2;4;3")


@pytest.mark.parametrize("unused", ["", "0", "$0.00", "-"])
@pytest.mark.parametrize("header", ["Fixed cost", "Baseline cost", "Contractor cost"])
def test_a_filled_column_is_preferred(header, unused):
    rows = "\n".join(f"{row};{unused}" for row in PLAIN_ROWS.split("\n")[1:])
    assert options_of(read(f"Task;Pred;Duration;{header};Cost\n{rows}")).startswith("A 5:100")


def test_a_letter_means_a_column():
    columns = {"task": "A", "predecessors": "b", "duration": "C", "cost": "D"}
    assert summary(read(f"İş;Öncül;Süre;Maliyet{PLAIN_ROWS}", columns=columns)) == PLAIN
    headed = read("Task;X;B\nA;1;5", columns={"duration": "B"})
    assert options_of(headed).startswith("A 5:0")
    assert "not as a letter" in notes_of(headed)


@pytest.mark.parametrize("blank", ["", ",,,,,,"])
@pytest.mark.parametrize("place", range(1, 8))
def test_a_blank_row_does_not_hide_ids_under_an_unknown_header(place, blank):
    lines = (MISREADS / "unknown-id-header.csv").read_text().splitlines()
    project = read("\n".join([*lines[:place], blank, *lines[place:]]))
    assert links_of(project) == "1>2 1>3 1>4 2>5 3>5 3>6 4>6 5>7 6>7"
    assert (project["4"].label, "'Seqno'" in notes_of(project)) == ("Erect frame", True)
