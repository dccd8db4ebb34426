"""What the styles of an OpenDocument workbook say about indents, struck-out text and hidden sheets."""

import re
from math import ceil
from xml.etree.ElementTree import Element

TABLE, OFFICE, TEXT, STYLE, _LAYOUT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{space}:1.0}}"
    for space in ("table", "office", "text", "style", "xsl-fo-compatible")
)
_MARGIN, _STRIKE, _DISPLAY = f"{_LAYOUT}margin-left", f"{STYLE}text-line-through-style", f"{TABLE}display"
_POINTS = {"pt": 1, "pc": 12, "in": 72, "cm": 72 / 2.54, "mm": 72 / 25.4, "px": 0.75}
_POINTS_A_LEVEL = 5  # half a step of the indent button, so that steps stay apart whatever the font
_LONGEST_ANCESTRY = 20


class Styles:
    """The styles of a workbook by name. Each inherits what it does not state from its parent."""

    def __init__(self) -> None:
        self._properties: dict[str, dict[str, str]] = {}
        self._parents: dict[str, str] = {}

    def add(self, style: Element) -> None:
        if style.get(f"{STYLE}family") in ("table", "table-cell"):
            name = style.get(f"{STYLE}name", "")
            self._properties[name] = {key: value for group in style for key, value in group.attrib.items()}
            self._parents[name] = style.get(f"{STYLE}parent-style-name", "")

    def indent(self, name: str) -> int:
        length = re.fullmatch(r"(\d{0,4}\.?\d{1,20})([a-z]{2})", self._property(name, _MARGIN))
        return ceil(float(length[1]) * _POINTS.get(length[2], 0) / _POINTS_A_LEVEL - 0.2) if length else 0

    def is_struck(self, name: str) -> bool:
        return self._property(name, _STRIKE) not in ("", "none")

    def is_hidden(self, name: str) -> bool:
        return self._property(name, _DISPLAY) == "false"

    def _property(self, name: str, key: str) -> str:
        for _ in range(_LONGEST_ANCESTRY):
            if name not in self._properties:
                break
            if key in self._properties[name]:
                return self._properties[name][key]
            name = self._parents[name]
        return ""
