"""Delimited text: finding its separator and its fields."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice, pairwise

from movcsp.adapters.sheets import limits
from movcsp.adapters.sheets.columns.headings import read_heading
from movcsp.adapters.sheets.formats.encodings import decode
from movcsp.adapters.sheets.grid import Origin, Sheet
from movcsp.errors import MovcspError

_ALIGNED = "  "
_SEPARATORS = ("\t", ";", ",", "|", "，", _ALIGNED, " ")
_SAMPLE_CHARACTERS = 30_000
_SAMPLE_ROWS = 200
_MOST_ALIGNED = 40  # columns


def read_delimited(data: bytes, file: str) -> Sheet:
    """The one sheet of a text file, whose encoding and separator are detected."""
    sheet = Sheet(Origin(file))
    text = decode(data, sheet).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\x00 \n")
    if "\x00" in text:
        raise MovcspError("This is neither text nor a workbook.", file, "Save it as .xlsx or .csv.")
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        sheet.separator, text = declared[1], text[declared.end() - 1 :]
    else:
        sheet.separator = max(_SEPARATORS, key=lambda each: _score(text[:_SAMPLE_CHARACTERS], each))
    # Counted before any is parsed, so that a huge file is refused at once.
    fields = re.finditer(f"[^{re.escape(sheet.separator[0])}\n]+", text)
    limits.check_cell_count(max(sum(1 for _ in islice(fields, limits.FILLED_CELLS + 1)), text.count("\n") // 2), file)
    limits.check_cell_count(text.count(sheet.separator) // 20, file)

    records = _records(text, sheet.separator)
    if sheet.separator == "\t":
        _mend_lost_tabs(records, sheet)
    for row, record in enumerate(records, 1):
        if any(record):
            sheet.widths[row] = len(record)
            for column, field in enumerate(record, 1):
                if field:
                    sheet.put(row, column, _unwrapped(field))
    return sheet


def _unwrapped(field: str) -> str:
    """Exports write ="007" to keep a spreadsheet from making a number of it."""
    return field[2:-1] if field.startswith('="') and re.fullmatch('="[^"]*"', field) else field


def _records(text: str, separator: str) -> list[list[str]]:
    lines = ["\n" if _is_decoration(line.strip()) else line for line in io.StringIO(text)]
    if separator == _ALIGNED:
        return _aligned_records(lines)
    if separator == " ":
        lines = [line.strip() for line in lines]
    # Spaces before a field are an outline's indent, unless they stand before a quote or are the separator.
    skip_spaces = separator == " " or f'{separator} "' in text
    try:
        return list(csv.reader(lines, delimiter=separator, skipinitialspace=skip_spaces, strict=True))
    except (csv.Error, ValueError):
        return list(_line_by_line(lines, separator, skip_spaces))


def _aligned_records(lines: list[str]) -> list[list[str]]:
    """Records of columns that are lined up with spaces. In a short row, a field belongs to the header above it."""
    records = []
    header: list[re.Match[str]] = []
    for line in lines:
        fields = list(re.finditer(r"\S+(?:\s\S+)*", line))
        header = max(header, fields, key=len)
        texts = [field[0] for field in fields]
        if len(fields) < len(header) <= _MOST_ALIGNED:
            by_place = dict(zip((_place_under(header, field) for field in fields), texts, strict=True))
            if None not in by_place and len(by_place) == len(fields):
                texts = [by_place.get(place, "") for place in range(len(header))]
        records.append(texts)
    return records


def _place_under(header: list[re.Match[str]], field: re.Match[str]) -> int | None:
    places = [
        place for place, above in enumerate(header) if above.start() < field.end() and field.start() < above.end()
    ]
    return places[0] if len(places) == 1 else None


def _is_decoration(line: str) -> bool:
    """Whether a line is the fence or the rule of a table that was pasted from Markdown."""
    return line.startswith("```") or (not line.strip("-:|+= ") and ("---" in line or "===" in line))


def _line_by_line(lines: list[str], separator: str, skip_spaces: bool) -> Iterator[list[str]]:
    """Records of a file with a stray quote, which must not swallow the rows after it."""
    for line in lines:
        try:
            yield next(csv.reader([line.rstrip("\n")], delimiter=separator, skipinitialspace=skip_spaces), [])
        except (csv.Error, ValueError):
            yield line.split(separator)


def _score(sample: str, separator: str) -> tuple[int, bool, int]:
    """How well a separator explains the text: by the headers that it uncovers, then by the rows of one width."""
    records = [record for record in _records(sample, separator)[:_SAMPLE_ROWS] if len(record) > 1]
    if not records:
        return 0, False, 0
    width, rows = Counter(map(len, records)).most_common(1)[0]
    if separator == " ":  # any prose has spaces
        records = [record for record in records if len(record) == width and 2 * rows > len(records)]
    roles = max(map(_header_count, records), default=0)
    is_spacing = separator in (" ", _ALIGNED)
    if is_spacing and roles < 2 and re.search(r"[^-+.\d\s]", sample.partition("\n")[2]):
        return -1, False, 0
    return min(roles, 3) if roles > 1 else 0, not is_spacing and (roles > 1 or 2 * rows > len(records)), rows


def _header_count(record: list[str]) -> int:
    headings = [read_heading(field) for field in record[:100] if not re.search(r"[\t;|]|,\S", field)]
    return len({heading.role for heading in headings if heading.is_plain or heading.meanings >= {"duration", "cost"}})


def _mend_lost_tabs(records: list[list[str]], sheet: Sheet) -> None:
    """Split a row's first field where spaces were typed for the tab after a task's number."""
    widths = Counter(len(record) for record in records if len(record) > 1)
    usual = max(widths, key=widths.__getitem__, default=0)
    for row, (above, record) in enumerate(pairwise(records), 2):
        parts = re.fullmatch(r"(\d{1,9}) +(\d[\d, ]*)", record[0]) if len(record) == usual - 1 else None
        if parts and len(above) == usual and above[0] == str(int(parts[1]) - 1):
            record[:1] = parts.groups()
            sheet.notes.append(f"Row {row} has spaces after '{parts[1]}', which were read as a tab.")
