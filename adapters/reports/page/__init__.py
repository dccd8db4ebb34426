"""A front as one HTML file that needs no network."""

import html
import json
from importlib.resources import files
from string import Template

from movcsp.adapters.reports import palette
from movcsp.adapters.reports.page.content import page_content
from movcsp.adapters.reports.summary import recommendation, verdict
from movcsp.adapters.reports.text import printable
from movcsp.front import Front, Point

_SCRIPTS = (
    "data.js",
    "drawing.js",
    "dates.js",
    "chart.js",
    "crews.js",
    "resources.js",
    "gantt.js",
    "details.js",
    "main.js",
)


def front_page(front: Front, title: str, point: Point | None = None) -> str:
    colours = {
        name.lower().replace("_", "-"): value
        for name, value in vars(palette).items()
        if name.isupper() and isinstance(value, str)
    }
    content = json.dumps(page_content(front, point), separators=(",", ":"), ensure_ascii=False)
    return Template(_asset("page.html")).substitute(
        title=_escaped(title),
        status=front.status,
        verdict=_escaped(verdict(front)),
        recommendation=_escaped(recommendation(front)),
        notes="".join(f"<li>{_escaped(note)}</li>" for note in front.notes),
        colours="".join(f"--{name}:{value};" for name, value in colours.items()),
        style=_asset("page.css"),
        content=content.replace("<", "\\u003c"),  # so that no name can close the script element
        script="\n".join(map(_asset, _SCRIPTS)),
    )


def _escaped(text: str) -> str:
    return html.escape(printable(text))


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")
