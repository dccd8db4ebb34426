"""Two solvers' fronts, side by side."""

from dataclasses import replace
from typing import TYPE_CHECKING

from movcsp.adapters.reports.delimited import csv_bytes, csv_text
from movcsp.adapters.reports.fixed_width import paragraph, table_lines
from movcsp.adapters.reports.tables import ReportColumn, numbers, objective_titles, spread
from movcsp.adapters.reports.text import printable_lines
from movcsp.adapters.reports.wording import seconds
from movcsp.adapters.reports.writing import PICTURES, REPORTS, check_destination, write_report
from movcsp.files import FilePath, write_atomically
from movcsp.front import Exact, Front

if TYPE_CHECKING:
    from movcsp.adapters.comparison import Comparison

_MAX_ROWS = 20

Row = tuple[tuple[Exact, ...], str, str]  # a point's values, and how each solver has it


def comparison_text(comparison: "Comparison", width: int) -> str:
    blocks = [_points_table(comparison), _solvers_table(comparison)]
    sentences = [comparison.summary(), *comparison.contradictions[:_MAX_ROWS]]
    if comparison.native.reason:
        sentences.append(comparison.native.reason)
    blocks.append(paragraph(printable_lines("\n".join(sentences)), width))
    return "\n\n".join("\n".join(block) for block in blocks if block) + "\n"


def comparison_csv(comparison: "Comparison") -> str:
    header = [*(objective.name for objective in comparison.native.objectives), "native", "cpsat"]
    return csv_text(header, ([*values, *marks] for values, *marks in _rows(comparison)))


def write_comparison(comparison: "Comparison", path: FilePath) -> None:
    """A picture overlays the two fronts. A workbook or a page holds the native one, with the verdict in its notes."""
    native = comparison.native
    suffix = check_destination(path, REPORTS, native.sources)
    if suffix in PICTURES:
        from movcsp.adapters.reports.plots.images import overlay_picture

        write_atomically(path, overlay_picture(_named_fronts(comparison), suffix[1:]))
    elif suffix == ".csv":
        write_atomically(path, csv_bytes(comparison_csv(comparison)))
    elif suffix == ".json":
        write_atomically(path, comparison.to_json().encode())
    else:
        write_report(replace(native, notes=(*native.notes, f"Checked with CP-SAT. {comparison.summary()}")), path)


def _named_fronts(comparison: "Comparison") -> dict[str, Front]:
    return {"Native": comparison.native, "CP-SAT": comparison.cpsat}


def _rows(comparison: "Comparison") -> list[Row]:
    native, cpsat = (
        {point.values: "proven" if point.proven else "found" for point in front}
        for front in (comparison.native, comparison.cpsat)
    )
    return [(values, native.get(values, "missing"), cpsat.get(values, "missing")) for values in sorted(native | cpsat)]


def _points_table(comparison: "Comparison") -> list[str]:
    rows = _rows(comparison)
    if not rows:
        return []
    one_sided = [index for index, row in enumerate(rows) if "missing" in row[1:]]
    shown = [rows[index] for index in spread(len(rows), _MAX_ROWS, one_sided[:_MAX_ROWS])]
    columns = [
        numbers(title, [values[index] for values, *_ in shown])
        for index, title in enumerate(objective_titles(comparison.native))
    ]
    columns += [ReportColumn("Native", [row[1] for row in shown]), ReportColumn("CP-SAT", [row[2] for row in shown])]
    hint = ["", f"Showing {len(shown)} of {len(rows):,} points. For all, use --format csv."]
    return table_lines(columns) + (hint if len(shown) < len(rows) else [])


def _solvers_table(comparison: "Comparison") -> list[str]:
    fronts = _named_fronts(comparison)
    return table_lines(
        [
            ReportColumn("Solver", list(fronts)),
            ReportColumn("Status", [front.status for front in fronts.values()]),
            numbers("Points", [len({point.values for point in front}) for front in fronts.values()]),
            numbers("Only here", [len(comparison.only_native), len(comparison.only_cpsat)]),
            ReportColumn("Time", [seconds(comparison.native_seconds), seconds(comparison.cpsat_seconds)], places=0),
        ]
    )
