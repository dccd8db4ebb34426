"""Telling header rows from data, and joining a header of several rows."""

from itertools import pairwise
from typing import NamedTuple

from movcsp.adapters.sheets.cells.amounts import is_quantity
from movcsp.adapters.sheets.columns.chosen_roles import ChosenRoles
from movcsp.adapters.sheets.columns.headings import LINKING, MONEY, NAMING, TIMES, Heading, Role, read_heading
from movcsp.adapters.sheets.grid import Cell, Sheet

_DEEPEST = 3
_WIDEST_MERGE = 100
_OF_A_PLAN = {*TIMES, *LINKING, *MONEY, Role.OPTION, Role.TO}


class Header(NamedTuple):
    """A column's header: its text, what its words say, and its role, which the user may have chosen."""

    text: str
    heading: Heading
    role: Role | None
    chosen_as: str = ""

    @property
    def is_plain(self) -> bool:
        return self.heading.is_plain or (bool(self.chosen_as) and not self.heading.is_terse)


class HeaderFinder:
    """Finds the rows of a sheet that hold headers, and joins those of a header that has several."""

    def __init__(self, sheet: Sheet, choices: ChosenRoles) -> None:
        self._sheet = sheet
        self._choices = choices
        self._merges: dict[int, list[tuple[range, Cell]]] = {}
        for rows, columns, anchor in sheet.merged_cells():
            for row in rows[:_DEEPEST]:
                self._merges.setdefault(row, []).append((columns[:_WIDEST_MERGE], anchor))

    def is_header(self, row: int, *, strictly: bool) -> bool:
        cells = self._sheet.rows.get(row, {}).values()
        texts = [cell.text for cell in cells if not is_quantity(cell)]
        numbers = len(cells) - len(texts)
        if len(texts) < (3 if numbers > 1 else 2):
            return False
        # Numbers in a header, such as the days of a bar chart, call for more proof.
        is_doubtful = 2 * numbers > len(texts)
        headers = [self._header([text]) for text in texts]
        # C and D beside a number are tasks, and the A of `--column task=A` may be one anywhere.
        headers = [
            header
            for header in headers
            if not (numbers and header.heading.is_terse)
            and not (self._choices.could_be_a_task(header.chosen_as) and not header.heading.is_plain)
        ]
        roles = {header.role for header in headers if header.is_plain or not (strictly or is_doubtful)} - {None}
        return len(roles) >= 2 + is_doubtful and not roles.isdisjoint(_OF_A_PLAN)

    def likeliest(self) -> int | None:
        """On a sheet with no known header, the first row of nothing but text that has numbers below it."""
        for row, cells in sorted(self._sheet.rows.items()):
            below = self._sheet.rows.get(row + 1, {})
            if len(cells) > 1 and not any(map(is_quantity, cells.values())) and any(map(is_quantity, below.values())):
                return row
        return None

    def around(self, anchor: int, earliest: int) -> tuple[range, dict[int, Header]]:
        """The rows about a header row that together say the most, and the header of each column."""
        spans = [
            range(top, bottom + 1)
            for top in range(max(anchor - _DEEPEST + 1, earliest), anchor + 2)
            for bottom in range(max(top, anchor), top + _DEEPEST)
            if all(self._may_stand_above(row, anchor) for row in range(top, anchor))
            and all(self._may_stand_below(row, anchor) for row in range(anchor + 1, bottom + 1))
            and (top <= anchor or self.is_header(top, strictly=True))
        ]
        readings = [(span, self._headers(span)) for span in spans]
        return max(readings, key=lambda reading: (_score(reading[1]), reading[0][-1], reading[0][0]))

    def _may_stand_above(self, row: int, anchor: int) -> bool:
        cells = self._sheet.rows.get(row, {})
        is_title = len(cells) == 1 and min(cells) <= min(self._sheet.rows[anchor])
        return bool(cells) and not is_title and _has_no_data(cells)

    def _may_stand_below(self, row: int, anchor: int) -> bool:
        cells = self._sheet.rows.get(row, {})
        naming = [
            column for column, cell in self._sheet.rows[anchor].items() if self._header([cell.text]).role in NAMING
        ]
        names_a_task = any(column in cells and not self._header([cells[column].text]).is_plain for column in naming)
        return bool(cells) and not names_a_task and _has_no_data(cells)

    def _headers(self, span: range) -> dict[int, Header]:
        parts: dict[int, list[str]] = {}
        below: dict[int, str] = {}
        for row in reversed(span):
            texts = {column: cell.text for column, cell in self._sheet.rows[row].items()}
            for columns, anchor in self._merges.get(row, ()):
                texts.update(dict.fromkeys(columns, anchor.text))
            # Without merges, a group's name stands over its first column only.
            for column in sorted(below):
                if column not in texts and column - 1 in texts and column - 1 in below:
                    texts[column] = texts[column - 1]
            for column, text in texts.items():
                if text not in parts.setdefault(column, []):
                    parts[column].insert(0, text)
            below |= texts
        return {column: self._header(parts[column]) for column in sorted(parts)}

    def _header(self, parts: list[str]) -> Header:
        text = " ".join(" ".join(parts).split())
        heading, last = read_heading(text), read_heading(parts[-1])
        if last.role in (*LINKING, *NAMING, Role.FROM, Role.TO) and heading.role not in LINKING:
            text, heading = " ".join(parts[-1].split()), last
        chosen_as = self._choices.match(text, *parts)
        return Header(text, heading, self._choices.role_of(chosen_as) or heading.role, chosen_as)


def _has_no_data(cells: dict[int, Cell]) -> bool:
    """Whether a row's only numbers are those of options: 1, 2, 3, perhaps several times over."""
    numbers = [cell.text for _, cell in sorted(cells.items()) if is_quantity(cell)]
    if not numbers:
        return True
    if not all(len(text) < 3 and text.isdecimal() for text in numbers) or numbers[0] != "1" or "2" not in numbers:
        return False
    return all(after in (1, before, before + 1) for before, after in pairwise(map(int, numbers)))


def _score(headers: dict[int, Header]) -> int:
    """How many different things the headers say. A word that is not understood makes a header count for less."""
    said = {(each.role, each.heading.number, each.heading.own_words) for each in headers.values() if each.role}
    return sum(5 if role is Role.OPTION else 6 if own_words else 10 for role, _, own_words in said)
