"""The paper's definitions, and the classical ones for one objective, written out plainly on what a Workbench shows."""

from itertools import product

from movcsp.vectors import lcv, oplus


class Snapshot:
    def __init__(self, network, bench):
        self.network = network
        self.top = tuple(network.top.tolist())
        self.bottom = (0,) * len(self.top)
        self.lower = bench.lower_bound
        self.unary = [bench.unary(x) for x in range(len(network.variables))]
        scopes = {tuple(function[:2]) for function in (*network.tables, *network.links, *network.no_overlaps)}
        self.binary = {(x, y): bench.binary(x, y) for x, y in sorted(scopes | {(y, x) for x, y in scopes})}

    def plus(self, *vectors):
        total = self.bottom
        for vector in vectors:
            total = oplus(total, vector, self.top)
        return total

    def cost(self, values):
        if any(value not in unary for value, unary in zip(values, self.unary, strict=True)):
            return None
        total = self.plus(
            self.lower,
            *(unary[value] for value, unary in zip(values, self.unary, strict=True)),
            *(costs[values[x], values[y]] for (x, y), costs in self.binary.items() if x < y),
        )
        return None if total == self.top else total

    def full_support(self, x, u, y):
        return lcv([self.plus(self.binary[x, y][u, v], cost) for v, cost in self.unary[y].items()])

    def neighbours(self, x):
        return [y for first, y in self.binary if first == x]


def given_costs(network):
    """Every complete assignment, in a Workbench's values, with the network's own cost of it."""
    domains = [
        list(product(range(len(v.costs)), range(v.timing.earliest, v.timing.latest + 1) if v.timing else [0]))
        for v in network.variables
    ]
    for pairs in product(*domains):
        values = tuple(pair if v.timing else pair[0] for pair, v in zip(pairs, network.variables, strict=True))
        yield values, network.cost(*zip(*pairs, strict=True))


def p_nc(p):
    return all(
        lcv(list(unary.values())) == p.bottom and all(p.plus(p.lower, cost) != p.top for cost in unary.values())
        for unary in p.unary
    )


def p_ac(p):
    return all(
        lcv([costs[u, v] for v in p.unary[y]]) == p.bottom for (x, y), costs in p.binary.items() for u in p.unary[x]
    )


def p_dac(p):
    return all(p.full_support(x, u, y) == p.bottom for x, y in p.binary if x < y for u in p.unary[x])


def p_eac(p):
    return all(
        lcv([p.plus(cost, *(p.full_support(x, u, y) for y in p.neighbours(x))) for u, cost in unary.items()])
        == p.bottom
        for x, unary in enumerate(p.unary)
    )


def nc(p):
    return all(
        (0,) in unary.values() and all(p.lower[0] + c < p.top[0] for (c,) in unary.values()) for unary in p.unary
    )


def ac(p):
    return all(any(costs[u, v] == (0,) for v in p.unary[y]) for (x, y), costs in p.binary.items() for u in p.unary[x])


def _is_fully_supported(p, x, u, y):
    return any(p.binary[x, y][u, v] == cost == (0,) for v, cost in p.unary[y].items())


def dac(p):
    return all(_is_fully_supported(p, x, u, y) for x, y in p.binary if x < y for u in p.unary[x])


def eac(p):
    return all(
        any(cost == (0,) and all(_is_fully_supported(p, x, u, y) for y in p.neighbours(x)) for u, cost in unary.items())
        for x, unary in enumerate(p.unary)
    )


def _levels(node, arc, directional, existential):
    return {
        "nc": [node],
        "ac": [node, arc],
        "dac": [node, directional],
        "fdac": [node, arc, directional],
        "eac": [node, existential],
        "edac": [node, arc, directional, existential],
    }


PARETO = _levels(p_nc, p_ac, p_dac, p_eac)
CLASSICAL = _levels(nc, ac, dac, eac)
