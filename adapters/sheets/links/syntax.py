"""Reading a cell of predecessors or successors, such as "A, B" or "2FS-2 days; 3SS".

GanttProject writes "2-FS=P3D". ProTrack writes "2FS+1d 4h", and among successors "FS2+1d 4h".

A task's own name always wins over reading the same text as a link type, a number or "none".
"""

import re
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.sheets.cells.task_names import TaskNames, normalised
from movcsp.adapters.sheets.grid import Cell, refusal
from movcsp.adapters.sheets.vocabulary import (
    elapsed_unit,
    is_nothing,
    link_kind,
    means,
    spellings,
    time_unit,
)
from movcsp.exact import Exact, simplest
from movcsp.network.links import LINK_KINDS

_KIND = "|".join(
    sorted(("[-_ ]?".join(each) for kind in LINK_KINDS for each in spellings(kind)), key=len, reverse=True)
)
_AND = "|".join(rf"(?<= ){word}(?= )" if word.isascii() else word for (word,) in spellings("and"))
_SEPARATOR = re.compile(rf"""[\s,;/|&+、\[\]{{}}'"“”。·#]|\.(?= |$)|(?<= )-(?= )|{_AND}""")
_LONGEST_PIECE = 200
_PIECE_END = re.compile(r"[,;/|&、]")
_TYPE = re.compile(rf"(?P<gap> ?[-:(\[]? ?)(?P<kind>{_KIND})(?![^\W\d])")
_LAG = re.compile(
    r"(?P<gap>[ ,]? ?[(\[]?)(?P<word>(?:with )?lag[ :=]*)?(?P<sign>[-+]? ?)"
    r"(?P<amount>[0-9]{1,9}(?:\.[0-9]{1,9})?)(?P<decimals>,[0-9]{1,9})?"
)
_TYPE_FIRST = re.compile("fs|ss|ff|sf")
# GanttProject's ">" lets a task start later than it must. No point of a front gains by that, so it is read as "=".
_PERIOD = re.compile(r"[=>](?P<sign>-?p-?)(?P<amount>[0-9]{1,9})(?P<unit>[dw])")
_FURTHER_AMOUNT = re.compile(r" ?([0-9]{1,9})")
_UNIT = re.compile(r" ?(e?%|(?:working |work |business |elapsed |calendar )?[^\W\d]+(?:\(s\))?)\.?\??")


class Reference(NamedTuple):
    """One task that a cell of links names, with the link type and the lag that are written beside it."""

    task: str
    kind: str = ""  # if one is written
    lag: Exact = 0
    unit: str = ""  # as written
    further_lags: tuple[tuple[Exact, str], ...] = ()  # the 4 hours of "1d 4h"


class ReferenceReader:
    """Parses a cell of predecessors or successors into a `Reference` for each task that it names."""

    def __init__(self, names: TaskNames, decimal_mark: str, findings: Findings) -> None:
        self.names = names
        self._decimal_mark = decimal_mark
        self._findings = findings

    def read(self, cell: Cell) -> list[Reference]:
        if not cell.text:
            return []
        if cell.fault:
            raise refusal(cell, "")
        text = normalised(cell.text)
        if task := self.names.find(text, cell):
            return [Reference(task)]
        if is_nothing(text) or text in ("0", "0.0") or means(text, "terminal"):
            return []
        if text[0] + text[-1] == "()" and text.count("(") == 1:
            text = text[1:-1]
        if all(map(self.names.is_spelt, listed := text.split(", "))) and not self.names.has_commas:
            return [Reference(task) for task in self._all(listed, cell)]  # the usual case, many times quicker
        references: list[Reference] = []
        lower, start = text.lower(), 0
        while start < len(text):
            if references and self._is_conjunction(text, start):
                self._findings.note(f"A small '{text[start]}' between capitals was read as 'and'", cell.address)
                start += 1
            found, end = self._reference(text, lower, start, cell)
            if not found:
                found, end = self._type_first(text, lower, start, cell)
            if not found:
                gap = _SEPARATOR.match(lower, start)
                found, end = ([], gap.end()) if gap else self._run_together(text, start, cell)
            references += found
            start = end
        return references

    def _is_conjunction(self, text: str, start: int) -> bool:
        """Whether this is the "e" or "y" of "B e C", in a plan that also has a task E or Y."""
        letter, rest = text[start], text[start + 1 :]
        is_between_capitals = text[start - 1] == " " and text[start - 2].isupper() and re.fullmatch(" [A-Z]+", rest)
        if not is_between_capitals or not letter.islower() or not means(letter, "and"):
            return False
        return letter in self.names and not self.names.is_spelt(letter)

    def _type_first(self, text: str, lower: str, start: int, cell: Cell) -> tuple[list[Reference], int]:
        """ProTrack's "FS2". Its ids are numbers, which keeps a mistyped name from being read this way."""
        typed = _TYPE_FIRST.match(lower, start)
        if typed and lower[typed.end() : typed.end() + 1].isdecimal():
            found, end = self._reference(text, lower, typed.end(), cell, typed[0].upper())
            if found:
                return found, end
        return [], start

    def _reference(
        self, text: str, lower: str, start: int, cell: Cell, kind_before: str = ""
    ) -> tuple[list[Reference], int]:
        for name_end in self.names.ends(lower, start):
            kind, lag, unit, end = self._type_and_lag(text, lower, name_end, cell, kind_before)
            further, end = self._further_lags(text, lower, range(name_end, end)) if unit else ((), end)
            if end < len(text) and not _SEPARATOR.match(lower, end):
                continue
            if task := self.names.find(text[start:name_end], cell):
                word = text[start:end]
                if kind and word.isalpha() and self._letters(word, cell):
                    if text[name_end:end].upper() not in LINK_KINDS:
                        break  # DEF is three tasks, though EF is a German link type
                    remedy = f"Write {', '.join(word)} or {task}({kind})."
                    raise refusal(cell, f"'{word}' may be {len(word)} tasks, or {task} with a link type.", remedy)
                return [Reference(task, kind, lag, unit if lag else "", further)], end
        return [], start

    def _type_and_lag(self, text: str, lower: str, start: int, cell: Cell, kind: str) -> tuple[str, Exact, str, int]:
        end = start
        typed = None if kind else _TYPE.match(lower, start)
        if typed and not (typed["gap"] == " " and typed["kind"] in self.names):
            kind, end = link_kind(typed["kind"]), typed.end()
            end += lower.startswith((")", "]"), end)
        if kind and (period := _PERIOD.match(lower, end)):
            return kind, int(period["amount"]) * (-1 if "-" in period["sign"] else 1), period["unit"], period.end()
        lag: Exact = 0
        unit = ""
        if match := _LAG.match(lower, end):
            amount, lag_end = match["amount"], match.end("amount")
            if match["decimals"] and self._is_decimal(text, lower, match, cell):
                amount, lag_end = f"{amount}.{match['decimals'][1:]}", match.end()
            unit, unit_end = self._unit(text, lower, lag_end)
            sign, is_enclosed = match["sign"].strip(), any(mark in lower[start : match.end("gap")] for mark in ":([")
            if unit or match["word"]:
                is_lag = bool(kind or sign or match["word"] or is_enclosed) and ("," not in match["gap"] or is_enclosed)
            elif kind:
                is_apart = bool(match["gap"] or match["sign"]) and not sign and not is_enclosed
                is_lag = not (is_apart and (amount in self.names or "," in match["gap"]))
            else:
                is_lag = bool(sign) and "," not in match["gap"] and (is_enclosed or amount not in self.names)
            if is_lag:
                lag, end = simplest(Fraction(amount) * (-1 if sign == "-" else 1)), unit_end
                end += lower.startswith((")", "]"), end)
                if not kind and not unit and not is_enclosed and lower[start - 1].isdecimal():
                    self._findings.note("A number after + or - that is no task's id was read as a lag", cell.address)
            else:
                unit = ""
        return kind, lag, unit, end

    def _further_lags(self, text: str, lower: str, lag: range) -> tuple[tuple[tuple[Exact, str], ...], int]:
        """The terms that follow the first of a lag such as "-1w 2d 4h", all with its sign, and where they end."""
        sign = -1 if re.search(r"- ?\d", lower[lag.start : lag.stop]) else 1
        terms, end = [], lag.stop
        while amount := _FURTHER_AMOUNT.match(lower, end):
            unit, unit_end = self._unit(text, lower, amount.end())
            if not time_unit(unit) or text[amount.start(1) : unit_end] in self.names:
                break
            terms.append((sign * int(amount[1]), unit))
            end = unit_end
        return tuple(terms), end

    def _unit(self, text: str, lower: str, start: int) -> tuple[str, int]:
        match = _UNIT.match(lower, start)
        if not match or not (time_unit(match[1]) or elapsed_unit(match[1]) or match[1] in ("%", "e%")):
            return "", start
        is_task = lower[start] == " " and self.names.is_spelt(text[match.start(1) : match.end(1)])
        return ("", start) if is_task else (match[1], match.end())

    def _is_decimal(self, text: str, lower: str, lag: re.Match[str], cell: Cell) -> bool:
        """Whether the comma of 2FS+1,5 is a decimal mark, or stands before the next task."""
        if "." in lag["amount"] or not (lag["sign"].strip() or lag["word"]):
            return False
        if self._unit(text, lower, lag.end())[0]:
            return True
        if self._decimal_mark != "," or (lag.end() < len(text) and text[lag.end()] not in " ;)"):
            return False
        if lag["decimals"][1:] in self.names and ";" not in text:
            what = f"In {cell.quoted} the comma may be a decimal mark, or stand between two tasks."
            raise refusal(cell, what, "Give the lag a unit, or put a space after the comma.")
        return True

    def _run_together(self, text: str, start: int, cell: Cell) -> tuple[list[Reference], int]:
        """Tasks with no ordinary separator between them: BC, B-C, or the 2.3 that a spreadsheet makes of 2,3."""
        piece = _PIECE_END.split(text[start : start + _LONGEST_PIECE], maxsplit=1)[0].strip()
        word = piece.split()[0]
        if (is_nothing(word) and len(word) < 2) or (means(word, "task") and self._all(piece.split()[1:], cell)):
            return [], start + len(word)
        if tasks := self._letters(word, cell):
            self._findings.note("Letters that are run together were read as separate tasks", cell.address)
        elif tasks := self._list_in_number(word, cell):
            self._findings.note("A decimal that is no task's id was read as a list", f"{word} in {cell.address}")
        elif "-" in word and not re.fullmatch(r"\d+-\d+-\d{4}", word) and (tasks := self._all(word.split("-"), cell)):
            places = [self.names.places[task] for task in tasks]
            if len(tasks) == 2 and any(after - before > 1 for before, after in pairwise(places)):
                remedy = "List the tasks with commas, and write a lead with its link type, as in 3FS-2."
                raise refusal(cell, f"'{word}' may be two tasks, or all from the one to the other.", remedy)
            self._findings.note("A dash between ids was read as a separator", cell.address)
        else:
            is_list = all(len(each) < 4 for each in piece.split())
            raise self.names.unknown(word if is_list else piece, cell)
        return [Reference(task) for task in tasks], start + len(word)

    def _list_in_number(self, word: str, cell: Cell) -> list[str]:
        """The tasks of a list that a spreadsheet took for a number. It makes 2.3 of both 2,3 and 2,30."""
        if self.names.has_dotted_ids or not re.fullmatch(r"\d+(\.\d+)+", word):
            return []
        *firsts, last = word.split(".")
        endings = [last + "0" * zeros for zeros in range(4 if len(firsts) == 1 else 1)]
        lists = [tasks for ending in endings if (tasks := self._all([*firsts, ending], cell))]
        if len(lists) > 1:
            what = f"{word} is no task. It may be the list {', '.join(lists[0])} or {', '.join(lists[1])}."
            raise refusal(cell, what, "Format the cell as text and type the list again.")
        return lists[0] if lists else []

    def _letters(self, word: str, cell: Cell) -> list[str]:
        is_list = word.isalpha() and len(set(word.lower())) == len(word) and (word.isupper() or word.islower())
        return self._all(list(word), cell) if is_list else []

    def _all(self, parts: list[str], cell: Cell) -> list[str]:
        tasks = [self.names.find(part, cell._replace(number=None)) for part in parts]
        return list(filter(None, tasks)) if all(tasks) else []
