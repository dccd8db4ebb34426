"""The styles and texts that the sheets of an xlsx workbook share.

openpyxl's own readers refuse a whole workbook for one odd fill, font or border, none of which a plan needs.
"""

import re
from typing import IO, NamedTuple
from xml.etree.ElementTree import Element, iterparse, parse

from openpyxl.styles.numbers import BUILTIN_FORMATS

_ACCOUNTING = {44: '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)'}  # openpyxl's lacks the semicolons
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")


class Style(NamedTuple):
    """The parts of a cell's style that bear on its meaning."""

    number_format: str = "General"
    indent: int = 0
    is_struck: bool = False


def read_styles(stream: IO[bytes]) -> list[Style]:
    root = parse(stream).getroot()
    formats = BUILTIN_FORMATS | _ACCOUNTING
    for each in root.iterfind("{*}numFmts/{*}numFmt"):
        formats[_index(each, "numFmtId")] = each.get("formatCode") or "General"
    struck_fonts = {
        place
        for place, font in enumerate(root.iterfind("{*}fonts//{*}font"))
        if any(strike.get("val", "1") in ("1", "true") for strike in font.iterfind("{*}strike"))
    }
    return [
        Style(
            formats.get(_index(style, "numFmtId"), "General"),
            sum(_index(alignment, "indent") for alignment in style.iterfind("{*}alignment")),
            _index(style, "fontId") in struck_fonts,
        )
        for style in root.iterfind("{*}cellXfs//{*}xf")
    ]


def _index(element: Element, attribute: str) -> int:
    digits = re.match(r"\d{1,9}", element.get(attribute, ""))
    return int(digits[0]) if digits else 0


def read_strings(stream: IO[bytes]) -> list[str]:
    strings = []
    for _, element in iterparse(stream):
        if element.tag.endswith("}si"):
            strings.append(string_of(element))
            element.clear()
    return strings


def string_of(element: Element) -> str:
    """The text of a shared or an inline string, without its fonts and its phonetic guides."""
    runs = [part for child in element for part in (child if child.tag.endswith("}r") else [child])]
    return "".join(run.text or "" for run in runs if run.tag.endswith("}t"))


def unescaped(text: str) -> str:
    """Excel writes a character that XML cannot hold, such as a line break, as _x000A_."""
    if "_x" not in text:
        return text
    return re.sub("\r+\n?", "\n", _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text))
