from movcsp.dsl import Model, all_different
from tests.dsl.generators import random_model
from tests.dsl.oracle import enumerate_front
from tests.dsl.samples import paper_project


def reason(model, **settings):
    front = model.solve(**settings)
    assert front.status == "infeasible" and len(front) == 0
    return front.reason


def test_an_impossible_deadline_names_the_shortest_time_and_its_chain():
    project = paper_project(time_unit="days")
    project.require(project["B"].option == 1)
    project.require(project["E"].option == 3)
    project.require(project.total("cost") <= 10_000)
    project.require(project.makespan <= 5, where="the contract")
    assert reason(project) == (
        "The deadline of 5 days cannot be met: the shortest time under the other requirements is 10 days, "
        "along A → D → F. It comes from the contract."
    )


def test_the_chain_passes_through_a_shared_crew():
    project = paper_project(horizon=11)
    project.no_overlap("B", "D", where="the crane")
    text = reason(project)
    assert "is 12, along A → B → D → F." in text and "the crane" in text and "(horizon)" in text


def test_an_impossible_budget_names_the_least_cost():
    project = paper_project(sequential=True)
    project.require(project.total("cost") <= 699.5, where="the bank")
    assert reason(project) == "The budget of 699.5 cannot be met: the least cost is 700. It comes from the bank."


def test_a_deadline_and_a_budget_are_each_measured_under_the_other():
    project = paper_project()
    project.require([project.makespan <= 12, project.total("cost") <= 1600])
    text = reason(project)
    assert "shortest time under the other requirements is 14" in text
    assert "least cost under the other requirements is 2680" in text


def test_a_lower_limit_names_the_most_that_can_be_had():
    model = Model()
    model.require(sum(model.vars("x", 3, range(3))) >= 7, where="demand")
    model.minimize("nothing", 0)
    assert "The limit of 7 on the quantity at demand cannot be met: the most that it can be is 6." in reason(model)


def test_only_the_requirements_in_conflict_are_named():
    model = Model()
    x = model.vars("x", 40, range(3))
    for place in range(39):
        model.require(x[place] + x[place + 1] <= 3, where=f"harmless {place}")
    model.require(all_different(x[0], x[10], x[20]), where="apart")
    model.require(x[0] == x[20], where="together")
    model.minimize("total", sum(x))
    assert reason(model) == "2 requirements cannot be met together: apart; together."


def test_conflicts_are_minimal():
    checked = 0
    for seed in range(80):
        original = random_model(seed)
        if enumerate_front(original):
            continue
        goal = original.objectives[0]
        named = [item._replace(where=f"<{place}>") for place, item in enumerate(original.requirements)]
        text = reason(original._variant(named, goal))
        conflict = [item for item in named if item.where in text]
        assert not enumerate_front(original._variant(conflict, goal))
        for dropped in conflict:
            assert enumerate_front(original._variant([item for item in conflict if item is not dropped], goal))
        checked += 1
    assert checked > 10
