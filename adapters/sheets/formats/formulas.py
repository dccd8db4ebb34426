"""Telling a formula that comes to 0 from one that was saved as 0 without being calculated.

Libraries that write workbooks save 0 for every formula, and a spreadsheet program may keep that when it converts them.
"""

import ast
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass, field

from movcsp.adapters.sheets.grid import Sheet, column_letters

_STALE = (
    "holds a formula whose saved value, 0, seems never to have been calculated. "
    "Open the file, recalculate it (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) and save it, or type the value."
)
_OPERATORS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_SUM = re.compile(r"\bSUM\(([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})\)")
_ADDRESS = re.compile(r"([A-Z]{1,3})(\d{1,7})")
_LONGEST_FORMULA = 200
_LONGEST_SUM = 200  # rows
_MOST_CHECKED = 500


@dataclass
class Formulas:
    """The formulas of one workbook."""

    _zeros: list[tuple[Sheet, int, int, str]] = field(default_factory=list)
    _has_results: bool = False

    def add(self, sheet: Sheet, row: int, column: int, value: object, formula: str) -> None:
        """`value` is the saved one. `formula` is in Excel's notation without its =, or empty if it is not known."""
        if value == 0 and not isinstance(value, bool):
            self._zeros.append((sheet, row, column, formula))
        elif value not in (None, ""):
            self._has_results = True

    def mark_stale_zeros(self) -> None:
        """Give each 0 a fault if one is provably wrong, or if one is in doubt and no formula has another value."""
        results = [_result(formula, sheet) for sheet, _, _, formula in self._zeros[:_MOST_CHECKED]]
        if any(result and abs(result) > 1e-6 for result in results) or (None in results and not self._has_results):
            for sheet, row, column, formula in self._zeros:
                cell = sheet.cell(row, column)._replace(text=f"={formula}", number=None, fault=_STALE)
                sheet.rows.setdefault(row, {})[column] = cell


def _result(formula: str, sheet: Sheet) -> float | None:
    """The value of plain arithmetic and sums on the numbers of the same sheet; None for any other formula."""
    if len(formula) > _LONGEST_FORMULA:
        return None
    try:
        text = _SUM.sub(lambda match: f"({_sum(match, sheet)})", formula.replace("$", "").strip())
        is_arithmetic = re.fullmatch(r"(?:[-+*/(). \de]|[A-Z]{1,3}\d)+", text) and not re.search(r"[\d)] *\(", text)
        return _evaluated(ast.parse(text, mode="eval").body, sheet) if is_arithmetic else None
    except (SyntaxError, ValueError, ArithmeticError):
        return None


def _sum(match: re.Match[str], sheet: Sheet) -> float:
    rows = range(int(match[2]), int(match[4]) + 1)
    if len(rows) > _LONGEST_SUM:
        raise ValueError(match[0])
    first, last = (len(match[1]), match[1]), (len(match[3]), match[3])
    return sum(
        float(cell.stored or 0)
        for row in rows
        for column, cell in sheet.rows.get(row, {}).items()
        if first <= (len(column_letters(column)), column_letters(column)) <= last
    )


def _evaluated(node: ast.expr, sheet: Sheet) -> float:
    match node:
        case ast.Constant(value=int() | float() as number):
            return float(number)
        case ast.UnaryOp(op=sign, operand=operand):
            return _evaluated(operand, sheet) * (-1 if isinstance(sign, ast.USub) else 1)
        case ast.BinOp(left=left, op=operation, right=right) if type(operation) in _OPERATORS:
            return _OPERATORS[type(operation)](_evaluated(left, sheet), _evaluated(right, sheet))
        case ast.Name(id=name) if address := _ADDRESS.fullmatch(name):
            in_row = sheet.rows.get(int(address[2]), {})
            cell = next((each for column, each in in_row.items() if column_letters(column) == address[1]), None)
            if cell is None or cell.stored is not None:
                return float(cell.stored or 0) if cell else 0.0
    raise ValueError(ast.dump(node))
