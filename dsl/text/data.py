"""`table` and `matrix`, which bring a sheet into a model."""

from collections.abc import Hashable, Sequence
from functools import partial

from movcsp.dsl.expressions.numbers import exact
from movcsp.dsl.text.arguments import positional, settings
from movcsp.dsl.text.evaluator import Builtin, Evaluator
from movcsp.dsl.text.files import Cell, Files
from movcsp.dsl.text.names import Scope
from movcsp.dsl.text.syntax import Call, Node
from movcsp.dsl.text.values import Blank, Value, aliases, as_key, as_text, checked, shown
from movcsp.errors import MovcspError, near_miss

_READER_SETTINGS = ("sheet", "decimal")
_STEPS_PER_FILE = 3000  # so that opening files in a loop is stopped within seconds


def data_functions(files: Files) -> dict[str, Builtin]:
    return {"table": partial(_table, files), "matrix": partial(_matrix, files)}


def _read(
    files: Files, evaluator: Evaluator, call: Call, scope: Scope, given: dict[str, Node]
) -> tuple[str, Sequence[Sequence[Cell]]]:
    path = evaluator.value(positional(call, '"file"', has_settings=True)[0], scope, as_text)
    options = {name: evaluator.value(given[name], scope, as_text) for name in _READER_SETTINGS if name in given}
    rows = files.read_table(path, **options)
    if not rows:
        raise MovcspError(f"'{path}' holds no table.")
    evaluator.budget.spend(_STEPS_PER_FILE + sum(map(len, rows)))
    return path, rows


def _value(cell: Cell) -> Value:
    return cell if cell is None or isinstance(cell, str) else checked(exact(cell))


def _matrix(files: Files, evaluator: Evaluator, call: Call, scope: Scope) -> Value:
    """Every cell is an entry: `m[row, column]`, both from 1."""
    path, rows = _read(files, evaluator, call, scope, settings(call.arguments.items, _READER_SETTINGS))
    for number, row in enumerate(rows, 1):
        # Blanks could hide a whole blank row or column, which the reader drops, and so shift every index after it.
        if None in row:
            what = f"Row {number} of the matrix in '{path}' has a blank in column {row.index(None) + 1}."
            raise MovcspError(what, remedy="Fill every cell, or give the sheet headers and read it with table.")
        evaluator.names.learn_labels(row)
    return tuple(tuple(map(_value, row)) for row in rows)


def _table(files: Files, evaluator: Evaluator, call: Call, scope: Scope) -> Value:
    """The first row names the columns, and the key names the rows: `t[key, header]`."""
    given = settings(call.arguments.items, [*_READER_SETTINGS, "key", "column"])
    path, cells = _read(files, evaluator, call, scope, given)
    headers, *rows = ([_value(cell) for cell in row] for row in cells)
    for row in (headers, *rows):
        evaluator.names.learn_labels(row)

    def column(header: Value) -> int:
        return _column(as_key(header, evaluator.budget), headers, path)

    def columns(named: Value) -> list[int]:
        return [column(header) for header in (named if isinstance(named, tuple) else [named])]

    key_columns = evaluator.value(given["key"], scope, columns) if "key" in given else [0]
    only = evaluator.value(given["column"], scope, column) if "column" in given else None
    kept = [only] if only is not None else _entry_columns(headers, key_columns, path)
    table: dict[Hashable, Value] = {}
    for number, row in enumerate(rows, 1):
        key = _key([row[place] for place in key_columns] or [number], number, path)
        if key in table:
            remedy = "Name the columns that tell rows apart with key = [...], or number the rows with key = []."
            raise MovcspError(f"Two rows of '{path}' have the key {shown(key)}.", remedy=remedy)
        entries = {
            headers[place]: Blank(f"for {shown(key)} under {shown(headers[place])} in '{path}'")
            if row[place] is None
            else row[place]
            for place in kept
        }
        table[key] = entries if only is None else entries[headers[only]]
    return table


def _column(header: Hashable, headers: list[Value], path: str) -> int:
    places = [place for place, known in enumerate(headers) if known in aliases(header)]
    if len(places) > 1:
        raise MovcspError(f"Two columns of '{path}' are headed {shown(header)}.", remedy="Rename one.")
    if not places:
        known = [str(known) for known in headers if known is not None]
        remedy = near_miss(str(header), known) or f"Its first row holds {', '.join(known[:12])}."
        raise MovcspError(f"'{path}' has no column {shown(header)}.", remedy=remedy)
    return places[0]


def _entry_columns(headers: list[Value], key_columns: list[int], path: str) -> list[int]:
    places: dict[Hashable, int] = {}
    for place, header in enumerate(headers):
        if place in key_columns:
            continue
        if header is None:
            remedy = "Put the headers in the first row, or read a sheet without headers with matrix."
            raise MovcspError(f"Column {place + 1} of the table in '{path}' has no header.", remedy=remedy)
        if places.setdefault(header, place) != place:
            remedy = "Rename one, or read a sheet without headers with matrix."
            raise MovcspError(f"Two columns of '{path}' are headed {shown(header)}.", remedy=remedy)
    return list(places.values())


def _key(parts: list[Value], number: int, path: str) -> Hashable:
    if None in parts:
        raise MovcspError(f"Row {number} under the headers of '{path}' has no key.", remedy="Fill it in.")
    return parts[0] if len(parts) == 1 else tuple(parts)
