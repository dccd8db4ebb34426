"""`python -m tools.reference` writes docs/reference.md from the docstrings, which are in Google's style."""

import inspect
import re
import textwrap
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from tools.public_api import PACKAGES, entries, exports, parameters

PAGE = Path(__file__).parents[1] / "docs" / "reference.md"
_HEAD = """\
# API reference

`python -m tools.reference` writes this page from the docstrings, which `help()` also shows. [Python](python.md) is the
guide. The examples run in the root of a checkout, and leave out the imports of the names on this page."""
_TABLES = {"Args": "Parameter", "Attributes": "Attribute"}


def sections(item: Any) -> dict[str, str]:
    """A docstring's sections by their titles. The text before the first has the title ""."""
    text, *rest = re.split(r"^(Args|Attributes|Returns|Raises|Example):\n", inspect.getdoc(item) or "", flags=re.M)
    titled = zip(["", *rest[::2]], [text, *rest[1::2]], strict=True)
    return {title: textwrap.dedent(body).strip() for title, body in titled}


def described(section: str) -> dict[str, str]:
    """The `name: description` items of a section, each on one line."""
    items = (item.partition(":") for item in re.split(r"\n(?=\S)", section) if item)
    return {name: " ".join(description.split()) for name, _, description in items}


def page() -> str:
    index = ["| Package | Names |", "|---|---|"]
    blocks = []
    for package in PACKAGES:
        links = ", ".join(f"[`{name}`](#{name.lower()})" for name, _ in exports(package))
        index.append(f"| `{package}` | {links} |")
        blocks += [f"## {package}", sections(import_module(package))[""]]
        blocks += [block for name, item in entries(package) for block in _entry(name, item)]
    return "\n\n".join([_HEAD, "\n".join(index), *blocks]) + "\n"


def _entry(name: str, item: Any) -> Iterator[str]:
    yield f"{'####' if '.' in name else '###'} {name}"
    if (listed := parameters(item)) is not None:
        bare = inspect.Signature([parameter.replace(annotation=parameter.empty) for parameter in listed])
        yield f"`{name}{bare}`"
    if inspect.isclass(item) and (base := item.__base__.__name__) in _exported_names():
        yield f"It also has all that [`{base}`](#{base.lower()}) has."
    for title, body in sections(item).items():
        if title in _TABLES:
            rows = [f"| `{key}` | {text.replace('|', '&#124;')} |" for key, text in described(body).items()]
            yield "\n".join([f"| {_TABLES[title]} | Meaning |", "|---|---|", *rows])
        elif title == "Raises":
            yield from (f"**Raises** `{error}`: {text}" for error, text in described(body).items())
        elif title == "Example":
            yield f"```pycon\n{body}\n```"
        else:
            yield f"**{title}:** {body}" if title else body


def _exported_names() -> set[str]:
    return {name for package in PACKAGES for name, _ in exports(package)}


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
