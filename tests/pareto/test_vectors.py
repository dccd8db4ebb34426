import numpy as np
import pytest

from movcsp import MovcspError
from movcsp.pareto.vectors import covered, non_dominated
from movcsp.vectors import closure, dominates, lcv, ominus, oplus, set_dominates, ucv

TOP = (4, 400)


def test_one_component_at_its_top_makes_the_vector_top():
    assert oplus((1, 100), (2, 299), TOP) == (3, 399)
    assert oplus((1, 100), (3, 0), TOP) == oplus((0, 1), (0, 399), TOP) == TOP


def test_subtraction_undoes_addition_but_leaves_top():
    assert ominus((3, 399), (2, 299), TOP) == (1, 100)
    assert ominus(TOP, (1, 1), TOP) == ominus((4, 0), (1, 0), TOP) == TOP
    with pytest.raises(MovcspError, match="cannot be taken"):
        ominus((1, 100), (2, 0), TOP)


def test_dominance_is_strict():
    assert dominates((1, 2), (1, 3))
    assert not dominates((1, 2), [1, 2])
    assert not dominates((1, 3), (2, 2))
    assert set_dominates([(1, 3), (3, 1)], [(2, 3), (3, 2)])
    assert not set_dominates([(1, 3), (3, 1)], [(2, 3), (3, 1)])
    assert set_dominates([], []) and not set_dominates([], [(1, 1)])


def test_lower_and_upper_cost_vectors():
    assert lcv([(1, 300), (2, 200)]) == (1, 200)
    assert ucv([(1, 300), (2, 200)]) == (2, 300)


@pytest.mark.parametrize("objectives", [1, 2, 3, 4])
@pytest.mark.parametrize(("count", "largest"), [(0, 1), (1, 5), (40, 4), (2200, 60)])
def test_closure_and_cover_follow_their_definitions(objectives, count, largest):
    rng = np.random.default_rng(count + objectives)
    rows = rng.integers(0, largest, (count, objectives))
    rows[:, -1] = rng.integers(0, 3, count) - rows[:, :-1].sum(axis=1)
    at_or_below = (rows[:, None] <= rows[None]).all(axis=2)
    dominated = (at_or_below & ~at_or_below.T).any(axis=0)

    assert sorted(non_dominated(rows, keep_ties=True)) == np.flatnonzero(~dominated).tolist()
    assert list(map(tuple, closure(rows))) == sorted(set(map(tuple, rows[~dominated])))
    assert (covered(rows, rows, strictly=True) == dominated).all()
    assert (covered(rows, rows[::2]) == at_or_below[::2].any(axis=0)).all()
