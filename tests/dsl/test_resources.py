"""`peak` as users meet it: its wording, bad input, schedules, resuming and files."""

import pickle
from fractions import Fraction

import pytest

from movcsp import Front, MovcspError
from movcsp.adapters import CpSat, compare, read_networks, write_networks
from movcsp.dsl import Project, lookup
from movcsp.dsl.compiler.inspection import describe
from tests.text.reading import faults, points, read

WALLS = [{"duration": 5, "cost": 100, "Masons": 2}, {"duration": 3, "cost": 180, "Masons": 4}]
TEXT = "task a: (5, 100, Masons = 2) | (3, 180, Masons = 4)\ntask b: (5, 100, Masons = 2) | (3, 180, Masons = 4)\n"


def walls(capacity=None, options=WALLS, **settings):
    project = Project(**settings)
    for name in "ab":
        project.task(name, options, where=f"row {name}")
    if capacity is not None:
        project.require(project.peak("Masons") <= capacity, where="the capacity")
    return project


def test_a_peak_objective_follows_time_and_cost():
    project = walls()
    project.minimize("crew", project.peak("Masons"))
    front = project.solve()
    assert sorted(point.values for point in front) == [(3, 360, 8), (5, 200, 4), (10, 200, 2)]
    assert [(each.name, each.steps, each.objective) for each in front.resources] == [("Masons", (), 2)]


def test_text_and_python_state_the_same_model():
    project = walls(4)
    project.require(project.peak("Masons", since=1, until=2.5) <= 2)
    model = read(TEXT + 'require peak(Masons) <= 4\nrequire peak("Masons", since = 1, until = 2.5) <= 2')
    assert points(model) == points(project) == [(Fraction(15, 2), 200)]
    assert project.solve().resources[0].steps == ((0, 4), (1, 2), (2.5, 4))


def test_a_window_of_days_includes_both_and_follows_the_start_date():
    project = walls(8, start_date="2027-03-15")
    project.require(project.peak("Masons", since="2027-03-17", until="2027-03-18") <= 0)
    project.require(project.peak("Masons", since="2027-03-20", until="2027-03-21") <= 0)  # a weekend
    assert points(project) == [(7, 360), (9, 200)]
    project.start_date = "2027-03-12"
    assert points(project) == [(3, 360), (10, 200)]
    with pytest.raises(MovcspError, match="no moment from 2027-03-18 up to 2027-03-17"):
        project.peak("Masons", since="2027-03-18", until="2027-03-17")
    with pytest.raises(MovcspError, match="no start date"):
        walls().peak("Masons", since="2027-03-18")


def test_a_date_without_quotes_is_not_taken_for_a_subtraction():
    [problem] = faults(TEXT + "require peak(Masons, until = 2027-03-17) <= 2")
    assert 'Write "2027-03-17".' in problem.remedy


def test_a_model_may_still_use_peak_as_a_name():
    assert points(read("function peak(x) = x + 1\nvar y in 1..3\nminimize it = peak(y)")) == [(2,)]
    assert points(read("var peak in 2..3\nminimize peak = peak")) == [(2,)]
    assert points(read(TEXT + "param peak = 2\nrequire peak(Masons) <= peak")) == [(10, 200)]


def test_an_option_that_needs_too_much_is_left_out_with_a_note():
    front = walls(3).solve()
    assert [point.values for point in front] == [(10, 200)]
    assert "Option 2 of task 'a' is left out: it needs 4 Masons, and the capacity is 3." in front.notes


@pytest.mark.parametrize("settings", [{}, {"solver": CpSat()}])
@pytest.mark.parametrize("sequential", [False, True])
def test_a_task_with_no_option_left_is_the_reason(settings, sequential):
    front = walls(1.5, sequential=sequential).solve(**settings)
    assert front.status == "infeasible"
    assert "Task 'a' has no option left: option 1 needs 2 Masons, and the capacity is 1.5; option 2" in front.reason


def test_a_deadline_that_the_crew_cannot_meet_is_measured_from_both_sides():
    project = walls(4)
    project.require(project.makespan <= 4)
    reason = project.solve().reason
    assert "The limit of 4 on peak(Masons) cannot be met: the least that it can be under the other" in reason
    assert "is 8." in reason and "the shortest time under the other requirements is 5" in reason


def test_an_unknown_resource_and_a_negative_use_are_refused_where_they_stand():
    project = walls()
    project.require(project.peak("Mason") <= 3, where="line 9")
    with pytest.raises(MovcspError, match=r"line 9.*No task uses a resource 'Mason'.*Masons"):
        project.solve()
    with pytest.raises(MovcspError, match=r"row a.*Option 1 of task 'a' uses -2 Masons"):
        walls(3, [{"duration": 1, "Masons": -2}]).solve()
    [problem] = faults(TEXT + "require peak(Mason) <= 3")
    assert problem.where.startswith("m.movcsp:3:14") and "Masons" in problem.remedy


def test_a_misspelt_use_gets_a_note():
    front = walls(4, [WALLS[0], {"duration": 3, "cost": 180, "Mason": 4}]).solve()
    assert any("Only some options of task 'a'" in note and "'Masons'" in note for note in front.notes)


@pytest.mark.parametrize(
    "state",
    [
        lambda project, peak: project.require(peak >= 3),
        lambda project, peak: project.require(peak == 4),
        lambda project, peak: project.maximize("crew", peak),
        lambda project, peak: project.minimize("pay", lookup(list(range(9)), peak)),
        lambda project, peak: project.minimize("gangs", peak // 2),
    ],
)
def test_a_peak_that_may_be_better_higher_is_refused_with_a_remedy(state):
    project = walls()
    with pytest.raises(MovcspError, match="variable for the crew that is hired"):
        state(project, project.peak("Masons"))
        project.solve()


def test_an_empty_window_and_uses_that_are_too_fine_are_refused():
    with pytest.raises(MovcspError, match="no moment from 3 up to 3"):
        walls().peak("Masons", since=3, until=3)
    with pytest.raises(MovcspError, match="too fine"):
        walls(1, [{"duration": 1, "Masons": 1e-20}, {"duration": 1, "Masons": 1}]).solve()


def test_slack_stops_where_the_crew_is_needed_and_a_wait_names_it():
    project = Project()
    for name, days, after in (("dig", 2, None), ("survey", 4, None), ("pour", 3, "survey"), ("fence", 3, None)):
        project.task(name, [{"duration": days, "Crew": int(name != "survey")}], after=after)
    project.task("paperwork", [(10, 0)])
    project.require(project.peak("Crew") <= 1)
    project.require((project["dig"].start <= 5) & (project["pour"].start <= 4))
    dig, _, pour, fence, _ = project.solve()[0].schedule
    assert (dig.start, dig.slack, dig.waits_for) == (0, 2, ())
    assert (pour.start, pour.waits_for) == (4, ())
    assert (fence.start, fence.slack, fence.waits_for, fence.uses) == (7, 0, ("Crew",), {"Crew": 1})


def test_capacities_that_are_only_shown_delay_nothing():
    project = walls()
    project.unenforced_capacities["Masons"] = [(0, 2)]
    front = project.solve()
    assert [point.values for point in front] == [(3, 360), (5, 200)]
    assert front.resources[0][:3] == ("Masons", ((0, 2),), False)
    assert front[0].schedule[0].uses == {"Masons": 4} and front[0][project.peak("Masons")] == 8


def test_a_front_resumes_on_its_own_model_and_is_levelled_for_another(tmp_path):
    walls(8).solve().save(tmp_path / "front.json")
    roomy = Front.load(tmp_path / "front.json")
    assert walls(8).solve(start=roomy, time_limit=0).status == "complete"
    other_uses = walls(8, [WALLS[0], WALLS[1] | {"Masons": 5}])
    for project in (walls(4), other_uses):
        assert project.solve().fingerprint != roomy.fingerprint
        assert [point.values for point in project.solve(start=roomy)] == [(5, 200)]
    head_start = walls(2).solve(start=roomy, time_limit=0)
    assert [point.values for point in head_start] == [(10, 200)]


def test_a_peak_counts_later_tasks_in_copies_too():
    project = walls(2)
    for twin in (project.copy(), pickle.loads(pickle.dumps(project))):
        twin.task("c", WALLS)
        [point] = twin.solve()
        assert point.values == (15, 300)
    assert project.copy().solve()[0][project.peak("Masons")] == 2


def test_compare_and_inspect_cover_resources():
    project = walls(6)
    project.minimize("crew", project.peak("Masons"))
    assert compare(project, workers=1).agree and compare(project.compile(), workers=1).agree
    assert ("Resources", "Masons") in describe(project).rows()


@pytest.mark.parametrize("suffix", ["wcsp", "cfn"])
def test_written_networks_keep_the_capacities(tmp_path, suffix):
    project = walls(3, [{"duration": 2, "cost": 1, "Masons": 2}, {"duration": 1, "cost": 5, "Masons": 3}])
    paths = [tmp_path / f"{name}.{suffix}" for name in ("time", "cost")]
    write_networks(project, *paths)
    assert points(read_networks(*paths)) == points(project) == [(2, 10), (3, 6), (4, 2)]
