"""The cfn format: named variables and values, and decimal costs of either sign."""

import math
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from movcsp.adapters.models.cfn_syntax import Bracketed, parse_groups
from movcsp.adapters.models.cost_network import (
    FORBIDDEN,
    MAX_DIGITS,
    Cost,
    CostFunction,
    CostNetwork,
    CostTable,
    Domain,
    check_domain,
    cost_array,
    global_function,
    last_of_each,
)
from movcsp.errors import MovcspError, near_miss

Fields = dict[str, str | Bracketed]

_PARTS = ["problem", "variables", "functions"]
_BOUND = re.compile(rf"\s*([<>])\s*([-+]?[0-9]{{1,{MAX_DIGITS}}})(?:\.([0-9]{{0,{MAX_DIGITS}}}))?\s*")
_DIGITS = rf"[0-9]{{1,{MAX_DIGITS}}}"
_DECIMAL = re.compile(rf"[-+]?(?:{_DIGITS}(?:\.(?:{_DIGITS})?)?|\.{_DIGITS})(?:[eE][-+]?[0-9]{{1,2}})?")
_INTEGER = re.compile(rf"-?{_DIGITS}")
_FLOAT_DIGITS = 15  # two decimals of at most so many digits are never the same float


def parse_cfn(text: str, name: str) -> CostNetwork:
    whole = parse_groups(text, name)
    if whole and isinstance(whole[0], Bracketed):
        whole = _with_tags(whole)
    parts = _fields(whole, "the file", _PARTS)
    problem, variables, functions = (_group(parts, part, whole) for part in _PARTS)
    network = _header(problem)
    network.domains = _domains(variables)
    network.functions = _FunctionReader(network).read(functions)
    return network


def _with_tags(whole: Bracketed) -> Bracketed:
    """A file may leave out the names of all fields, which are then known by their order."""
    parts = whole.tagged(_PARTS, "the outer bracket").fields("the file")
    whole[0] = _group(parts, "problem", whole).tagged(["name", "mustbe"], "the problem")
    functions = _group(parts, "functions", whole)
    for place, body in enumerate(functions):
        if isinstance(body, Bracketed):
            functions[place] = body.tagged(_function_tags(body), "a function")
    return whole.tagged(_PARTS, "the outer bracket")


def _function_tags(body: Bracketed) -> list[str]:
    if len(body) < 3:
        return ["scope", "costs"]
    is_global = isinstance(body[1], str) and body[1][:1].isalpha() and not body[1].lower().startswith("inf")
    return ["scope", "type", "params"] if is_global else ["scope", "defaultcost", "costs"]


def _fields(group: Bracketed, what: str, known: list[str]) -> Fields:
    fields = group.fields(what)
    for name in fields:
        if name not in known:
            remedy = near_miss(name, known) or f"It has {', '.join(known)}."
            raise MovcspError(f"There is no field {name[:40]!r} in {what}.", group.where, remedy)
    return fields


def _group(fields: Fields, name: str, owner: Bracketed) -> Bracketed:
    if not isinstance(group := fields.get(name), Bracketed):
        raise MovcspError(f"Expected '{name}', followed by a list in brackets.", owner.where)
    return group


def _header(problem: Bracketed) -> CostNetwork:
    fields = _fields(problem, "'problem'", ["name", "mustbe"])
    if not (bound := _BOUND.fullmatch(str(fields.get("mustbe")))):
        raise MovcspError("Expected 'mustbe' with a bound such as <100.00 or >-5.", problem.where)
    relation, whole, decimals = bound.groups("")
    title, units = str(fields.get("name", "")), int(whole + decimals)
    if relation == "<":
        return CostNetwork(title, {}, [], units, len(decimals))
    return CostNetwork(title, {}, [], -units, len(decimals), "maximize")


def _domains(variables: Bracketed) -> dict[str, Domain]:
    domains: dict[str, Domain] = {}
    values = 0
    items = iter(variables)
    for item in items:
        is_named = isinstance(item, str) and not _INTEGER.fullmatch(item)
        name, given = (str(item), next(items, "")) if is_named else (f"x{len(domains)}", item)
        if isinstance(given, str) and not _INTEGER.fullmatch(given):
            raise MovcspError(f"Expected the values of {name[:40]!r}, or how many there are.", variables.where)
        where = variables.where if isinstance(given, str) else given.where
        size = int(given) if isinstance(given, str) else len(given)
        check_domain(name, size, values, where)
        values += size
        if name in domains or not name.strip():
            raise MovcspError(f"The variable {name[:40]!r} needs a name of its own.", where)
        domains[name] = range(size) if isinstance(given, str) else tuple(given.words(f"the values of '{name}'"))
        if isinstance(given, Bracketed) and len(set(domains[name])) < size:
            raise MovcspError(f"'{name}' has a value twice.", where)
    return domains


class _Places:
    """Finds variables, or the values of one, by name or by position."""

    def __init__(self, names: Domain, what: str) -> None:
        self._positions = {} if isinstance(names, range) else {name: place for place, name in enumerate(names)}
        self._count = len(names)
        self._what = what

    def find(self, word: str, where: str) -> int:
        found = {self._positions[word]} if word in self._positions else set()
        if _INTEGER.fullmatch(word) and 0 <= int(word) < self._count:
            found.add(int(word))
        if len(found) == 1:
            return found.pop()
        if found:
            raise MovcspError(f"{word} is one {self._what} as a name and another as a position.", where, "Rename it.")
        remedy = near_miss(word, self._positions) or f"Positions run from 0 to {self._count - 1}."
        raise MovcspError(f"{word[:40]!r} is no {self._what}.", where, remedy)


class _FunctionReader:
    def __init__(self, network: CostNetwork) -> None:
        self._network = network
        self._sign = 1 if network.sense == "minimize" else -1
        self._variables = _Places(tuple(network.domains), "variable")
        self._values = [_Places(domain, f"value of '{name}'") for name, domain in network.domains.items()]
        self._sizes = [len(domain) for domain in network.domains.values()]

    def read(self, functions: Bracketed) -> list[CostFunction]:
        named = self._named(functions)
        read: dict[int, CostFunction] = {}
        by_name: dict[str, list[CostTable]] = {}
        shares = [isinstance(fields.get("costs"), str) for _, fields, _ in named]
        # Those that share go last, and backwards, since the later function that they name may share in its turn.
        for place in sorted(range(len(named)), key=lambda place: (shares[place], -place if shares[place] else place)):
            name, fields, body = named[place]
            scope = self._scope(_group(fields, "scope", body))
            shape = tuple(self._sizes[variable] for variable in scope)
            if shares[place]:
                table = _shared(str(fields["costs"]), shape, by_name, body.where)
            else:
                table = self._table(fields, scope, body)
            by_name.setdefault(name, []).append(table)
            read[place] = CostFunction(scope, table, body.where)
        return [read[place] for place in range(len(named))]

    def _named(self, functions: Bracketed) -> list[tuple[str, Fields, Bracketed]]:
        named = []
        items = iter(functions)
        for item in items:
            name, body = (item, next(items, "")) if isinstance(item, str) else ("", item)
            if not isinstance(body, Bracketed):
                raise MovcspError(f"Expected the function {name[:40]!r} in brackets.", functions.where)
            if "type" in (fields := body.fields("a function")):
                raise global_function(str(fields["type"]), body.where)
            named.append((name, _fields(body, "a function", ["scope", "defaultcost", "costs"]), body))
        return named

    def _scope(self, written: Bracketed) -> tuple[int, ...]:
        scope = tuple(self._variables.find(word, written.where) for word in written.words("the scope"))
        if len(set(scope)) < len(scope):
            raise MovcspError("The scope holds a variable twice.", written.where)
        return scope

    def _table(self, fields: Fields, scope: tuple[int, ...], body: Bracketed) -> CostTable:
        listed = _group(fields, "costs", body)
        words, where = listed.words("the costs"), listed.where
        shape = tuple(self._sizes[variable] for variable in scope)
        if "defaultcost" not in fields:
            if len(words) != (cells := math.prod(shape)):
                expected = f"{cells:,}" if cells < 10**18 else "far more"
                remedy = "Give one for each tuple, or a 'defaultcost' and a list of tuples."
                raise MovcspError(f"There are {len(words):,} costs where the scope needs {expected}.", where, remedy)
            return CostTable(shape, self._costs(words, where))
        width = len(scope) + 1
        if len(words) % width:
            raise MovcspError(f"The costs are not tuples of {len(scope)} values and a cost each.", where)
        rows = np.empty((len(words) // width, len(scope)), dtype=np.int64)
        for column, variable in enumerate(scope):
            places = {word: self._values[variable].find(word, where) for word in dict.fromkeys(words[column::width])}
            rows[:, column] = [places[word] for word in words[column::width]]
        if len(last_of_each(rows)) < len(rows):
            raise MovcspError("A tuple is listed twice.", where, "Keep one.")
        default = self._cost(str(fields["defaultcost"]), body.where)
        return CostTable(shape, self._costs(words[width - 1 :: width], where), rows, default)

    def _costs(self, words: list[str], where: str) -> NDArray[Any]:
        if (units := _short_decimals(words, self._network.decimals)) is not None:
            return self._sign * units
        known = {word: self._cost(word, where) for word in dict.fromkeys(words)}
        return cost_array([known[word] for word in words])

    def _cost(self, word: str, where: str) -> Cost:
        # "inf" forbids whatever the sense, as it does in toulbar2.
        if word.lower() in ("inf", "+inf", "infinity") or (word.lower() in ("-inf", "-infinity") and self._sign < 0):
            return FORBIDDEN
        if not _DECIMAL.fullmatch(word):
            raise MovcspError(f"Expected a cost, not {word[:50]!r}.", where, "Write a decimal number, or inf.")
        units = Fraction(Decimal(word)) * 10**self._network.decimals
        if units.denominator > 1 and not self._network.notes:
            self._network.notes.append(
                f"{where}: costs such as {word} were cut to the {self._network.decimals} decimals of 'mustbe', "
                "as the format has it. Write the bound with more decimals to keep them."
            )
        return self._sign * int(units)


def _short_decimals(words: list[str], decimals: int) -> NDArray[np.int64] | None:
    """The words in whole units, if floats are sure to give them exactly."""
    if decimals > _FLOAT_DIGITS or max(map(len, words), default=0) > _FLOAT_DIGITS:
        return None
    if re.search(r"[^-+.0-9]", "".join(words)):
        return None
    try:
        numbers = np.array(words, dtype=np.float64)
    except ValueError:
        return None
    units = np.rint(numbers * 10**decimals)
    is_exact = (np.abs(units) < 10**_FLOAT_DIGITS) & (units / 10**decimals == numbers)
    return units.astype(np.int64) if is_exact.all() else None


def _shared(name: str, shape: tuple[int, ...], by_name: dict[str, list[CostTable]], where: str) -> CostTable:
    if len(tables := by_name.get(name, [])) != 1:
        what = f"The costs are those of {name[:40]!r}, which must be the name of exactly one later function."
        raise MovcspError(what, where, "" if tables else near_miss(name, by_name))
    if tables[0].shape != shape:
        raise MovcspError(f"The table of {name!r} is for domains of sizes {tables[0].shape}, not {shape}.", where)
    return tables[0]
