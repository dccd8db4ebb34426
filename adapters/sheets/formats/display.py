"""The parts of a number format that change what a number means: percent, currency, unit, thousands and padding."""

import operator
import re
from functools import lru_cache

from movcsp.adapters.sheets.cells.amounts import split_amount
from movcsp.adapters.sheets.grid import PLAIN, Display

_TOKEN = re.compile(r'"[^"]*"?|\[[^\]]*\]?|[\\_*].|general|e[-+]|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d+(?:\.\d+)?)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_DIGIT_PLACES = ("0", "#", "?", "general")
_SIGNS_AND_SPACING = "+-−()'\u200e\u200f\xa0\u202f "


def display_of_format(value: object, number_format: str) -> Display:
    """How a value appears under a format code of Excel's, such as `#,##0 "€"`."""
    if number_format == "General" or isinstance(value, bool) or not isinstance(value, int | float):
        return PLAIN
    sections = _sections(number_format)
    if not any(condition for condition, _ in sections):
        place = 0 if value > 0 else 1 if value < 0 else 2
        return sections[place if place < len(sections) else 0][1]
    for condition, display in sections:
        if not condition or _COMPARISONS[condition[1]](value, float(condition[2])):
            return display
    return PLAIN


def display_of_text(value: float, text: str, *, is_percentage: bool) -> Display:
    """How a value appears, from the text that a spreadsheet program has made of it."""
    parts = re.fullmatch(r"(\D*?)([.,]?\d(?:.*\d)?)(\D*)", text)
    if not parts:
        return Display(after="%", power=2) if is_percentage else PLAIN
    before, digits, after = parts.groups()
    if before[-1:].isalpha() and digits[0] == ".":  # the full stop of "Rs."
        before, digits = f"{before}.", digits[1:]
    if is_percentage:
        return Display(after="%", power=2)
    amount = split_amount(digits)
    figures = amount.readings.values() if amount else ()
    powers = (power for power in (0, -3, -6, -9) for figure in figures if abs(abs(value) * 10**power - figure) < 1)
    return _display(before, digits, after, next(powers, 0))


@lru_cache(maxsize=256)
def _sections(number_format: str) -> list[tuple[re.Match[str] | None, Display]]:
    """Each part between semicolons, with its condition. Without any, they are for positive, negative and zero."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return [(next(filter(None, map(_CONDITION.fullmatch, each)), None), _section(each)) for each in sections[:3]]


def _section(tokens: list[str]) -> Display:
    places = [place for place, token in enumerate(tokens) if token.lower() in _DIGIT_PLACES]
    if not places:
        return PLAIN
    if "%" in tokens:
        return Display(after="%", power=2)
    before, digits, after = tokens[: places[0]], tokens[places[0] : places[-1] + 1], tokens[places[-1] + 1 :]
    thousands = next((place for place, token in enumerate(after) if token != ","), len(after))
    if "/" in digits and after[:1] and after[0].isdecimal():  # the fixed denominator of "# ?/16"
        return PLAIN
    return _display(_literal(before), "".join(digits), _literal(after), -3 * min(thousands, 3))


def _literal(tokens: list[str]) -> str:
    """The text that a format puts beside the digits."""
    text = ""
    for token in tokens:
        if token.startswith("[$"):  # a currency, then a locale
            text += token[2:].rstrip("]").partition("-")[0]
        elif token[0] in '"\\':
            text += token[1:].removesuffix('"')
        elif token[0] not in "[_*,./@" and not token.isdecimal():
            text += token
    return text


def _display(before: str, digits: str, after: str, power: int) -> Display:
    gap = " " if before.endswith(" ") else ""
    before, after = before.strip(_SIGNS_AND_SPACING), after.strip(_SIGNS_AND_SPACING).lstrip(".,- ")
    padded = re.fullmatch(r"(\d+)(?:\.(\d+))?", digits)
    width, decimals = (len(padded[1]), len(padded[2] or "")) if padded and not after and not power else (0, 0)
    if before[-1:].isalpha() and digits[0] in "#?":
        gap = " "
    return Display(before and before + gap, after, power, width, decimals)
