"""The sheets on the front as a whole: its points with their charts, and the notes."""

from movcsp.adapters.reports import palette
from movcsp.adapters.reports.fixed_width import paragraph
from movcsp.adapters.reports.summary import recommendation, verdict
from movcsp.adapters.reports.tables import front_columns
from movcsp.adapters.reports.wording import seconds
from movcsp.adapters.reports.workbook.charts import ROWS_A_CHART, front_charts
from movcsp.adapters.reports.workbook.sheet import HEADER_ROW, Book, ReportSheet, width_of
from movcsp.front import Front

_NOTE_WIDTH = 120
_EXCEL_DIGITS = 15
_COLUMNS_A_CHART, _WIDTH_OF_CHART = 10, 85  # the width is in characters


def add_front(book: Book, front: Front, title: str) -> None:
    sheet = ReportSheet(book, "Front", title)
    columns = front_columns(front)
    last, width = len(columns) + _COLUMNS_A_CHART, int(sum(map(width_of, columns))) + _WIDTH_OF_CHART
    sentences = verdict(front), recommendation(front)
    looks = {"font_color": palette.MUTED}, {"font_color": palette.RECOMMENDED, "bold": True}
    for row, (sentence, look) in enumerate(zip(sentences, looks, strict=True), 1):
        wrapped = {**look, "text_wrap": True, "valign": "top"}
        sheet.cells.merge_range(row, 0, row, last, "", book.format(wrapped))
        sheet.write(row, 0, sentence, wrapped)
        sheet.cells.set_row(row, min(4 + 15 * max(len(paragraph(sentence, width)), 1), 400))
    sheet.table(columns, marked=[front.recommended])
    if len(front) == 0:
        return
    sheet.cells.set_column(len(columns), len(columns), 3)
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
