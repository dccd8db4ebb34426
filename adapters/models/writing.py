"""Writes a model as wcsp or cfn files, one for each objective."""

import json
import math
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import numpy as np

from movcsp.adapters.models.cost_network import MAX_DIGITS, MAX_FILE_BYTES
from movcsp.adapters.models.network_to_tables import Tabulated
from movcsp.adapters.models.networks import format_of
from movcsp.arrays import Ints
from movcsp.dsl import Model
from movcsp.errors import MovcspError
from movcsp.files import FilePath, check_output, write_atomically
from movcsp.network import Component, Network


class _Listing(NamedTuple):
    """A function of one objective, in the network's units. A cost of `top` forbids."""

    scope: tuple[int, ...]
    default: int
    rows: Ints
    costs: Ints


class _WrittenObjective(NamedTuple):
    component: Component
    constant: int
    functions: list[_Listing]
    greatest: int  # no assignment that the functions allow costs more

    @property
    def bound(self) -> int:
        return min(self.component.top, self.greatest + 1)

    @property
    def bound_forbids(self) -> bool:
        return self.bound <= self.greatest

    @property
    def bound_loses_sign(self) -> bool:
        """toulbar2 takes the sign of `mustbe` from its whole part, and so reads -0.5 as 0.5."""
        return -1 < self.value_of(self.bound) < 0

    def value_of(self, cost: int) -> Fraction:
        _, _, sense, unit, offset = self.component
        return offset + unit * (cost if sense == "minimize" else -cost)


def write_networks(model: Model | Network, *paths: FilePath) -> None:
    """Write a model in toulbar2's formats, as one file for each objective.

    Read together by `read_networks`, the files give the same front.

    Args:
        model: A model, or the network that it was compiled to.
        *paths: A .wcsp or .cfn file for each objective, in their order.

    Raises:
        MovcspError: The paths do not match the objectives, one is an input or cannot be written, the tables would be
            too large, or the format cannot hold an objective's numbers.
    """
    if not isinstance(model, Model | Network):
        raise MovcspError(f"A {type(model).__name__} cannot be written.", remedy="Give a Model or a Network first.")
    network = model.compile() if isinstance(model, Model) else model
    files = [Path(path) for path in paths]
    if len(files) != network.objective_count or len({file.resolve() for file in files}) < len(files):
        names = ", ".join(component.name for component in network.components[: network.objective_count])
        raise MovcspError("Each objective needs a file of its own.", remedy=f"Give one path for each of: {names}.")
    for file in files:
        check_output(file, model.sources if isinstance(model, Model) else ())
    tabulated = Tabulated(network)
    for place, file in enumerate(files):
        objective = _objective(network, tabulated, place)
        if format_of(file) == ".cfn" and objective.bound_loses_sign and objective.bound_forbids:
            tabulated.add_limit(place)
    # Every text is made before any is written, so that a refusal leaves no half of a set.
    contents = [_content(file, tabulated, _objective(network, tabulated, place)) for place, file in enumerate(files)]
    for file, content in zip(files, contents, strict=True):
        write_atomically(file, content)


def _content(file: Path, tabulated: Tabulated, objective: _WrittenObjective) -> bytes:
    lines = _wcsp_lines if format_of(file) == ".wcsp" else _cfn_lines
    content = "".join(f"{line}\n" for line in lines(tabulated, objective, str(file))).encode()
    if len(content) > MAX_FILE_BYTES:
        raise MovcspError(f"The file would pass the limit of {MAX_FILE_BYTES // 10**6} MB.", str(file))
    return content


def _objective(network: Network, tabulated: Tabulated, place: int) -> _WrittenObjective:
    component, tops = network.components[place], network.top
    top = component.top
    functions = [_Listing(scope, top, rows, np.zeros(len(rows), np.int64)) for scope, rows in tabulated.relations]
    constant = greatest = 0
    for scope, vectors in tabulated.terms:
        costs = np.where((vectors >= tops).any(axis=-1), top, vectors[..., place])
        greatest += int(costs.max(where=costs < top, initial=0))
        if not scope:
            constant += int(costs)
        elif costs.any():
            distinct, counts = np.unique(costs, return_counts=True)
            default = int(distinct[counts.argmax()])
            functions.append(_Listing(scope, default, np.argwhere(costs != default), costs[costs != default]))
    return _WrittenObjective(component, constant, functions, greatest)


def _wcsp_lines(tabulated: Tabulated, objective: _WrittenObjective, where: str) -> Iterator[str]:
    name, top, sense, unit, offset = objective.component
    if sense != "minimize" or offset < 0 or unit.denominator > 1 or offset.denominator > 1:
        what = f"A wcsp file minimises whole costs of 0 or more, which the objective '{name}' does not."
        raise MovcspError(what, where, "Write a .cfn file.")
    bound = int(offset + unit * objective.bound)

    def written(cost: int) -> str:
        return str(bound if cost >= top else unit.numerator * cost)

    sizes = tabulated.sizes
    yield _spaced([_safe_names([name], "f")[0], len(sizes), max(sizes, default=0), len(objective.functions) + 1, bound])
    yield _spaced(sizes)
    yield _spaced([0, int(offset + unit * objective.constant), 0])
    for scope, default, rows, costs in objective.functions:
        yield _spaced([len(scope), *scope, written(default), len(rows)])
        yield from (_spaced([*row, written(cost)]) for row, cost in zip(rows.tolist(), costs.tolist(), strict=True))


def _cfn_lines(tabulated: Tabulated, objective: _WrittenObjective, where: str) -> Iterator[str]:
    name, top, sense, unit, offset = objective.component
    decimals = _decimals_of(math.lcm(unit.denominator, offset.denominator), name, where)
    step = unit if sense == "minimize" else -unit
    units = int(step * 10**decimals)

    def written(cost: int) -> str:
        return '"inf"' if cost >= top else _decimal(units * cost, decimals)

    def total(value: Fraction | int) -> str:
        return _decimal(int(value * 10**decimals), decimals)

    relation, looser = ("<", 0) if sense == "minimize" else (">", -1)
    mustbe = relation + total(looser if objective.bound_loses_sign else objective.value_of(objective.bound))
    constant = written(top) if objective.constant >= top else total(objective.value_of(objective.constant))
    domains = zip(_safe_names(tabulated.names, "x"), tabulated.values, tabulated.sizes, strict=True)
    variables = {variable: size if values is None else _safe_names(values, "v") for variable, values, size in domains}
    yield "{"
    yield f' "problem": {json.dumps({"name": _safe_names([name], "f")[0], "mustbe": mustbe})},'
    yield f' "variables": {json.dumps(variables)},'
    yield ' "functions": {'
    for number, (scope, default, rows, costs) in enumerate(objective.functions, 1):
        tuples = zip(rows.tolist(), costs.tolist(), strict=True)
        listed = ", ".join(",".join([*map(str, row), written(cost)]) for row, cost in tuples)
        yield f'  "f{number}": {{"scope": {list(scope)}, "defaultcost": {written(default)}, "costs": [{listed}]}},'
    yield f'  "f0": {{"scope": [], "costs": [{constant}]}}'
    yield " }"
    yield "}"


def _decimals_of(denominator: int, objective: str, where: str) -> int:
    for decimals in range(MAX_DIGITS):
        if 10**decimals % denominator == 0:
            return decimals
    what = f"The objective '{objective}' has fractions that no decimal can hold."
    raise MovcspError(what, where, f"Multiply it by {denominator}.")


def _decimal(units: int, decimals: int) -> str:
    whole, part = divmod(abs(units), 10**decimals)
    return f"{'-' if units < 0 else ''}{whole}" + (f".{part:0{decimals}}" if decimals else "")


def _spaced(items: Iterable[object]) -> str:
    return " ".join(map(str, items))


def _safe_names(names: Iterable[str], prefix: str) -> list[str]:
    """Distinct names that toulbar2 takes: they start with a letter, and hold no spaces or punctuation."""
    safe: dict[str, None] = {}
    for place, name in enumerate(names):
        plain = re.sub(r"[^\w.-]+", "_", name).strip("_")
        plain = plain if plain[:1].isalpha() else prefix + plain
        while plain in safe:
            plain += f"_{place}"
        safe[plain] = None
    return list(safe)
