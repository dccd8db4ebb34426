from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import pytest
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.text import Text

from movcsp import MovcspError
from movcsp.adapters import plot_front, plot_fronts, plot_gantt, plot_parallel, plot_total_cost, write_report
from movcsp.adapters.reports.plots.style import finish
from movcsp.adapters.reports.staircases import outlines
from movcsp.front import Objective
from tests.reports import fronts


@pytest.fixture
def ax():
    return Figure().add_subplot()


def drawn(ax):
    return {line.get_label(): line.get_xydata().tolist() for line in ax.lines}


def test_the_front_shows_which_points_are_proven(ax):
    assert plot_front(fronts.partial_shed(), ax=ax) is ax
    assert drawn(ax)["Proven optimal"] == [[6, 2200], [11, 1050]]
    assert drawn(ax)["Not proven"] == [[9, 1200]]
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Time (days)", "Cost (€)")
    assert "46.67%" in ax.get_title("left")


@pytest.mark.parametrize("sign", [1, -1])
def test_the_band_covers_just_what_is_neither_beaten_nor_ruled_out(sign):
    front = fronts.partial_shed()
    found, bound = [point.values for point in front], [(5, 2500), (7, 1500), (9, 1100), (12, 900)]
    front = replace(
        front,
        objectives=(front.objectives[0], Objective("y", "minimize" if sign == 1 else "maximize")),
        points=tuple(fronts.point((x, sign * y), {}) for x, y in found),
        bound=tuple((x, sign * y) for x, y in bound),
    )
    band = Path(outlines(front).band)
    for x in (time + 0.5 for time in range(4, 12)):
        for y in range(825, 2500, 50):
            is_open = any(a <= x and b <= y for a, b in bound) and not any(a <= x and b <= y for a, b in found)
            assert band.contains_point((x, sign * y)) == is_open


def test_a_complete_or_filtered_front_has_no_band():
    assert not outlines(fronts.shed()).bound
    assert not outlines(fronts.partial_shed()[:2]).bound


def test_any_two_objectives_can_be_chosen_and_the_third_is_the_colour(ax):
    plot_front(fronts.desks(), x="contact", y="rent", ax=ax)
    assert ax.collections[0].get_offsets().tolist() == [[2, 15], [5, 17.5], [4, 34.75]]
    assert ax.collections[0].get_array().tolist() == [9, 9, 1 / 3]


def test_the_total_cost_curve_marks_its_least_point(ax):
    plot_total_cost(fronts.shed().with_indirect_cost(200), ax=ax)
    assert drawn(ax)["Proven optimal"] == [[6, 3400], [8, 3650], [9, 3000], [11, 3250]]
    assert drawn(ax)["Recommended"] == [[9, 3000]]


def test_the_gantt_chart_has_bars_slack_and_the_time_saved(ax):
    front = fronts.shed()
    plot_gantt(front, point=front[2], ax=ax)
    spans = {
        bars.get_label(): [(path.get_extents().x0, path.get_extents().x1) for path in bars.get_paths()]
        for bars in ax.collections
    }
    assert spans == {"Critical": [(0, 3), (3, 9), (9, 9)], "Not critical": [(3, 5)], "Slack": [(5, 9)]}
    assert [label.get_text() for label in ax.get_yticklabels()] == ["A Dig", "B Walls", "C Wiring", "D Done"]
    assert [(text.get_text(), text.xy) for text in ax.texts] == [("−2", (3, 0))]


def test_parallel_coordinates_put_the_best_at_the_top(ax):
    plot_parallel(fronts.desks(), ax=ax)
    assert [line[:, 1].tolist() for line in ax.collections[0].get_segments()][::2] == [[1, 0, 0], [0, 2 / 3, 1]]


def test_two_fronts_are_overlaid(ax):
    plot_fronts({"_native": fronts.shed(), "CP-SAT": fronts.shed()[:1]}, ax=ax)
    assert list(drawn(ax).values()) == [[[6, 2200], [8, 2050], [9, 1200], [11, 1050]], [[6, 2200]]]
    assert [text.get_text().strip() for text in ax.get_legend().texts] == ["_native: 4 points", "CP-SAT: 1 point"]


def test_without_axes_a_plot_makes_its_own_figure_and_changes_no_settings():
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    before = dict(matplotlib.rcParams)
    figure = plot_gantt(fronts.shed()).figure
    assert pyplot.fignum_exists(figure.number)
    assert dict(matplotlib.rcParams) == before
    pyplot.close(figure)


@pytest.mark.parametrize("title", ["House", "房屋"])
def test_a_title_never_asks_a_fallback_font_for_bold(title, ax):
    drawn = [text for text in finish(ax, title).findobj(Text) if text.get_text() == title]
    assert [text.get_fontweight() == "bold" for text in drawn] == [
        text.get_family() == ["DejaVu Sans"] for text in drawn
    ]
    assert [text.get_fontweight() == "bold" for text in drawn] == [title.isascii()]


def test_names_are_drawn_as_they_are_written(tmp_path):
    write_report(fronts.awkward().with_indirect_cost(1), tmp_path / "front.svg")
    texts = {node.text for node in ElementTree.parse(tmp_path / "front.svg").findall(".//{*}text")}
    assert {name.replace("\x1b", r"\x1b") for name in fronts.AWKWARD_NAMES} | {"=$y$<u> (max)"} <= texts


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (lambda ax: plot_front(fronts.desks(), x="rnt", ax=ax), "Did you mean 'rent'"),
        (lambda ax: plot_total_cost(fronts.shed(), ax=ax), "with_indirect_cost"),
        (lambda ax: plot_gantt(fronts.desks(), ax=ax), "no schedule"),
        (lambda ax: plot_fronts({"a": fronts.shed(), "b": fronts.desks()}, ax=ax), "same objectives"),
    ],
)
def test_a_plot_that_does_not_suit_the_front_is_refused(draw, cause, ax):
    with pytest.raises(MovcspError, match=cause):
        draw(ax)
