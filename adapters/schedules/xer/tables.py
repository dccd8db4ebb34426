"""From the bytes of an XER file to the rows of its tables."""

import re
from collections import defaultdict
from fractions import Fraction

from movcsp.adapters.schedules import limits
from movcsp.adapters.schedules.caveats import Caveats
from movcsp.adapters.schedules.fields import EXPORT_AGAIN, Fields, FileLine
from movcsp.adapters.schedules.xml_tree import wide_encoding
from movcsp.adapters.sheets.formats.encodings import encoding_name, likeliest_encoding
from movcsp.errors import MovcspError
from movcsp.exact import Exact, simplest

Tables = defaultdict[str, list[Fields]]

# The tables that are read, and the fields without which their rows would be misread.
_NEEDED = {
    "CALENDAR": ("clndr_id",),
    "CURRTYPE": (),
    "PROJCOST": ("task_id",),
    "PROJECT": ("proj_id",),
    "PROJWBS": ("wbs_id",),
    "RSRC": ("rsrc_id",),
    "RSRCRATE": ("rsrc_id",),
    "SCHEDOPTIONS": (),
    "TASK": ("task_id", "proj_id", "task_code"),
    "TASKPRED": ("task_id", "pred_task_id", "pred_type"),
    "TASKRSRC": ("task_id",),
}
_TABLES_OF_NAMES = ([b"TASK"], [b"RSRC"], [b"PROJWBS"])
_SAMPLE_BYTES = 30_000


def read_tables(content: bytes, file: str, caveats: Caveats, *, has_lines: bool) -> Tables:
    """The rows of the tables that a plan is read from, by the table's name."""
    if content.count(b"\n") > limits.XER_LINES:
        raise MovcspError(f"The file has more lines than the limit of {limits.XER_LINES:,}.", file)
    text = _decoded(content, file, caveats).rstrip("\0\x1a \t\r\n")
    lines = text.split("\n" if "\n" in text else "\r")
    if lines[-1].strip() != "%E":
        raise MovcspError(
            "The file is cut short: it does not end with %E.", FileLine(file, len(lines)).where, EXPORT_AGAIN
        )

    tables: Tables = defaultdict(list)
    table, names = "", None
    for number, entry in _entries(lines):
        marker, _, rest = entry.partition("\t")
        place = FileLine(file, number * has_lines)
        if marker == "%T":
            table, names = rest.strip(), None
        elif marker == "%F":
            if names is not None or not table:
                raise MovcspError("These fields (%F) follow no table's name (%T).", place.where, EXPORT_AGAIN)
            names = [name.strip() for name in rest.split("\t")]
            if missing := [name for name in _NEEDED.get(table, ()) if name not in names]:
                raise MovcspError(f"The table {table} has no field {missing[0]}.", place.where, EXPORT_AGAIN)
        elif marker == "%R" and names is None:
            raise MovcspError("This row (%R) comes before its table's fields (%F).", place.where, EXPORT_AGAIN)
        elif marker == "%R" and names and table in _NEEDED:
            tables[table].append(_row(table, names, rest, place))
    _set_decimal_sign(tables)
    return tables


def grouped(rows: list[Fields], key: str) -> dict[str, list[Fields]]:
    groups: dict[str, list[Fields]] = {}
    for row in rows:
        groups.setdefault(row.text(key), []).append(row)
    return groups


def hours_in(row: Fields, name: str, *, signed: bool = False) -> Exact:
    """A duration or a lag. P6 schedules to the minute, and its files round the hours."""
    return to_the_minute(row.checked_hours(name, row.number(name), signed=signed))


def to_the_minute(hours: Exact) -> Exact:
    return hours if isinstance(hours, int) else simplest(Fraction(round(hours * 60), 60))


def base_currency(tables: Tables) -> Fields | None:
    """The currency in which all amounts are stored. The header names another: the one that the user had on show."""
    currencies = tables["CURRTYPE"]
    return next((row for row in currencies if row.text("curr_id") == "1"), currencies[0] if currencies else None)


def _entries(lines: list[str]) -> list[tuple[int, str]]:
    """Each marked line with its number, joined to the further lines of any value that spans several."""
    starts = [at for at, line in enumerate(lines) if line.startswith(("%R\t", "%F\t", "%T\t"))]
    return [
        (start + 1, "\n".join(lines[start:end]).rstrip("\r\n"))
        for start, end in zip(starts, [*starts[1:], len(lines) - 1], strict=False)
    ]


def _row(table: str, names: list[str], text: str, place: FileLine) -> Fields:
    values = text.replace('""', '"').split("\t")
    # Rows may leave out their last values, but one that lacks half of them has lost its end.
    if any(map(str.strip, values[len(names) :])) or 2 * len(values) < len(names):
        what = f"This row of {table} has {len(values)} values for {len(names)} fields."
        raise MovcspError(what, place.where, "Look for a stray tab or line break, or export the file again.")
    return Fields(dict(zip(names, values, strict=False)), place)


def _set_decimal_sign(tables: Tables) -> None:
    if (currency := base_currency(tables)) and currency.text("decimal_symbol") in (",", "ds_Comma"):
        for rows in tables.values():
            for row in rows:
                row.decimal_sign = ","


def _decoded(content: bytes, file: str, caveats: Caveats) -> str:
    """XER does not state its encoding. It is Windows-1252 unless the names in the plan say otherwise."""
    marked = wide_encoding(content)
    try:
        return content.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked:
            line = FileLine(file, content[: error.start].decode(marked, "ignore").count("\n") + 1)
            raise MovcspError(f"The text is not valid {marked}.", line.where, EXPORT_AGAIN) from None
    names = b"\t".join(part for part in content.split(b"\n%T\t") if part[:20].split()[:1] in _TABLES_OF_NAMES)
    foreign = dict.fromkeys(value for value in re.split(rb"[\t\r\n]", names) if not value.isascii())
    if not foreign:
        return content.decode("cp1252", "replace")
    encoding = likeliest_encoding(b"\n".join(foreign)[:_SAMPLE_BYTES])
    caveats.add(f"The file does not state its encoding, and names were read as {encoding_name(encoding)}")
    return content.decode(encoding, "replace")
