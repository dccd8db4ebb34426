"""The sheets on resources: one point's use period by period, and what one more of a resource buys."""

from collections.abc import Sequence

from xlsxwriter.chart import Chart

from movcsp.adapters.reports import palette
from movcsp.adapters.reports.crew_sizes import CrewSizes, crew_columns, crew_curves, crew_sentence, crew_sizes
from movcsp.adapters.reports.dates import shown_dates
from movcsp.adapters.reports.resource_use import UsePeriod, UseProfile
from movcsp.adapters.reports.tables import ReportColumn, numbers, objective_columns
from movcsp.adapters.reports.wording import number
from movcsp.adapters.reports.workbook.charts import ROWS_A_CHART, add_line, finished, new_chart
from movcsp.adapters.reports.workbook.sheet import HEADER_ROW, Book, ReportSheet
from movcsp.front import Front


def add_resources(book: Book, front: Front, row: int, shown: Sequence[UseProfile]) -> None:
    periods = [period for profile in shown for period in profile.periods]
    sentence = "A row for each period in which use and capacity stay the same. Overloads are red."
    sheet = ReportSheet(book, "Resources", f"Use of resources at point {row + 1:,}", sentence)
    columns = [
        ReportColumn("Resource", [profile.name for profile in shown for _ in profile.periods]),
        *_date_columns(front, periods),
        numbers("Start", [period.start for period in periods]),
        numbers("Finish", [period.finish for period in periods]),
        numbers("In use", [period.use for period in periods]),
        numbers("Capacity", [period.capacity for period in periods]),
        numbers("Free", [None if period.capacity is None else period.capacity - period.use for period in periods]),
    ]
    overloads = {index for index, period in enumerate(periods) if period.is_over}
    sheet.table(columns, overloads, {"font_color": palette.CRITICAL, "bold": True}, filters=True)


def _date_columns(front: Front, periods: Sequence[UsePeriod]) -> list[ReportColumn]:
    if (calendar := front.calendar) is None:
        return []
    starts = [calendar.date_at(period.start, is_finish=False) for period in periods]
    finishes = [calendar.date_at(period.finish, is_finish=True) for period in periods]
    return list(map(ReportColumn, ("Start date", "Finish date"), shown_dates(front, starts, finishes)))


def add_crew_sizes(book: Book, front: Front) -> None:
    for place, crew in enumerate(crew_sizes(front), 1):
        name = "Crew sizes" if place == 1 else f"Crew sizes {place}"
        sheet = ReportSheet(book, name, crew.title, crew_sentence(front, crew))
        columns = crew_columns(front, crew)
        sheet.table(columns)
        sheet.cells.set_column(len(columns), len(columns), 3)
        chart = new_chart(book)
        add_line(chart, sheet, (0, 1), range(len(crew.rows)), palette.FRONT)
        charts = [finished(chart, sheet, columns, (0, 1), has_legend=False), *_curves_chart(book, front, crew)]
        for index, each in enumerate(charts):
            sheet.cells.insert_chart(HEADER_ROW + 1 + index * ROWS_A_CHART, len(columns) + 1, each)


def _curves_chart(book: Book, front: Front, crew: CrewSizes) -> list[Chart]:
    """A chart needs cells to draw from, so the curves get a sheet."""
    if not (curves := crew_curves(front, crew)):
        return []
    sheet = ReportSheet(book, "Crew fronts", "Time and cost by crew size", "The fronts of a few sizes, for the chart.")
    rows = [row for curve in curves.values() for row in curve]
    columns = [
        ReportColumn("Crew", [f"Up to {number(size)} {crew.name}" for size, curve in curves.items() for _ in curve]),
        *(column.at(rows) for column in objective_columns(front)[:2]),
        numbers("Point", [row + 1 for row in rows]),
    ]
    sheet.table(columns)
    chart, first = new_chart(book), 0
    for place, curve in enumerate(curves.values()):
        add_line(chart, sheet, (1, 2), range(first, first + len(curve)), palette.series_colour(place, len(curves)))
        first += len(curve)
    return [finished(chart, sheet, columns, (1, 2), has_legend=True)]
