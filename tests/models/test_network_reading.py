"""wcsp and cfn files, against enumeration of what they list."""

import gzip
import json
import lzma
import math
import random
import re
from fractions import Fraction
from itertools import product

import pytest

from movcsp import MovcspError
from movcsp.adapters import CpSat, read_networks
from movcsp.dsl.expressions.tables import Tuples
from tests.text.reading import points

WCSP = "demo 3 3 4 20\n2 3 3\n0 2 0\n1 0 1 1\n1 4\n-2 0 1 5 2\n0 0 20\n1 2 0\n2 0 2 5 -1\n"
CFN = """# no quotes, and either bracket
{ problem { name demo mustbe <9.50 }
  variables [ a [lo hi] "b" 3, c: {lo, hi} ]
  functions {
    f { scope [c 1] costs g }
    g { costs [lo 0 -1.25, 1 2 inf] defaultcost 2 scope {a b} }
    { scope [0 c] costs [inf 0.5 1 "3"] }
    k { scope [] costs [-0.01] } } }
"""


@pytest.fixture
def read(tmp_path):
    def read(**texts):
        paths = [tmp_path / name.replace("_", ".") for name in texts]
        for path, text in zip(paths, texts.values(), strict=True):
            path.write_text(text, encoding="utf-8")
        return read_networks(*paths)

    return read


def test_wcsp_with_a_constant_and_a_shared_table(read):
    [point] = read(a_wcsp=WCSP).solve()
    assert (point.values, point.assignment) == ((6,), {"x0": 1, "x1": 2, "x2": 2})


@pytest.mark.parametrize(("scope", "toulbar2_optimum"), [("0 1 2", 14), ("0 1 2 3", 8)])
def test_a_table_reused_with_another_default_is_read_as_toulbar2_reads_it(read, scope, toulbar2_optimum):
    arity = len(scope.split())
    text = f"p 4 2 2 100 2 2 2 2 -{arity} {scope} 7 1 {'0 ' * arity} 9 {arity} {scope} 1 -1"
    assert points(read(a_wcsp=text)) == [(toulbar2_optimum,)]


def test_cfn_in_its_loosest_spelling(read):
    [point] = read(a_cfn=CFN).solve()
    assert (point.values, point.assignment) == ((Fraction("1.24"),), {"a": "lo", "b": 0, "c": "hi"})


UNTAGGED = """{ {demo <9.50} [a [lo hi] b 3 c [lo hi]]
  { f {[c 1] g} g {[a b] 2 [lo 0 -1.25, 1 2 inf]} {[0 c] [inf 0.5 1 3]} k {[] [-0.01]} {[b] inf [0 0]} } }"""


@pytest.mark.parametrize(
    "text",
    [
        UNTAGGED,
        UNTAGGED[:-1],
        CFN.rstrip()[:-1],
        CFN.replace("\n", ' // a "comment } 7\n'),
        CFN.replace("inf 0.5", "inf//9\n0.5").replace("demo", '"a//b"').replace(" k ", " k/2 "),
    ],
    ids=["no tags", "no tags or last brace", "no last brace", "comments", "slashes"],
)
def test_other_spellings_of_cfn_give_the_same(read, text):
    [point] = read(a_cfn=text).solve()
    assert (point.values, point.assignment) == ((Fraction("1.24"),), {"a": "lo", "b": 0, "c": "hi"})


@pytest.mark.parametrize(("suffix", "pack"), [("gz", gzip.compress), ("XZ", lzma.compress)])
@pytest.mark.parametrize(("name", "text", "optimum"), [("a.wcsp", WCSP, 6), ("a.cfn", CFN, 1.24)], ids=["wcsp", "cfn"])
def test_packed_files(tmp_path, monkeypatch, suffix, pack, name, text, optimum):
    path, packed = tmp_path / f"{name}.{suffix}", pack(text.encode())
    path.write_bytes(packed)
    model = read_networks(path)
    assert (model.objectives[0].name, points(model)) == ("a", [(Fraction(str(optimum)),)])

    for damaged in [packed[:-9], packed[:30] + bytes(9) + packed[39:], text.encode()]:
        path.write_bytes(damaged)
        with pytest.raises(MovcspError, match="cannot be unpacked"):
            read_networks(path)

    monkeypatch.setattr("movcsp.adapters.models.networks.MAX_FILE_BYTES", 10**6)
    path.write_bytes(pack(text.encode() + b" " * 10**6))
    with pytest.raises(MovcspError, match="Unpacked, the file is larger than the limit of 1 MB"):
        read_networks(path)


def one_variable(mustbe, costs):
    return f"{{problem {{mustbe {mustbe}}} variables [{len(costs.split())}] functions [{{scope [0] costs [{costs}]}}]}}"


@pytest.mark.parametrize(
    ("mustbe", "costs", "front"),
    [
        ("<1.5", "1.5 2", []),
        ("<1.6", "1.5 2", ["1.5"]),
        (">-0.5", "-0.5 inf -inf", []),
        (">-0.6", "-0.5 inf -inf", ["-0.5"]),
        ("<100.000000000000000", "1.000000000000001 1.000000000000002", ["1.000000000000001"]),
        ("<99999999999999999999999", "9007199254740993 99999999999999999999999", ["9007199254740993"]),
        ("<1.000", "25e-3 1", ["0.025"]),
    ],
)
def test_bounds_are_strict_and_costs_exact(read, mustbe, costs, front):
    model = read(a_cfn=one_variable(mustbe, costs))
    assert (points(model), model.notes) == ([(Fraction(value),) for value in front], [])


def test_digits_beyond_the_bounds_are_cut_with_a_note(read):
    model = read(a_cfn=one_variable("<9.0", "-1.29 3"))
    assert points(model) == [(Fraction("-1.2"),)]
    assert "-1.29" in model.notes[0]


def random_file(chance, sizes):
    """The suffix, the text, the sign that makes it minimise, and an assignment's cost (None if forbidden)."""
    is_cfn = chance.random() < 0.6
    sign, scale = (chance.choice([1, -1]), chance.choice([1, 100])) if is_cfn else (1, 1)
    bound = chance.randint(8, 40)

    def cost():
        return (math.inf if is_cfn else bound) if chance.random() < 0.06 else chance.randint(-5 * is_cfn, 9)

    def written(units):
        return "inf" if units == math.inf else f"{sign * units / scale:.{len(str(scale)) - 1}f}"

    tables, functions = [], []
    for _ in range(chance.randint(1, 5)):
        scope = chance.sample(range(len(sizes)), chance.randint(0, len(sizes)))
        cells = list(product(*(range(sizes[variable]) for variable in scope)))
        is_dense, default = is_cfn and chance.random() < 0.5, cost()
        listed = {row: cost() for row in (cells if is_dense else chance.sample(cells, chance.randint(0, len(cells))))}
        tables.append((scope, listed, default))
        flat = [item for row, units in listed.items() for item in (*(() if is_dense else row), written(units))]
        fields = {"scope": scope, "costs": flat} | ({} if is_dense else {"defaultcost": written(default)})
        functions.append(fields if is_cfn else [len(scope), *scope, default, len(listed), *flat])

    def total(values):
        units = sum(listed.get(tuple(values[x] for x in scope), default) for scope, listed, default in tables)
        return Fraction(units, scale) if units < bound else None

    if not is_cfn:
        rows = [["p", len(sizes), max(sizes), len(functions), bound], sizes, *functions]
        return "wcsp", "\n".join(" ".join(map(str, row)) for row in rows), sign, total
    problem = {"name": "p", "mustbe": ("<" if sign > 0 else ">") + written(bound)}
    return "cfn", json.dumps({"problem": problem, "variables": sizes, "functions": functions}), sign, total


@pytest.mark.parametrize("seed", range(60))
def test_random_files_give_the_enumerated_front(read, seed, monkeypatch):
    if seed % 2:  # keep every listed table as a list
        monkeypatch.setattr("movcsp.adapters.models.network_to_model.MAX_FILLED_CELLS", 0)
    chance = random.Random(seed)
    sizes = [chance.randint(1, 3) for _ in range(4)]
    files = [random_file(chance, sizes) for _ in range(chance.randint(1, 3))]
    vectors = {tuple(total(values) for *_, total in files) for values in product(*map(range, sizes))}
    vectors = {vector for vector in vectors if None not in vector}
    best = [v for v in vectors if not any(u != v and all(map(lambda a, b: a <= b, u, v)) for u in vectors)]
    front = sorted(tuple(file[2] * value for file, value in zip(files, vector, strict=True)) for vector in best)
    model = read(**{f"f{number}_{file[0]}": file[1] for number, file in enumerate(files)})
    assert points(model) == points(model, solver=CpSat()) == front


def test_a_wide_table_stays_a_list(read):
    scope = " ".join(map(str, range(40)))
    model = read(a_wcsp=f"wide 40 10 1 100\n{'10 ' * 40}\n40 {scope} 100 2\n{'3 ' * 40} 7\n{'4 ' * 40} 5\n")
    assert type(model.requirements[0].condition) is Tuples
    assert points(model) == [(5,)]


def test_files_are_matched_by_name_or_else_by_position(read):
    def named(variables):
        return f"{{problem {{mustbe <9}} variables {{{variables}}} functions [{{scope [0] costs [0 1]}}]}}"

    model = read(w_wcsp="p 2 2 1 9 2 2 1 1 0 1 0 1", a_cfn=named("p [u v] q 2"), b_cfn=named("q 2 p [u v]"))
    assert [goal.name for goal in model.objectives] == ["w", "a", "b"]
    assert [(point.values, point.assignment) for point in model.solve()] == [
        ((0, 0, 1), {"p": "u", "q": 1}),
        ((1, 0, 0), {"p": "u", "q": 0}),
    ]
    for other, words in [("p [v u] q 2", "values of 'p'"), ("p 2 r 2", "'r' is not in"), ("p 2", "1 variables here")]:
        with pytest.raises(MovcspError, match=words):
            read(a_cfn=named("p [u v] q 2"), b_cfn=named(other))


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a_wcsp", "", "ends before the problem's name"),
        ("a_wcsp", "p 2 2 1 9\n2 2\n2 0 1 -1 salldiff var 1", "a.wcsp:3: The global cost function 'salldiff'"),
        ("a_wcsp", "p 2 2 0 9\n2 -5", "'x1' is an interval variable"),
        ("a_wcsp", "p 1 2 1 9\n2\n1 0 0 9000000000000\n0 1", "after 2 of 18,000,000,000,000 numbers"),
        ("a_wcsp", "p 9000000000 2 1 9\n2", "ends inside the domain sizes"),
        ("a_wcsp", "p 1 2 9000000000 9\n2", "ends before function 1"),
        ("a_wcsp", "p 2 999 200 9 999 999 -2 0 1 1 0 " + "2 0 1 1 -1 " * 199, "limit of 100,000,000 costs"),
        ("a_wcsp", "p 1 2 0 9\n9000000000", "pass the limit of 2,000,000"),
        ("a_wcsp", f"p 1 2 1 {10**30}\n2\n1 0 0 1\n0 {10**20}", "more than the limit"),
        ("a_wcsp", "p 1 2 1 9\n2\n1 0 0 1\n0 1.5", "a.wcsp:4: Expected a whole number"),
        ("a_wcsp", "p 1 2 1 9\n2\n1 0 0 1\n2 1", "holds the value 2"),
        ("a_wcsp", "p 1 2 1 9\n2\n1 -1 0 0", "no variable -1"),
        ("a_wcsp", "p 1 2 1 9\n2\n2 0 0 0 0", "a variable twice"),
        ("a_wcsp", "p 1 2 1 9\n2\n1 0 0 -1", "no shared table 1"),
        ("a_wcsp", WCSP + "1 0 0 0", "goes on after the 4 functions"),
        ("a_cfn", CFN.replace("costs g", "type wregular params {}"), "a.cfn:5: The global cost function 'wregular'"),
        ("a_cfn", CFN.replace('"b" 3', "b -3"), "'b' is an interval variable"),
        ("a_cfn", CFN.replace("defaultcost", "defaultcots"), "Did you mean 'defaultcost'?"),
        ("a_cfn", CFN.replace("lo 0", "low 0"), "Did you mean 'lo'?"),
        ("a_cfn", CFN.replace("1 2 inf", "0 0 inf"), "listed twice"),
        ("a_cfn", CFN.replace("inf 0.5", "0.5"), "3 costs where the scope needs 4"),
        ("a_cfn", CFN.replace("inf 0.5", "-inf 0.5"), "Expected a cost, not '-inf'"),
        ("a_cfn", CFN.replace("inf 0.5", "nan 0.5"), "Expected a cost, not 'nan'"),
        ("a_cfn", CFN.replace("inf 0.5", "1e999999999 0.5"), "Expected a cost"),
        ("a_cfn", CFN.replace("[c 1]", "[c a]"), "is for domains of sizes (2, 3), not (2, 2)"),
        ("a_cfn", CFN.replace("costs g", "costs f"), "exactly one later function"),
        ("a_cfn", CFN.replace("<9.50", "9.50"), "Expected 'mustbe'"),
        ("a_cfn", CFN[:-9], "never closed"),
        ("a_cfn", CFN.rstrip()[:-3], "never closed"),
        ("a_cfn", CFN.replace("\n", " // note\n").replace("lo 0", "low 0"), "a.cfn:6: 'low'"),
        ("a_cfn", UNTAGGED.replace("demo", ""), "without tags, the problem holds: name, mustbe"),
        ("a_cfn", UNTAGGED.replace("[] [-0.01]", "[]"), "a.cfn:2: In a file without tags, a function holds"),
        ("a_cfn", UNTAGGED.replace("[c 1] g", "[c 1] salldiff {}"), "global cost function 'salldiff'"),
        ("a_cfn", "[" * 100_000, "nested more than 32"),
        ("a_txt", WCSP, "End it in .wcsp or .cfn"),
    ],
    ids=lambda value: value[-25:],
)
def test_refusals(read, name, text, words):
    with pytest.raises(MovcspError, match=re.escape(words)):
        read(**{name: text})


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(
    ("name", "text"), [("a_wcsp", WCSP), ("a_cfn", CFN), ("b_cfn", UNTAGGED)], ids=["wcsp", "cfn", "untagged"]
)
def test_only_our_error_comes_out_of_a_damaged_file(read, name, text, seed):
    chance = random.Random(seed)
    pieces = re.findall(r"[-\w.<]+|\s+|.", text)
    words = [*pieces, "", "[]", '""', "-1", "-0", "0", str(2**63), str(-(10**30)), "9" * 5000, "1e99", "²", "1_0"]
    refused = 0
    for _ in range(200):
        damaged = list(pieces)
        for _ in range(chance.randint(1, 3)):
            damaged[chance.randrange(len(damaged))] = chance.choice(words)
        try:
            read(**{name: "".join(damaged)})
        except MovcspError as error:
            refused += 1
            assert name.replace("_", ".") in error.problems[0].where
    assert refused


def test_published_optima(shared):
    folder = shared / "data/toulbar2"
    for case in json.loads((folder / "cases.json").read_text(), parse_float=Fraction):
        if "front" in case:
            assert points(read_networks(folder / case["file"])) == [tuple(case["front"][0])], case["file"]
        else:
            with pytest.raises(MovcspError, match=f"function '{case['refusal'][0]}'"):
                read_networks(folder / case["file"])
