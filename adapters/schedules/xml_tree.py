"""XML as a tree of elements that know their lines. Entities, and files beyond the limits, are refused."""

import re
from collections.abc import Container
from typing import NoReturn
from xml.parsers import expat

from movcsp.adapters.models.file_text import marked_encoding
from movcsp.adapters.schedules import limits
from movcsp.adapters.schedules.fields import EXPORT_AGAIN, Fields, FileLine
from movcsp.errors import MovcspError

_DECLARED_ENCODING = re.compile(rb"\s*<\?xml[^>]{0,100}?encoding\s*=\s*[\"']([\w.-]{1,40})")
_CUT_SHORT = (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN)


class Element(Fields):
    """An element that holds others. Those that hold only text are its values, and the rest its children."""

    __slots__ = ("children", "lines")

    def __init__(self, place: FileLine) -> None:
        super().__init__({}, place)
        self.children: dict[str, list[Element]] = {}
        self.lines: dict[str, int] = {}

    def all(self, *path: str) -> list["Element"]:
        """The elements at the end of a path of tags."""
        found = [self]
        for tag in path:
            found = [child for element in found for child in element.children.get(tag, ())]
        return found

    def place_of(self, name: str) -> FileLine:
        return FileLine(self.place.file, self.lines.get(name, self.place.number))


def checked_xml(content: bytes, file: str) -> bytes:
    """The document in UTF-8, once it is known to be well formed, within the limits and free of entities."""
    content = _in_utf8(content, file)
    if content.count(b"<") > limits.XML_TAGS:
        raise MovcspError(f"The file has more XML tags than the limit of {limits.XML_TAGS:,}.", file)
    parser = expat.ParserCreate("utf-8")

    def refuse_declarations(*_: object) -> NoReturn:
        what = "The XML has a DOCTYPE, which can declare entities. Those are never read, and schedules have none."
        raise MovcspError(what, FileLine(file, parser.CurrentLineNumber).where, "Remove it, or export the file again.")

    parser.StartDoctypeDeclHandler = refuse_declarations
    try:
        parser.Parse(content, True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        what = "The file is cut short." if cause in _CUT_SHORT else f"The XML is damaged: {cause}."
        raise MovcspError(what, FileLine(file, error.lineno).where, EXPORT_AGAIN) from None
    return content


def read_tree(content: bytes, file: str, skipped: Container[str], *, has_lines: bool) -> Element:
    """The root of a document from `checked_xml`, without namespace prefixes and without the `skipped` children."""
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    document = Element(FileLine(file, 0))
    # Most elements hold only text, so an open one is just its line until a child turns up.
    path: list[Element | int] = [document]
    texts: list[str] = []

    def start(tag: str, attributes: object) -> None:
        if isinstance(parent := path[-1], int):
            path[-1] = Element(FileLine(file, parent))
            if len(path) > limits.XML_DEPTH:
                raise MovcspError(f"The XML is nested more than {limits.XML_DEPTH} deep.", FileLine(file, parent).where)
        path.append(parser.CurrentLineNumber * has_lines)
        texts.clear()

    def end(tag: str) -> None:
        closed, parent = path.pop(), path[-1]
        assert isinstance(parent, Element)
        name = tag.rpartition(":")[2] if ":" in tag else tag
        if isinstance(closed, int):
            parent.values[name] = "".join(texts)
            parent.lines[name] = closed
        elif name not in skipped:
            parent.children.setdefault(name, []).append(closed)

    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, texts.append
    parser.Parse(content, True)
    return next((roots[0] for roots in document.children.values()), document)


def wide_encoding(content: bytes) -> str:
    """The encoding that a byte order mark states, or that the zeros of UTF-16 give away, or else nothing."""
    if (marked := marked_encoding(content)) or 0 not in content[:2]:
        return marked
    return "utf-16-be" if content[0] == 0 else "utf-16-le"


def _in_utf8(content: bytes, file: str) -> bytes:
    """expat itself knows no encodings with several bytes to a character, other than Unicode's."""
    declared = _DECLARED_ENCODING.match(content)
    stated = declared[1].decode().lower() if declared else "utf-8"
    encoding = wide_encoding(content) or ("utf-8" if stated.startswith("utf") else stated)
    try:
        recoded = content if encoding == "utf-8" else content.decode(encoding).encode()
    except UnicodeDecodeError as error:
        line = FileLine(file, content[: error.start].decode(encoding, "ignore").count("\n") + 1)
        raise MovcspError(f"The text is not valid {encoding}.", line.where, EXPORT_AGAIN) from None
    except (LookupError, UnicodeError):
        raise MovcspError(
            f"The encoding '{encoding}' is not known.", FileLine(file, 1).where, "Save as UTF-8."
        ) from None
    if (declared := _DECLARED_ENCODING.match(recoded)) and declared[1].lower() != b"utf-8":
        return recoded[: declared.start(1)] + b"UTF-8" + recoded[declared.end(1) :]
    return recoded
