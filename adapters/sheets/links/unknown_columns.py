"""Finding the ids and the links that stand under unknown headers, or under none."""

from typing import NamedTuple

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.sheets.cells.amounts import is_quantity, split_amount
from movcsp.adapters.sheets.cells.task_names import TaskNames
from movcsp.adapters.sheets.columns.headings import LINKING, NAMING, Role
from movcsp.adapters.sheets.columns.profile import (
    SAMPLE,
    count_of_values,
    is_known_to_be_other,
    is_unknown,
)
from movcsp.adapters.sheets.grid import refusal
from movcsp.adapters.sheets.links.syntax import ReferenceReader
from movcsp.adapters.sheets.links.unknown_types_and_lags import check_events, find_types_and_lags
from movcsp.adapters.sheets.tables.table import Column, SheetTable
from movcsp.adapters.sheets.vocabulary import link_kind, means, mentions
from movcsp.errors import MovcspError

_MOST_FAILURES = 20  # beyond the cells that were read, before a trial is given up
_MOST_KEYS = 8


class LinkTrial(NamedTuple):
    """The result of reading one column as links to the ids in another, `key`."""

    key: Column
    pairs: set[tuple[str, str]]  # a row's task, and one that its cell names
    read: int  # cells that name tasks
    failed: int
    backward: int  # pairs that name an earlier row
    forward: int
    has_lists: bool

    @property
    def is_mostly_links(self) -> bool:
        return self.read >= max(self.failed, 1) and 2 * (self.backward + self.forward) > len(self.pairs)

    @property
    def is_one_way(self) -> bool:
        return len(self.pairs) in (self.backward, self.forward)

    @property
    def role(self) -> Role:
        return Role.SUCCESSORS if self.forward > self.backward else Role.PREDECESSORS


class LinkColumnFinder:
    """Tries a table's unknown columns as links and as ids, by reading their cells as the names of tasks."""

    def __init__(self, table: SheetTable) -> None:
        self._table = table
        self._copies: list[Column] = []  # of the known links
        naming = [column for column in table.having(*NAMING) if column.filled]
        chosen = [column for column in naming if column.is_chosen and column.role is Role.TASK]
        # "Tasks it needs" is headed like ids, but unlike them it has gaps.
        self._doubtful = [
            column
            for column in naming[1:]
            if column.heading.own_words and not column.is_chosen and count_of_values(column) < len(naming[0].filled)
        ]
        self._known_keys = chosen or [column for column in naming if column not in self._doubtful]
        self._unknown_keys = [] if chosen else self._possible_keys(naming)
        self._names = {key: self._names_by(key) for key in self._known_keys + self._unknown_keys}

    def assign_roles(self, findings: Findings) -> None:
        """Give a role to each column that surely holds ids or links, and refuse those that may."""
        table = self._table
        linking = [column for column in table.having(*LINKING) if column.filled]
        if linking:
            self._find_key(linking, findings)
        suspects = self.suspects()
        for column in self._copies:
            column.role = Role.IGNORE
            findings.note("These columns only repeat links, and were ignored", column.quoted)
        if not linking and len(suspects) == 1 and _is_beyond_doubt(*suspects[0]):
            column, trial = suspects[0]
            column.role = trial.role
            remedy = f"If it is not, use {column.flag(Role.IGNORE)}."
            findings.note(f"{column.quoted} names tasks, so it was read as their {trial.role}. {remedy}")
            self._find_key([column], findings)
        elif suspects:
            column, trial = suspects[0]
            what = f"{column.quoted} seems to name tasks, but {'its' if column.header else 'it has no'} header"
            flags = [column.flag(role) for role in (*LINKING, Role.IGNORE)]
            if linking and column.header:  # naming one column would take the role from the others
                flags[:2] = [" ".join(each.flag(role) for each in [*table.having(role), column]) for role in LINKING]
            what += " does not say how." if column.header else " to say how."
            raise refusal(column.cell, what, f"Say what it is: {flags[0]}, {flags[1]} or {flags[2]}.")
        if table.having(*LINKING):
            find_types_and_lags(table, findings)
        else:
            check_events(table)

    def suspects(self) -> list[tuple[Column, LinkTrial]]:
        """The unknown columns that may state links which no known column states."""
        linking = [column for column in self._table.having(*LINKING) if column.filled]
        stated = {frozenset(pair) for column in linking for key in self._names for pair in self._try(column, key).pairs}
        found = []
        for column in [*self._doubtful, *filter(is_unknown, self._table.columns)]:
            if not self._may_hold_links(column, linking):
                continue
            keys = self._known_keys if _holds_plain_numbers(column) and self._known_keys else list(self._names)
            trials = [self._try(column, key) for key in keys if key is not column]
            trial = max(trials, key=lambda trial: (trial.is_mostly_links, trial.read), default=None)
            if not trial or not trial.is_mostly_links:
                continue
            if stated.issuperset(map(frozenset, trial.pairs)):
                self._copies += [] if _holds_plain_numbers(column) else [column]
            elif trial.is_one_way or "resource" not in column.heading.meanings:  # "Earlier work", but not "Crew name"
                found.append((column, trial))
        return found

    def _may_hold_links(self, column: Column, linking: list[Column]) -> bool:
        is_about_timing = mentions(column.header, "terminal")  # "Start together with"
        if means(column.header, "resource") or (linking and is_known_to_be_other(column) and not is_about_timing):
            return False
        if not _holds_plain_numbers(column):
            return True
        # Small numbers are everywhere. They may be links only if some task has none, and others are not far off.
        timed = self._table.having(Role.DURATION)[:1]
        rows = [row for row in self._table.rows if all(row[each].text for each in timed)]
        has_gaps = any(not is_quantity(row[column]) or row[column].text == "0" for row in rows)
        is_beside = not linking or any(abs(each.index - column.index) == 1 for each in linking)
        is_bar_chart = column.heading.number is not None and len({cell.text for cell in column.filled}) == 1
        return has_gaps and is_beside and not is_bar_chart and not is_known_to_be_other(column)

    def _possible_keys(self, naming: list[Column]) -> list[Column]:
        """The unknown columns that tell the rows apart about as well as the known ones do."""
        tasks = max(map(_distinct, naming), default=len(self._table.rows))
        unknown = [column for column in self._table.columns if is_unknown(column) and not is_known_to_be_other(column)]
        return [column for column in unknown if 5 * _distinct(column) >= 4 * tasks][:_MOST_KEYS]

    def _names_by(self, key: Column) -> TaskNames:
        others = [each for each in self._table.having(Role.TASK, Role.NAME) if each not in (key, *self._doubtful)]
        rows = [row for row in self._table.rows if row[key].text] if key in self._known_keys else []
        aliases = [(row[column].text, row[key].text) for column in others for row in rows]
        return TaskNames(key.filled, aliases, suggests=False)

    def _try(self, column: Column, key: Column) -> LinkTrial:
        names = self._names[key]
        reader = ReferenceReader(names, ".", Findings())
        pairs: set[tuple[str, str]] = set()
        read = failed = 0
        has_lists, own = False, ""
        for row in self._table.rows[:SAMPLE]:
            own = row[key].name or own
            try:
                references = reader.read(row[column])
            except MovcspError:
                failed += 1
                if failed > read + _MOST_FAILURES:
                    break
                continue
            read += bool(references)
            has_lists |= len(references) > 1
            pairs.update((own, reference.task) for reference in references)
        steps = [names.places[named] - names.places.get(own, 0) for own, named in pairs]
        return LinkTrial(key, pairs, read, failed, sum(n < 0 for n in steps), sum(n > 0 for n in steps), has_lists)

    def _find_key(self, linking: list[Column], findings: Findings) -> None:
        """Take an unknown column for the ids if the links find their tasks there, and not elsewhere."""
        if not self._unknown_keys:
            return
        trials = {key: [self._try(column, key) for column in linking] for key in self._names}
        read = {key: sum(trial.read for trial in each) for key, each in trials.items()}
        known = max(self._known_keys, key=read.__getitem__, default=None)
        most = max(read[key] for key in self._unknown_keys)
        fitting = [key for key in self._unknown_keys if read[key] == most and trials[key][0].is_mostly_links]
        if not fitting or (known and read[known] > most):
            return
        key = fitting[0]
        is_before_links = key.index < linking[0].index
        if known and read[known] == most:
            # Row numbers fit any links that another numbering fits.
            is_counter = known.heading.meanings <= {"counter", "filler"}
            if not is_counter or not is_before_links or _texts(key) == _texts(known):
                return
            remedy = f"Say which: {key.flag(Role.TASK)} or {known.flag(Role.TASK)}."
            raise refusal(key.cell, f"The links may refer to {key.quoted} or to {known.quoted}.", remedy)
        is_in_row_order = _texts(key) == [str(place) for place in range(1, len(self._table.rows) + 1)]
        has_rival = any(_texts(other) != _texts(key) for other in fitting)
        if _holds_plain_numbers(key) and not is_in_row_order and (has_rival or not is_before_links):
            if any(trial.failed for trial in trials[key]):
                return
            remedy = f"If they do, use {key.flag(Role.TASK)}. If they count the rows, use {key.flag(Role.IGNORE)}."
            raise refusal(key.cell, f"The links may refer to the numbers under {key.quoted}.", remedy)
        key.role = Role.TASK
        self._known_keys.append(key)
        self._unknown_keys.remove(key)
        findings.note(f"The links name the tasks as {key.quoted} does, so it was read as their ids.")


def _is_beyond_doubt(column: Column, trial: LinkTrial) -> bool:
    """Lists of tasks that all stand above, or all below, are no parents, zones or head counts."""
    is_unexplained = bool(column.header) and not is_known_to_be_other(column)
    are_lists = trial.has_lists and not _holds_plain_numbers(column)
    return is_unexplained and are_lists and trial.is_one_way and not trial.failed


def _holds_plain_numbers(column: Column) -> bool:
    """Whether each cell is one number, a word for none apart. Typed as text, 2,3 is more likely a list."""
    cells = [cell for cell in column.filled[:SAMPLE] if any(map(str.isdecimal, cell.text))]
    amounts = [split_amount(cell.text) if cell.number is not None or "," not in cell.text else None for cell in cells]
    return bool(cells) and all(amount and not amount.prefix and not link_kind(amount.suffix) for amount in amounts)


def _distinct(column: Column) -> int:
    return len({cell.text for cell in column.filled})


def _texts(column: Column) -> list[str]:
    return [row[column].text for row in column.table.rows]
