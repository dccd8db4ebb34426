"""Excel's own charts of the front, drawn from the cells of its table."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor, log10
from typing import Any

from xlsxwriter.chart import Chart

from movcsp.adapters.reports import palette
from movcsp.adapters.reports.staircases import Outlines, outlines
from movcsp.adapters.reports.tables import ReportColumn, numbers, objective_columns, time_objective, total_cost_column
from movcsp.adapters.reports.workbook.sheet import HEADER_ROW, MAX_ROWS, Book, ReportSheet, number_format
from movcsp.front import Exact, Front

ROWS_A_CHART = 19
_SIZE = {"width": 640, "height": 365}
_MAX_CHARTS = 4
_MAX_TICKS = 9
_TEXT = {"color": palette.MUTED, "size": 9, "bold": False}
_NO_BAND = Outlines([], [])

Pair = tuple[int, int]  # the columns that go across and up


def front_charts(sheet: ReportSheet, front: Front, columns: list[ReportColumn]) -> list[Chart]:
    """Each further objective against the first, then the total cost. The objectives are columns 1, 2, ..."""
    count = len(front.objectives)
    pairs = [(1, up) for up in range(2, count + 1)][:_MAX_CHARTS] or [(0, 1)]
    if front.recommended is not None:
        totals = [column.header for column in columns].index(total_cost_column(front).header, count + 1)
        pairs.append((1 + time_objective(front), totals))
    band = outlines(front) if count > 1 else _NO_BAND
    return [_chart(sheet, front, columns, pair, band if pair == (1, 2) else _NO_BAND) for pair in pairs]


def _chart(sheet: ReportSheet, front: Front, columns: list[ReportColumn], pair: Pair, band: Outlines) -> Chart:
    chart = new_chart(sheet.book)
    is_joined = len(front.objectives) == 2 and not band.bound
    line = {"color": palette.FRONT, "width": 1.25} if is_joined else {"none": True}
    dots = _marker(7 if len(front) <= 40 else 3, palette.FRONT)
    chart.add_series({"name": "Points", **_ranges(sheet, pair, range(len(front))), "marker": dots, "line": line})
    if (best := front.recommended) is not None:
        look = {"marker": _marker(12, palette.RECOMMENDED), "line": {"none": True}}
        chart.add_series({"name": "Recommended", **_ranges(sheet, pair, range(best, best + 1)), **look})
    if band.bound:
        _add_band(sheet, chart, front, band)
    return finished(chart, sheet, columns, pair, has_legend=best is not None or bool(band.bound), band=band)


def new_chart(book: Book) -> Chart:
    return book.workbook.add_chart({"type": "scatter", "subtype": "straight_with_markers"})


def add_line(chart: Chart, sheet: ReportSheet, pair: Pair, rows: range, colour: str) -> None:
    """The line is named by the first cell of its first row."""
    name = [sheet.name, HEADER_ROW + 1 + rows[0], 0]
    look = {"marker": _marker(6 if len(rows) <= 40 else 3, colour), "line": {"color": colour, "width": 1.25}}
    chart.add_series({"name": name, **_ranges(sheet, pair, rows), **look})


def finished(
    chart: Chart,
    sheet: ReportSheet,
    columns: list[ReportColumn],
    pair: Pair,
    *,
    has_legend: bool,
    band: Outlines = _NO_BAND,
) -> Chart:
    """The chart with its axes and the common look."""
    chart.set_x_axis(_axis(sheet, columns, pair[0], [x for x, _ in band.bound]))
    chart.set_y_axis(_axis(sheet, columns, pair[1], [y for _, y in band.bound]))
    chart.set_title({"none": True})
    chart.set_legend({"position": "top", "font": _TEXT, "none": not has_legend})
    chart.set_chartarea({"border": {"color": palette.RULE}})
    chart.set_size(_SIZE)
    return chart


def _ranges(sheet: ReportSheet, pair: Pair, rows: range) -> dict[str, Any]:
    first, last = (HEADER_ROW + 1 + min(row, MAX_ROWS - 1) for row in (rows[0], rows[-1]))
    across, up = ([sheet.name, first, column, last, column] for column in pair)
    return {"categories": across, "values": up}


def _marker(size: int, colour: str) -> dict[str, Any]:
    return {"type": "circle", "size": size, "fill": {"color": colour}, "border": {"color": colour}}


def _axis(sheet: ReportSheet, columns: list[ReportColumn], index: int, further: Sequence[float]) -> dict[str, Any]:
    column = columns[index]
    return {
        "name": [sheet.name, HEADER_ROW, index],  # by reference, since a title that starts with "=" would be a formula
        "name_font": {**_TEXT, "color": palette.INK, "size": 10},
        "num_font": _TEXT,
        "num_format": number_format(column.places or 0),
        "label_position": "low",
        "line": {"color": palette.RULE},
        "major_tick_mark": "none",
        "major_gridlines": {"visible": True, "line": {"color": palette.RULE}},
        **_scale(
            [*(float(cell) for cell in column.cells if isinstance(cell, Exact)), *further], 10 ** -(column.places or 0)
        ),
    }


def _scale(values: Sequence[float], finest: float) -> dict[str, float]:
    """Round ends just outside the values. Excel would start at zero, and flatten the curve."""
    low, high = min(values), max(values)
    least = max((high - low or abs(high)) / _MAX_TICKS, finest)
    step = next(step for factor in (1, 2, 5, 10) if (step := factor * 10 ** floor(log10(least))) >= least)
    below = (ceil(low / step) - 1) * step
    return {"min": max(below, 0) if low >= 0 else below, "max": (floor(high / step) + 1) * step, "major_unit": step}


def _add_band(sheet: ReportSheet, chart: Chart, front: Front, band: Outlines) -> None:
    """A chart needs cells to draw from, so the vertices of the band's two edges get a sheet."""
    vertices = ReportSheet(
        sheet.book, "Bound", "Proven bound", "The corners of two lines. The true front lies between them."
    )
    titles = [column.header for column in objective_columns(front)]
    columns: list[ReportColumn] = []
    for name, edge, colour in (("Best found", band.front, palette.TASK), ("Proven bound", band.bound, palette.BOUND)):
        ranges = _ranges(vertices, (len(columns), len(columns) + 1), range(len(edge)))
        chart.add_series({"name": name, **ranges, "line": {"color": colour, "width": 1.5}, "marker": {"type": "none"}})
        columns += [
            numbers(f"{name}: {titles[side]}", [Fraction(f"{vertex[side]:.12g}") for vertex in edge]) for side in (0, 1)
        ]
    vertices.table(columns)
