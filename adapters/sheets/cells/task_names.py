"""Finding the task that a piece of text names."""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction

from movcsp.adapters.sheets.grid import Cell, refusal
from movcsp.adapters.sheets.vocabulary import means, plain
from movcsp.errors import MovcspError, near_miss

_NUMBER = re.compile(r"[0-9]{1,18}(\.[0-9]{1,18})?")
_SUGGESTIONS = 20  # looking for a near miss among many tasks is slow


def normalised(text: str) -> str:
    """Text with single spaces, and with plain forms of wide and typographic characters."""
    return " ".join(plain(text).replace("İ", "I").split())


def folded(text: str) -> str:
    """Text without regard to case or spacing. It is as long as its `normalised` form."""
    return normalised(text).lower()


def _short_form(text: str) -> str:
    if lettered := re.fullmatch(r"([a-z]|\d{1,4})(?:[.:)]| -) \D.*", text):
        return lettered[1]
    if bracketed := re.fullmatch(r".+ \(([a-z]|\d{1,4})\)", text):
        return bracketed[1]
    word, _, rest = text.partition(" ")
    return rest if rest.isalnum() and (len(rest) == 1 or rest.isdecimal()) and means(word, "task") else ""


class TaskNames:
    """The tasks by their ids, and by the other names that they have. A task is known by its id as first written."""

    def __init__(self, ids: Iterable[Cell], aliases: Iterable[tuple[str, str]] = (), *, suggests: bool = True) -> None:
        self._suggestions_left = _SUGGESTIONS if suggests else 0
        self._exact: dict[str, str] = {}
        self._folded: dict[str, list[str]] = {}
        self._by_number: dict[Fraction, list[Cell]] = {}
        for cell in ids:
            if cell.text and (text := normalised(cell.text)) not in self._exact:
                self._exact[text] = task = cell.name
                self._folded.setdefault(text.lower(), []).append(task)
                if _NUMBER.fullmatch(text):
                    self._by_number.setdefault(Fraction(text), []).append(cell)
                elif cell.number is not None:  # 7, formatted as T007
                    self._by_number.setdefault(Fraction(cell.number), []).append(cell)
        own = set(self._folded)
        for alias, id_text in aliases:
            if (text := folded(alias)) and text not in own and not _NUMBER.fullmatch(text):
                tasks = self._folded.setdefault(text, [])
                if len(tasks) < 2 and (task := self._exact[normalised(id_text)]) not in tasks:
                    tasks.append(task)
        for text, task in self._exact.items():
            # "Activity A", "A. Excavation" and "Excavation (A)" also answer to A.
            if (alias := _short_form(text.lower())) and alias not in own:
                self._folded.setdefault(alias, []).append(task)
        self._lengths = sorted({len(text) for text in self._folded}, reverse=True)
        self.has_dotted_ids = any(re.search(r"\d\.\d", text) for text in self._exact)
        self.has_commas = any("," in text for text in self._folded)
        self.places = {task: place for place, task in enumerate(self._exact.values())}

    def __contains__(self, text: str) -> bool:
        return folded(text) in self._folded

    def is_spelt(self, text: str) -> bool:
        """Whether the text is an id, letter case and all."""
        return text in self._exact

    def find(self, text: str, cell: Cell) -> str | None:
        """The task that a `normalised` text names."""
        if cell.number is not None and len(twins := self._by_number.get(Fraction(cell.number), [])) > 1:
            what = f"The number {cell.text} may be task {twins[0].quoted} or {twins[1].quoted}."
            raise refusal(cell, what, "Format the cell as text and type it again.")
        if text in self._exact:
            return self._exact[text]
        if tasks := self._folded.get(text.lower()):
            if len(tasks) > 1:
                raise refusal(cell, f"'{text}' may be task '{tasks[0]}' or '{tasks[1]}'.", "Write the task's id.")
            return tasks[0]
        return self._numbered(text, cell)

    def _numbered(self, text: str, cell: Cell) -> str | None:
        """Task 007 for 7, or 3 for 3.0. The ids 1.1 and 1.10 differ, unless a spreadsheet has made a number of one."""
        ids = self._by_number.get(Fraction(text), []) if _NUMBER.fullmatch(text) else []
        if len(ids) == 1 and (Fraction(text).denominator == 1 or (cell.number, ids[0].number) != (None, None)):
            return self._exact[normalised(ids[0].text)]
        return None

    def ends(self, text: str, start: int) -> Iterator[int]:
        """Where a name that begins at `start` of a folded text may end, the longest first."""
        for length in self._lengths:
            if start + length <= len(text) and text[start : start + length] in self._folded:
                yield start + length
        if number := _NUMBER.match(text, start):
            yield number.end()

    def unknown(self, text: str, cell: Cell) -> MovcspError:
        if re.fullmatch(r"\d{1,4}([-/.])\w{1,3}\1\d{2,4}( [\d:]+)?|\d\d?[-. ]+[A-Za-z]{3}|[A-Za-z]{3}-\d\d", cell.text):
            remedy = "If a spreadsheet made a date of it, format the cell as text and type it again."
        elif cell.number is not None and len(cell.text) > 2:
            remedy = "If a spreadsheet made one number of a list, format the cell as text and type it again."
        elif self._suggestions_left:
            self._suggestions_left -= 1
            remedy = near_miss(text[:100], [*self._folded, *self._exact.values()])
        else:
            remedy = ""
        return refusal(cell, f"There is no task '{text[:60]}'.", remedy or "Add the task, or mend the name.")
