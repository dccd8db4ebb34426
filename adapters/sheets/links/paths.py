"""Tasks that cells outside a plan name one after the other, as a table of paths does."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from movcsp.adapters.sheets.cells.amounts import is_quantity
from movcsp.adapters.sheets.cells.task_names import folded
from movcsp.adapters.sheets.grid import Cell

_ARROW = re.compile(r" ?(?:[-=]*>|[→⇒⟶➔]) ?")
_DASH = re.compile(r" ?-+ ?")
_LONGEST_TEXT = 2000
_MOST_SOUGHT = 300  # names that are looked for within sentences


class TaskSequence(NamedTuple):
    """Tasks that are named one after the other."""

    tasks: list[str]
    cell: Cell
    form: str  # "arrows", "dashes", "cells" for any list, "numbers" for one that may be amounts, "words" of a sentence


class SequenceFinder:
    """Finds the tasks that a row names one after the other, in several cells or within one."""

    def __init__(self, tasks: set[str], labels: dict[str, str]) -> None:
        self._names = {folded(label): name for name, label in labels.items() if label}
        self._names |= {folded(name): name for name in tasks}
        spelt = sorted((text for text in {*tasks, *labels.values()} if re.search(r"[^\W\d]", text)), key=len)
        words = "|".join(map(re.escape, reversed(spelt[:_MOST_SOUGHT]))) or "(?!)"
        self._in_sentence = re.compile(rf"(?<![\w'’.])(?:{words})(?![\w'’])")

    def is_task(self, cell: Cell) -> bool:
        return folded(cell.text) in self._names

    def in_row(self, row: list[Cell]) -> Iterator[TaskSequence]:
        whole = [cell for cell in row if folded(cell.text) in self._names]
        numbers = [cell for cell in row if is_quantity(cell)]
        if not all(cell in whole for cell in numbers[1:]):  # amounts that happen to be ids
            whole = [cell for cell in whole if cell not in numbers]
        if len(tasks := list(dict.fromkeys(self._names[folded(cell.text)] for cell in whole))) > 1:
            yield TaskSequence(tasks, whole[0], "numbers" if is_quantity(whole[-1]) else "cells")
        for cell in row:
            if cell.number is None and not cell.fault and folded(cell.text) not in self._names:
                yield from self._named_within(cell)

    def _named_within(self, cell: Cell) -> Iterator[TaskSequence]:
        for piece in re.split(r"[;\n]|,(?=[^,]*[->→])", cell.text[:_LONGEST_TEXT]):
            text = re.sub(r" ?(=(?!>).*|\(.*\))$", "", folded(piece)).rpartition(":")[2].strip(" .")
            for form, separator in ("arrows", _ARROW), ("dashes", _DASH):
                parts = separator.split(text)
                if len(parts) > 1 and all(part in self._names for part in parts):
                    yield TaskSequence([self._names[part] for part in parts], cell, form)
                    break
            else:
                listed = list(text) if piece.strip().isupper() and text.isalpha() else re.split(", ?", text)  # ABD
                if len(set(listed)) == len(listed) > 1 and all(part in self._names for part in listed):
                    form = "numbers" if text[0].isdecimal() else "cells"
                    yield TaskSequence([self._names[part] for part in listed], cell, form)
                    continue
                named = [self._names[folded(word)] for word in self._in_sentence.findall(piece)]
                if len(set(named)) > 1:
                    yield TaskSequence(named, cell, "words")


def are_all_paths(sequences: list[TaskSequence], tasks: set[str]) -> bool:
    """Whether the sequences are the paths of a network: they cover its tasks, each from a first task to a last.

    Lists of predecessors, or of the tasks of a crew, do not.
    """
    named = [task for sequence in sequences for task in sequence.tasks]
    if set(named) != tasks or any(sequence.form == "numbers" for sequence in sequences):
        return False
    if all(sequence.form == "arrows" for sequence in sequences):
        return True
    waiting = {task for sequence in sequences for task in sequence.tasks[1:]}
    awaited = {task for sequence in sequences for task in sequence.tasks[:-1]}
    are_whole = all(sequence.tasks[0] not in waiting and sequence.tasks[-1] not in awaited for sequence in sequences)
    are_written_out = all(sequence.form != "cells" for sequence in sequences)
    return are_whole and (are_written_out or (len(named) > len(tasks) and bool(waiting & awaited)))
