"""Delimited text: finding its encoding and its separator."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice, pairwise

from movcsp.adapters.sheets import limits
from movcsp.adapters.sheets.cells import Origin, Sheet
from movcsp.adapters.sheets.tables.headings import read_heading
from movcsp.adapters.sheets.vocabulary import known_words
from movcsp.errors import MovcspError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_ENCODINGS = {
    "cp1252": "Windows-1252",
    "gb18030": "GBK",
    "cp950": "Big5",
    "mac_roman": "Mac Roman",
    "cp850": "DOS text",
    "utf-8": "UTF-8 with stray bytes",
}
_ALIGNED = "  "
_SEPARATORS = ("\t", ";", ",", "|", "，", _ALIGNED, " ")
_SAMPLE_CHARACTERS = 30_000
_SAMPLE_ROWS = 200


def read_delimited(data: bytes, file: str) -> Sheet:
    sheet = Sheet(Origin(file))
    text = _decode(data, sheet).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\x00 \n")
    if "\x00" in text:
        raise MovcspError("This is neither text nor a workbook.", file, "Save it as .xlsx or .csv.")
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        sheet.separator, text = declared[1], text[declared.end() - 1 :]
    else:
        sheet.separator = max(_SEPARATORS, key=lambda each: _merit(text[:_SAMPLE_CHARACTERS], each))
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
                    sheet.put(row, column, field)
    return sheet


def _decode(data: bytes, sheet: Sheet) -> str:
    start = data[:2000]
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "")
    if not encoding and start.count(0) > len(start) // 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise MovcspError(
                f"The text is damaged at byte {error.start}.", sheet.origin.file, "Save it again as UTF-8."
            ) from None

    encoding = _likeliest_encoding(data[:_SAMPLE_CHARACTERS])
    sheet.notes.append(f"The file is not valid UTF-8 and was read as {_ENCODINGS[encoding]}. Check any accents.")
    return data.decode(encoding, "replace")


def _likeliest_encoding(sample: bytes) -> str:
    as_utf8 = sample.decode("utf-8", "replace")
    if len(re.findall("[^\x00-\x7f]", as_utf8)) > 3 * as_utf8.count("\ufffd") > 0:
        return "utf-8"
    # Common Chinese characters are pairs of bytes from these ranges, and come several in a row.
    is_chinese = len(re.findall(rb"[\xb0-\xd7][\xa1-\xfe]", sample)) * 2.5 > sum(byte > 127 for byte in sample) > 3

    def sense(encoding: str) -> tuple[int, bool]:
        spelt = set(re.findall(r"\w+", sample.decode(encoding, "replace")))
        return sum(known_words(word) for word in spelt if not word.isascii()), is_chinese and encoding == "gb18030"

    return max(_ENCODINGS, key=sense)


def _records(text: str, separator: str) -> list[list[str]]:
    lines = ["\n" if _is_decoration(line.strip()) else line for line in io.StringIO(text)]
    if separator == _ALIGNED:
        return [re.split(r"\s{2,}", line.strip()) for line in lines]
    if separator == " ":
        lines = [line.strip() for line in lines]
    # Spaces before a field are an outline's indent, unless they stand before a quote or are the separator.
    skip_spaces = separator == " " or f'{separator} "' in text
    try:
        return list(csv.reader(lines, delimiter=separator, skipinitialspace=skip_spaces, strict=True))
    except (csv.Error, ValueError):
        return list(_line_by_line(lines, separator, skip_spaces))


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


def _merit(sample: str, separator: str) -> tuple[int, bool, int]:
    """How well a separator explains the text: the headers it uncovers, then the rows of one width."""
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
    return len({heading.role for heading in headings if heading.is_plain})


def _mend_lost_tabs(records: list[list[str]], sheet: Sheet) -> None:
    """Split a row's first field where spaces were typed for the tab after a task's number."""
    widths = Counter(len(record) for record in records if len(record) > 1)
    usual = max(widths, key=widths.__getitem__, default=0)
    for row, (above, record) in enumerate(pairwise(records), 2):
        parts = re.fullmatch(r"(\d{1,9}) +(\d[\d, ]*)", record[0]) if len(record) == usual - 1 else None
        if parts and len(above) == usual and above[0] == str(int(parts[1]) - 1):
            record[:1] = parts.groups()
            sheet.notes.append(f"Row {row} has spaces after '{parts[1]}', which were read as a tab.")
