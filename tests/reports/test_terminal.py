from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import pytest

from movcsp.adapters.reports.fixed_width import display_width
from movcsp.adapters.reports.tables import cost_slopes
from movcsp.adapters.reports.terminal import front_text
from movcsp.adapters.reports.wording import number, percent
from tests.reports import fronts


def rows_of(text):
    return [line.split() for line in text.split("\n\n")[0].splitlines()[2:]]


def test_each_point_has_the_price_of_its_step_and_what_changes():
    assert front_text(fronts.shed()).splitlines()[:6] == [
        "Point  Time (days)  Cost (€)  Cost per day saved  How it is saved",
        "-----  -----------  --------  ------------------  --------------------------------",
        "    1            6     2,200                  75  A Dig (5 -> 3)",
        "    2            8     2,050                 850  B Walls (6 -> 3), A Dig (3 -> 5)",
        "    3            9     1,200                  75  A Dig (5 -> 3)",
        "    4           11     1,050",
    ]


def test_tied_solutions_share_the_price_of_their_step():
    shed = fronts.shed()
    tied = replace(shed, points=(shed[0], shed[0], shed[3], shed[3]))
    assert cost_slopes(tied) == [230, 230, None, None]
    assert "2 points (4 solutions)" in front_text(tied)


def test_the_recommended_point_is_marked_and_shown_in_full():
    text = " ".join(front_text(fronts.shed().with_indirect_cost(200, due=8, penalty=50)).split())
    assert "* 3 9 1,200 75 3,050" in text
    assert "an indirect cost of €200 per day and a penalty of €50 per day over 8 days" in text
    assert "C Wiring 1 3 5 2 4 50" in text


def test_a_long_front_keeps_its_ends_and_the_recommended_point():
    front = fronts.chains(30, 200).with_indirect_cost(900)
    text = front_text(front)
    shown = [int(row[row[0] == "*"]) for row in rows_of(text)]
    assert len(shown) < 30
    assert {1, 200, front.recommended + 1} <= set(shown)
    assert f"Showing {len(shown)} of 200" in text


def test_a_shortened_table_prices_the_steps_between_the_rows_that_it_shows():
    rows = [[float(cell.replace(",", "")) for cell in row[:4]] for row in rows_of(front_text(fronts.chains(30, 200)))]
    for (_, short, dear, cost_slope), (_, long, cheap, *_) in pairwise(rows):
        assert cost_slope == pytest.approx((dear - cheap) / (long - short), abs=0.005)


@pytest.mark.parametrize("width", [60, 80, 100])
@pytest.mark.parametrize("stem", ["Task", "地基" * 40])
def test_details_give_way_to_the_width(width, stem):
    front = fronts.chains(90, 30, names=[f"{stem} {index}" for index in range(90)])
    assert max(map(display_width, front_text(front, width=width).splitlines())) <= width


def test_a_partial_front_says_what_is_proved():
    text = front_text(fronts.partial_shed())
    assert [row[3:5] if len(row) == 5 else row[4:6] for row in rows_of(text)] == [
        ["yes", "0"],
        ["no", "100"],
        ["yes", "0"],
    ]
    assert "Partial front: 3 points, 2 proven optimal. The gap is at most 46.67%." in text
    assert "Interrupted" in front_text(replace(fronts.partial_shed(), interrupted=True))


@pytest.mark.parametrize("kind", ["partial", "one objective, partial", "one point", "infeasible", "nothing found"])
def test_only_a_whole_proved_front_is_called_complete(kind):
    assert "Complete front" not in front_text(fronts.KINDS[kind]())


def test_a_model_without_tasks_shows_its_values():
    assert rows_of(front_text(fronts.desks()))[2] == ["3", "34.75", "4", "0.3333", "room=2,", "lease=long"]
    assert "x=1  y=on" in front_text(fronts.optimum())


def test_names_neither_steer_the_terminal_nor_break_the_columns():
    front = fronts.awkward()
    schedule = front_text(front, point=front[0]).split("\n\n")[-1].splitlines()
    assert "\x1b" not in "".join(schedule)
    assert any(line.startswith(r"\x1b[2Jred") for line in schedule)
    assert {display_width(line.removesuffix("  yes")) for line in schedule[2:]} == {schedule[0].index("  Critical")}


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (2**62 + 1, "4,611,686,018,427,387,905"),
        (Fraction(-1, 2), "-0.5"),
        (Fraction(1, 10**9), "0.000000001"),
        (Fraction(2, 3), "0.6667"),
        (Fraction(1, 300_000), "0.000003333"),
    ],
)
def test_numbers_are_exact_unless_their_decimals_never_end(value, text):
    assert number(value) == text


def test_a_gap_is_never_rounded_down():
    assert [percent(share) for share in (1e-9, 0.005, 0.012341)] == ["0.01%", "0.5%", "1.24%"]
