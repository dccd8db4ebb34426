"""The sheets on the front as a whole: its points with their charts, and the notes."""

from movcsp.adapters.reports import palette
from movcsp.adapters.reports.fixed_width import paragraph
from movcsp.adapters.reports.summary import headroom_remark, recommendation, verdict
from movcsp.adapters.reports.tables import front_columns
from movcsp.adapters.reports.wording import seconds
from movcsp.adapters.reports.workbook.charts import ROWS_A_CHART, front_charts
from movcsp.adapters.reports.workbook.sheet import HEADER_ROW, Book, ReportSheet
from movcsp.front import Front

_NOTE_WIDTH = 120
_EXCEL_DIGITS = 15
_COLUMNS_A_CHART = 10


def add_front(book: Book, front: Front, title: str) -> None:
    remark = headroom_remark(front)  # stands over the charts: after the verdict it would run off the screen
    sheet = ReportSheet(book, "Front", title, verdict(front).removesuffix(remark).strip())
    sheet.write(2, 0, recommendation(front), {"font_color": palette.RECOMMENDED, "bold": True, "valign": "top"})
    sheet.cells.set_row(2, 24)
    columns = front_columns(front)
    sheet.table(columns, marked=[front.recommended])
    if len(front) == 0:
        return
    sheet.cells.set_column(len(columns), len(columns), 3)
    if remark:
        look = {"text_wrap": True, "valign": "vcenter", "bg_color": palette.BAND, "indent": 1}
        left = len(columns) + 1
        sheet.cells.merge_range(HEADER_ROW, left, HEADER_ROW, left + _COLUMNS_A_CHART - 1, "", book.format(look))
        sheet.write(HEADER_ROW, left, remark, look)
    for place, chart in enumerate(front_charts(sheet, front, columns)):
        sheet.cells.insert_chart(HEADER_ROW + 1 + place * ROWS_A_CHART, len(columns) + 1, chart)


def add_notes(book: Book, front: Front) -> None:
    notes = [verdict(front), recommendation(front), *front.notes]
    if any(abs(value) >= 10**_EXCEL_DIGITS for point in front for value in point.values):
        notes.append(f"Excel keeps {_EXCEL_DIGITS} digits of a number. CSV and JSON output keep them all.")
    notes.append(f"Solved in {seconds(front.stats.seconds)}.")
    sheet = ReportSheet(book, "Notes", "Notes", "What is proved, and what was assumed or ignored.")
    sheet.cells.set_column(0, 0, _NOTE_WIDTH)
    for row, note in enumerate(filter(None, notes), HEADER_ROW):
        sheet.cells.set_row(row, min(6 + 15 * len(paragraph(note, _NOTE_WIDTH - 15)), 400))
        sheet.write(row, 0, note, {"text_wrap": True, "valign": "top"})
