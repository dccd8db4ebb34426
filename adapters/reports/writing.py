"""Writing a front to a file of the kind that its suffix names."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from movcsp.errors import MovcspError
from movcsp.files import FilePath, check_output, write_atomically

if TYPE_CHECKING:
    from movcsp.front import Front, Point

PICTURES = (".png", ".svg")
REPORTS = (".xlsx", ".html", *PICTURES, ".csv", ".json")
SCHEDULES = (".xml", ".xer")
PLOTS = ("overview", "front", "total-cost", "gantt", "parallel", "crew-sizes")


def write_report(
    front: "Front", path: FilePath, *, title: str | None = None, point: "Point | None" = None, plot: str = "overview"
) -> None:
    """Write a front as a workbook, a web page, a picture, CSV or JSON.

    The file is written whole or not at all, and never over one that the model was read from.

    Args:
        front: The front to write.
        path: The file. Its suffix gives the kind: .xlsx, .html, .png, .svg, .csv or .json.
        title: The heading of a workbook or a page. By default it says what kind of front this is.
        point: The point whose schedule is shown. By default the recommended one, or else the first.
        plot: What a picture shows: "overview", "front", "total-cost", "gantt", "parallel" or "crew-sizes".

    Raises:
        MovcspError: The suffix or the plot is unknown, the plot or the point does not suit the front, or the file is
            an input or cannot be written.
    """
    suffix = check_destination(path, REPORTS, front.sources)
    if plot not in PLOTS:
        raise MovcspError(f"There is no plot {plot!r}.", remedy=f"Choose one of {', '.join(PLOTS)}.")
    if suffix == ".json":
        front.save(path)
    else:
        write_atomically(path, _content(front, suffix, title, point, plot))


def check_destination(path: FilePath, suffixes: tuple[str, ...], inputs: Iterable[FilePath]) -> str:
    """The suffix of a path that can be written as one of these kinds."""
    check_output(path, inputs)
    suffix = Path(path).suffix.lower()
    if suffix not in suffixes:
        remedy = f"End the name in {', '.join(suffixes[:-1])} or {suffixes[-1]}."
        raise MovcspError("This kind of file cannot be written here.", str(path), remedy)
    return suffix


def _content(front: "Front", suffix: str, title: str | None, point: "Point | None", plot: str) -> bytes:
    """Each writer is imported only when it is wanted: Matplotlib alone takes longer than most solves."""
    from movcsp.adapters.reports.summary import default_title

    match suffix:
        case ".xlsx":
            from movcsp.adapters.reports.workbook import front_workbook

            return front_workbook(front, title or default_title(front), point)
        case ".html":
            from movcsp.adapters.reports.page import front_page

            return front_page(front, title or default_title(front), point).encode()
        case ".csv":
            from movcsp.adapters.reports.delimited import csv_bytes, front_csv

            return csv_bytes(front_csv(front))
        case _:
            from movcsp.adapters.reports.plots.images import front_picture

            return front_picture(front, suffix[1:], plot=plot, point=point)
