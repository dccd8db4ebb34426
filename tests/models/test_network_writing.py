"""Written wcsp and cfn files read back to the same front, here and in toulbar2."""

import json
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from importlib.util import find_spec
from pathlib import Path

import pytest

from movcsp import MovcspError
from movcsp.adapters import CpSat, read_model, read_networks, write_networks
from tests.core.enumeration import true_front
from tests.core.networks import random_network
from tests.text.reading import points, read

CASES = Path(__file__).parents[1] / "cases/text"
AWKWARD = """
var pick[i in 1..4] in 0..1
var size in {"very large", "very, large", "3", "{#}"}
require sum([3, 4, 5, 6][i] * pick[i] for i in 1..4) <= 10
maximize "net gain" = sum([1.5, 2.25, 3, 3.5][i] * pick[i] for i in 1..4) - 7 + (size == "3")
minimize risk = sum(i * pick[i] for i in 1..4) - 0.125 * (size != "3")
"""


def written(model, folder, suffix, count):
    paths = [folder / f"objective{number}.{suffix}" for number in range(count)]
    write_networks(model, *paths)
    return paths


@pytest.mark.parametrize("seed", range(40))
def test_random_networks_read_back_to_their_front(seed, tmp_path):
    count = 1 + seed % 3
    network = random_network(seed, objectives=count, limits=seed % 4 // 2, variables=4, timed=seed % 5 == 0)
    paths = written(network, tmp_path, "cfn" if seed % 2 else "wcsp", count)
    assert points(read_networks(*paths)) == sorted(map(tuple, true_front(network)))


@pytest.mark.parametrize(("name", "suffix", "count"), [("desks", "cfn", 3), ("pi", "wcsp", 2), ("rules", "cfn", 2)])
def test_models_read_back_to_their_front(name, suffix, count, tmp_path):
    model = read_model(CASES / f"{name}.movcsp")
    assert points(read_networks(*written(model, tmp_path, suffix, count))) == points(model)


def test_signs_decimals_limits_and_awkward_names(tmp_path):
    model = read(AWKWARD)
    paths = written(model, tmp_path, "cfn", 2)
    assert json.loads(paths[0].read_text())["variables"]["size"] == ["very_large", "very_large_1", "v3", "v"]
    assert points(read_networks(*paths)) == points(model, solver=CpSat())


def toulbar2_optimum(path):
    if find_spec("pytoulbar2") is None:
        pytest.skip("pytoulbar2 is not installed")
    # A process for each file, since toulbar2 remembers that it maximised.
    script = "import sys, pytoulbar2; peer = pytoulbar2.CFN(); peer.Read(sys.argv[1]); print(peer.Solve()[1])"
    return float(subprocess.run([sys.executable, "-c", script, path], capture_output=True, check=True).stdout)


def test_toulbar2_finds_each_objectives_optimum(tmp_path):
    for model, suffix in [(read(AWKWARD), "cfn"), (read_model(CASES / "pi.movcsp"), "wcsp")]:
        paths = written(model, tmp_path, suffix, 2)
        for path, goal, values in zip(paths, model.objectives, zip(*points(model), strict=True), strict=True):
            assert toulbar2_optimum(path) == (min if goal.sense == "minimize" else max)(values)


@pytest.mark.parametrize(
    ("text", "mustbe", "optimum"),
    [
        ("maximize a = 0.1 * total - 0.5", ">-1.0", 0.1),
        ("minimize a = 0.1 * total - 0.9", "<0.0", -0.9),
        ("maximize a = 0.1 * total - 0.7\nrequire total >= 3", ">-1.0", -0.1),
        ("minimize a = 0.1 * total - 0.9\nrequire total <= 3", "<0.0", -0.9),
    ],
)
def test_no_bound_is_written_between_minus_one_and_zero(text, mustbe, optimum, tmp_path):
    against = "maximize" if "minimize" in text else "minimize"  # so that the front reaches up to the bound
    model = read(f"var x[i in 1..3] in 0..2\nlet total = sum(x[i] for i in 1..3)\n{text}\n{against} b = total + 2")
    paths = written(model, tmp_path, "cfn", 2)
    assert json.loads(paths[0].read_text())["problem"]["mustbe"] == mustbe
    assert points(read_networks(*paths)) == points(model)
    assert toulbar2_optimum(paths[0]) == optimum


@pytest.mark.parametrize("seed", range(20))
def test_a_bound_that_forbids_still_does_when_it_is_moved(seed, tmp_path):
    network = random_network(seed, objectives=2, limits=0, variables=4, timed=False)
    moved = [part._replace(unit=Fraction(1), offset=-part.top - Fraction(1, 2)) for part in network.components]
    network = replace(network, components=tuple(moved))
    expected = [tuple(part.offset + cost for part, cost in zip(moved, row, strict=True)) for row in true_front(network)]
    assert points(read_networks(*written(network, tmp_path, "cfn", 2))) == sorted(expected)


@pytest.mark.parametrize(
    ("text", "names", "words"),
    [
        ("minimize a = x\nmaximize b = x", ["a.wcsp", "b.wcsp"], "Write a .cfn file"),
        ("minimize a = x / 2", ["a.wcsp"], "Write a .cfn file"),
        ("minimize a = x - 5", ["a.wcsp"], "Write a .cfn file"),
        ("minimize a = x / 3", ["a.cfn"], "Multiply it by 3"),
        ("minimize a = x\nminimize b = x", ["a.cfn"], "each of: a, b"),
        ("minimize a = x\nminimize b = x", ["a.cfn", "a.cfn"], "a file of its own"),
        ("minimize a = x", ["a.json"], "End it in .wcsp or .cfn"),
        ("task A: (9001, 1) | (1, 5)\ntask B after A: (9001, 1) | (2, 5)", ["a.cfn", "b.cfn"], "more than 5,000,000"),
    ],
)
def test_what_cannot_be_held_is_refused_and_nothing_is_written(text, names, words, tmp_path):
    with pytest.raises(MovcspError, match=words):
        write_networks(read(f"var x in 1..3\n{text}"), *(tmp_path / name for name in names))
    assert not list(tmp_path.iterdir())


def test_an_input_is_not_written_over(tmp_path):
    [path] = written(read("var x in 1..3\nminimize a = x"), tmp_path, "wcsp", 1)
    with pytest.raises(MovcspError, match="input"):
        write_networks(read_networks(path), path)
