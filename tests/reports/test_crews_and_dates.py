"""Resources, crew sizes, dates and what a partial front leaves open, in every report but the page."""

import csv
import random
from dataclasses import replace
from datetime import datetime, timedelta
from fractions import Fraction
from itertools import pairwise

import openpyxl
import pytest
from matplotlib.figure import Figure
from matplotlib.patches import StepPatch

from movcsp import MovcspError, ResourceCapacity
from movcsp.adapters import plot_crew_sizes, plot_front, plot_gantt, write_report
from movcsp.adapters.reports import palette
from movcsp.adapters.reports.delimited import front_csv
from movcsp.adapters.reports.resource_use import profiles
from movcsp.adapters.reports.terminal import front_text
from movcsp.adapters.reports.time_axis import TimeAxis
from movcsp.front import WorkingTime
from tests.reports import fronts


@pytest.fixture
def ax():
    return Figure().add_subplot()


@pytest.fixture
def written(tmp_path):
    def write(front):
        write_report(front, tmp_path / "report.xlsx")
        return openpyxl.load_workbook(tmp_path / "report.xlsx")

    return write


def table(sheet, columns=None):
    return [list(row) for row in sheet.iter_rows(min_row=4, max_col=columns, values_only=True)]


def words(front, **options):
    return " ".join(front_text(front, width=140, **options).split())


def unbounded():
    return replace(fronts.partial_shed(), bound=((4, 2100), (9, 1100), (11, 1050)), gap=float("inf"))


@pytest.mark.parametrize("seed", range(10))
def test_periods_hold_the_use_and_the_capacity_of_every_moment(seed):
    rng = random.Random(seed)
    uses = [{"R": Fraction(rng.randint(1, 4), 2)} if rng.random() < 0.7 else {} for _ in range(12)]
    steps = ((0, 3), (rng.randint(1, 20), 1), (rng.randint(21, 60), 4))
    front = fronts.with_columns(fronts.chains(12, 2, seed=seed), lambda _: {"uses": uses})
    (profile,) = profiles(replace(front, resources=(ResourceCapacity("R", steps),)), front[0])
    drawn = [(each.use, each.capacity) for each in profile.periods for _ in range(each.start, each.finish)]
    assert drawn == [
        (
            sum(task.uses.get("R", 0) for task in front[0].schedule if task.start <= time < task.finish),
            [capacity for since, capacity in steps if since <= time][-1],
        )
        for time in range(front[0].values[0])
    ]


def test_the_terminal_shows_dates_waits_and_which_days_count():
    front = fronts.dated(fronts.staffed_shed())
    text = words(front.with_indirect_cost(200, "2027-04-05", 50, calendar_days=True), point=front[0])
    assert "1 6 2,200 2027-04-01 75 4,000" in text
    assert "C Wiring 1 2027-03-30 2027-03-31 2 1 Hoist: 0.5, Masons: 1 50 Masons" in text
    assert "Masons: peak 4, capacity 3 to 4. Hoist: peak 1.5, capacity 1 (not enforced), overloaded." in text
    assert "1 task waits for a crew and not for a link" in text
    assert "€200 per calendar day and a penalty of €50 per calendar day after 2027-04-05" in text
    assert "€200 per working day" in words(front.with_indirect_cost(200))


def test_times_of_day_are_shown_only_where_they_matter():
    in_hours = fronts.dated(fronts.shed(), replace(fronts.CALENDAR, unit_hours=1))
    assert "2027-03-24 11:00 2027-03-24 15:00" in words(in_hours, point=in_hours[0])
    always = fronts.dated(fronts.shed(), WorkingTime(datetime(2027, 3, 24), 24, (((0, 1440),),) * 7))
    assert "A Dig 2 2027-03-24 2027-03-26 3" in words(always, point=always[0])


def test_an_infinite_gap_gives_way_to_amounts_in_every_report(ax, written):
    remark = "A plan might still get up to €100 cheaper (at most 8.34%). "
    remark += "The project might end up to 2 days sooner than at point 1."
    assert f"2 proven optimal. {remark}" in words(unbounded())
    assert remark in table(written(unbounded())["Front"])[0]
    assert plot_front(unbounded(), ax=ax).texts[0].get_text().replace("\n", " ") == remark
    assert [row["cheaper_by"] for row in csv.DictReader(front_csv(unbounded()).splitlines())] == ["0", "100", "0"]
    assert "less than 4 days or costs less than €1,050" in words(replace(unbounded(), points=()))


def test_csv_and_pandas_have_the_finish_date():
    front = fronts.dated(fronts.shed())
    assert front_csv(front).splitlines()[1] == "6,2200,2027-04-01T17:00:00,true,2,2,1,1"
    assert front.to_dataframe()["finish_date"][3] == datetime(2027, 4, 8, 17)


def test_a_workbook_has_real_dates_and_draws_the_use_under_the_tasks(written):
    book = written(fronts.dated(fronts.staffed_shed()))
    assert (book["Front"]["D5"].value, book["Front"]["D5"].number_format) == (datetime(2027, 4, 1), "yyyy-mm-dd")
    assert table(book["Schedule"], 4)[3] == ["C Wiring", 1, datetime(2027, 3, 30), datetime(2027, 3, 31)]
    assert table(book["Resources"])[5] == ["Hoist", datetime(2027, 3, 30), datetime(2027, 3, 31), 3, 5, 1.5, 1, -0.5]

    def columns_in(colour, rows):
        return {cell.column for row in rows for cell in row if cell.fill.fgColor.rgb == f"FF{colour[1:]}"}

    rows = list(book["Schedule"].iter_rows(min_row=5))
    assert columns_in(palette.CRITICAL, rows[4:]) == columns_in(palette.TASK, rows[2:3]) != set()
    assert columns_in(palette.USE, rows[4:]) == columns_in(palette.CRITICAL, rows[:2])


def test_the_gantt_chart_runs_over_the_calendar_with_the_use_under_it(ax):
    plot_gantt(fronts.dated(fronts.staffed_shed()), ax=ax)
    (critical,) = (bars for bars in ax.collections if bars.get_label() == "Critical")
    assert [tuple(path.get_extents().intervalx) for path in critical.get_paths()] == [(0, 3), (6, 9), (9, 9)]
    assert ax.get_xticklabels()[0].get_text() == "25 Mar 2027"
    assert [label.get_text() for label in ax.get_yticklabels()[-2:]] == ["Masons", "Hoist"]
    use, capacity = [patch.get_data() for patch in ax.patches if isinstance(patch, StepPatch)][:2]
    assert use.edges.tolist() == [0, 6, 8, 9]
    mason = (use.baseline - use.values[0]) / 4
    assert (use.baseline - use.values) / mason == pytest.approx([4, 3, 2])
    assert (use.baseline - capacity.values) / mason == pytest.approx([4, 4, 3])
    assert {"Over capacity", "Waits for a crew, not for a link"} <= {text.get_text() for text in ax.get_legend().texts}


@pytest.mark.parametrize("days", [1, 9, 30, 100, 170, 400, 1500, 20_000])
def test_a_date_axis_has_a_few_even_ticks(days):
    ticks = TimeAxis(fronts.CALENDAR).date_ticks(0, days, 8)
    assert min(days, 3) <= len(ticks) <= 9
    gaps = [later - earlier for (earlier, _), (later, _) in pairwise(ticks)]
    assert max(gaps) - min(gaps) <= 3
    place, text = ticks[-1]
    assert f"{fronts.CALENDAR.start + timedelta(place):%b}" in text


def test_each_size_of_a_crew_has_its_fastest_plan(ax, written):
    front = fronts.fitters().with_indirect_cost(30)
    assert table(written(front)["Crew sizes"]) == [
        ["Fitters", "Shortest time (days)", "Time saved", "Cost", "Point", "Least total cost"],
        [2, 13, None, 600, 5, 950],
        [3, 8, 5, 800, 4, 950],
        [4, 6, 2, 950, 2, 940],
        [5, 6, 0, 900, 1, 940],
    ]
    assert "More than 4 save no time." in words(front)
    assert "save no time" not in words(replace(front, status="partial"))
    plot_crew_sizes(front, ax=ax)
    assert [(text.get_text(), text.xy) for text in ax.texts] == [("−5", (3, 8)), ("−2", (4, 6))]


def test_the_front_has_a_line_for_each_size(ax):
    lines = {line.get_label(): line.get_xydata().tolist() for line in plot_front(fronts.fitters(), ax=ax).lines}
    assert lines["Up to 3 Fitters"] == [[8, 800], [13, 600], [15, 500]]
    assert lines["Up to 5 Fitters"] == [[6, 900], [8, 700], [13, 600], [15, 500]]


def test_crew_sizes_need_a_peak_as_an_objective(ax):
    with pytest.raises(MovcspError, match="peak NAME"):
        plot_crew_sizes(fronts.staffed_shed(), ax=ax)
    with pytest.raises(MovcspError, match="Did you mean 'Fitters'"):
        plot_crew_sizes(fronts.fitters(), resource="Fiters", ax=ax)
