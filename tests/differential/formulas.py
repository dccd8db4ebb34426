"""Random formulas whose exact values need more digits than a machine word has. Nothing here imports movcsp.

A decimal is only ever combined with a variable, since Python itself would work out `1.07 ** 3` in floats.
"""

import math
import random
from decimal import Decimal
from fractions import Fraction

from tests.differential.formula import Formula, on_fractions

_MOST_ASSIGNMENTS = 200  # that pass the simple requirements, so that enumeration stays quick
_RELATIONS = ["<=", ">=", "<=", ">=", "<", ">", "==", "!="]


def ratio(seed):
    """Quotients of variables with wide domains, whose common denominator is huge and many of which are equal."""
    rng = random.Random(f"ratio {seed}")
    count = rng.choice([2, 2, 2, 3, 4])
    widths = {2: [12, 45, 60, 100], 3: [8, 25, 50], 4: [6, 14]}[count]
    domains = {f"x{n}": range(1, rng.choice(widths) + 1) for n in range(count)}
    if rng.random() < 0.2:
        domains["x0"] = sorted(rng.sample(range(1, 10 ** rng.randint(3, 7)), 8))

    def quantity():
        a, b, *others = rng.sample(list(domains), count)
        c, d, k = rng.choice(others or [a]), rng.choice([a, b, *others]), rng.randint(1, 30)
        return rng.choice(
            [
                f"{a} / {b}",
                f"{a} / {b}",
                f"{a} / ({a} + {b})",
                f"({a} - {k}) / {b}",
                f"{a} / (-{b} - {k})",
                f"{a} / ({b} - {k}.5)",
                f"{k} / {a} + {_decimal(rng, 0, 50, 2)} / {b}",
                f"{a} / {b} {rng.choice('+-')} {c} / {d}",
                f"{a} * {c} / ({b} + {d})",
                f"1 / (1 / {a} + 1 / {b})",
                f"abs({a} / {b} - {_decimal(rng, 0, 2, 2)})",
                f"{rng.choice(['maximum', 'minimum'])}({a} / {b}, {c} / ({d} + {k}))",
            ]
        )

    return _stated(rng, domains, quantity, lambda: _weighted(rng, domains))


def product(seed):
    """Long products of probabilities or of growth factors."""
    rng = random.Random(f"product {seed}")
    grades = rng.choice([2, 2, 3])
    domains = {f"x{n}": range(grades) for n in range(rng.choice([3, 5, 6, 8, 10, 12, 16]))}

    def factors(names, low, high):
        places, alike = rng.choice([2, 3, 3, 4]), rng.random() < 0.4  # parts that are alike give ties
        tables = [_table(rng, grades, low, high, places) for _ in names]
        return [f"lookup({tables[0 if alike else n]}, {name})" for n, name in enumerate(names)]

    def quantity():
        names = list(domains)
        half = len(names) // 2
        works = factors(names, 0.8, 1)
        pairs = [f"1 - (1 - {a}) * (1 - {b})" for a, b in zip(works[:half], works[half:], strict=False)]
        return rng.choice(
            [
                _prod(works),
                _prod(works),
                " * ".join(factors(names, 0.9, 1.3)),
                f"1 - {_prod(factors(names, 0, 0.4))}",
                _prod(pairs),
                _prod(factors(names, -1, 1)),
                f"{_prod(works[:half])} {rng.choice('+-/')} {_prod(works[half:])}",
                f"{_weighted(rng, domains)} + {rng.choice([10, 1000])} * (1 - {_prod(works)})",
            ]
        )

    return _stated(rng, domains, quantity, lambda: " + ".join(factors(list(domains), 1, 9)))


def average(seed):
    """Means over what is chosen, weighted means, and means of rates."""
    rng = random.Random(f"average {seed}")
    size = rng.choice([2, 2, 3, 6, 30])
    count = rng.randint(2, 3) if size == 30 else rng.randint(3, 5 if size == 6 else 9)
    domains = {"x0": range(1, size + 1)} | {f"x{n}": range(size) for n in range(1, count)}  # no total is 0

    def quantity():
        scores = " + ".join(f"{_decimal(rng, 0, 100, rng.choice([0, 1, 3]))} * {name}" for name in domains)
        rates = " + ".join(f"{rng.randint(1, 99)} / ({name} + {rng.randint(1, 60)})" for name in domains)
        return rng.choice(
            [
                f"({scores}) / ({' + '.join(domains)})",
                f"({scores}) / ({' + '.join(domains)})",
                f"({scores}) / ({_weighted(rng, domains)})",
                f"({scores}) / {count}",
                f"({rates}) / {count}",
                f"{count} / ({rates})",
            ]
        )

    return _stated(rng, domains, quantity, lambda: _weighted(rng, domains))


def discounted(seed):
    """Present values of cash flows, and balances that earn interest."""
    rng = random.Random(f"discounted {seed}")
    size = rng.choice([2, 2, 3, 4])
    domains = {f"x{n}": range(size) for n in range(rng.choice([3, 5, 6, 8, 12, 16]))}

    def quantity():
        rate, years, scale = (
            _decimal(rng, 1.01, 1.15, rng.choice([2, 3])),
            rng.choice([1, 1, 3]),
            rng.choice([9, 10**6]),
        )
        growth = f"Fraction({Fraction(rate).numerator}, {Fraction(rate).denominator})"
        flows = [f"lookup({_table(rng, size, -scale, scale, rng.choice([0, 2]))}, {name})" for name in domains]
        present = balance = flows[0]
        for flow in flows[1:]:
            present, balance = f"{flow} + ({present}) / {rate}", f"({balance}) * {rate} + {flow}"
        by_powers = " + ".join(f"{flow} / {growth} ** {n * years}" for n, flow in enumerate(flows))
        delays = ", ".join(f"{growth} ** -{delay * 4 * years}" for delay in range(size))
        by_dates = " + ".join(f"{rng.randint(1, scale)} * lookup([{delays}], {name})" for name in domains)
        return rng.choice([present, balance, by_powers, by_powers, by_dates])

    return _stated(rng, domains, quantity, lambda: _weighted(rng, domains))


KINDS = (ratio, product, average, discounted)


def _stated(rng, domains, quantity, plain):
    """A formula that has quantities as limits, as objectives or as both, beside plain sums."""
    formula = Formula(domains, _narrowing(rng, domains))
    assignments, main = formula.feasible(), quantity()
    witness = rng.choice(assignments)
    is_limited, is_goal = rng.choice([(True, False), (False, True), (True, True)])
    if is_limited:
        formula.requirements.append(_limit(rng, quantity() if is_goal and rng.random() < 0.6 else main, witness))
    if rng.random() < 0.25:
        formula.requirements.append(_limit(rng, rng.choice([plain, quantity])(), witness))
    if rng.random() < 0.1:
        either = (_limit(rng, rng.choice([plain, quantity])(), rng.choice(assignments)) for _ in range(2))
        formula.requirements.append(" | ".join(f"({limit})" for limit in either))
    goals = [main if is_goal else plain()]
    goals += [rng.choice([plain, plain, plain, quantity])() for _ in range(rng.choice([0, 1, 1, 1, 2]))]
    formula.objectives = [(rng.choice(["minimize", "maximize"]), goal) for goal in goals]
    return formula


def _narrowing(rng, domains):
    """Simple requirements that leave few assignments, while the domains stay as wide as they were declared."""
    left, tied = {name: list(domain) for name, domain in domains.items()}, []
    while math.prod(map(len, left.values())) > _MOST_ASSIGNMENTS:
        name = rng.choices(list(left), [len(values) - 1 for values in left.values()])[0]
        twins = [other for other in left if other < name and len(left[other]) > 1 and domains[other] == domains[name]]
        if twins and len(domains[name]) <= 4 and left[name] == list(domains[name]) and rng.random() < 0.6:
            tied.append(f"{name} == {rng.choice(twins)}")
            del left[name]
        else:
            kept = len(left[name]) * 2 // 3
            first = rng.randint(0, len(left[name]) - kept)
            left[name] = left[name][first : first + kept]
    lows = [f"{name} >= {values[0]}" for name, values in left.items() if values[0] != domains[name][0]]
    highs = [f"{name} <= {values[-1]}" for name, values in left.items() if values[-1] != domains[name][-1]]
    return lows + highs + tied


def _limit(rng, text, witness):
    """A limit that the witness meets exactly, misses or clears by a hair, or meets to a few digits."""
    value = on_fractions(text)(witness)
    hair = Fraction(rng.choice([-1, 1]), 10 ** rng.randint(9, 30))
    bound = rng.choice([value, value, value, value + hair, Fraction(f"{float(value):.{rng.randint(2, 6)}g}")])
    short = f"{float(bound):.15g}"
    written = short if Fraction(short) == bound else f"Fraction({bound.numerator}, {bound.denominator})"
    return f"{text} {rng.choice(_RELATIONS if bound == value else _RELATIONS[:6])} {written}"


def _decimal(rng, low, high, places):
    return str(Decimal(rng.randint(round(low * 10**places), round(high * 10**places))).scaleb(-places))


def _table(rng, size, low, high, places):
    return f"[{', '.join(sorted((_decimal(rng, low, high, places) for _ in range(size)), key=Decimal))}]"


def _weighted(rng, names):
    return " + ".join(f"{rng.randint(1, 9)} * {name}" for name in names)


def _prod(factors):
    return f"prod([{', '.join(factors)}])"
