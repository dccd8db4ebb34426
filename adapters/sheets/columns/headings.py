"""What a column's header says: its role, the option that it belongs to, and its unit."""

import re
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache
from itertools import pairwise

from movcsp.adapters.sheets import vocabulary
from movcsp.adapters.sheets.vocabulary import ABBREVIATIONS, CURRENCIES, MEANINGS, MULTIPLES, TIME_UNITS


class Role(StrEnum):
    """What a column is for. The values are the names that `--column` takes."""

    TASK = "task"
    NAME = "name"
    PREDECESSORS = "predecessors"
    SUCCESSORS = "successors"
    DURATION = "duration"
    COST = "cost"
    OPTION = "option"
    CRASH_DURATION = "crash_duration"
    REDUCTION = "reduction"
    CRASH_COST = "crash_cost"
    EXTRA_COST = "extra_cost"
    SLOPE = "cost_per_unit"
    RATE = "rate"  # for each unit of time that the task runs
    CRASH_RATE = "crash_rate"
    OPTIMISTIC = "optimistic"
    PESSIMISTIC = "pessimistic"
    FROM = "from"
    TO = "to"
    KIND = "link_type"
    LAG = "lag"
    LEVEL = "level"
    WBS = "wbs"
    SUMMARY = "summary"
    ACTIVE = "active"
    RESOURCE = "resource"  # names of resources
    CREW_SIZE = "crew_size"
    NOT_BEFORE = "not_before"  # a date before which the task does not start
    DEADLINE = "deadline"
    CALENDAR = "calendar"
    MEASURE = "measure"
    IGNORE = "ignore"


NAMING = (Role.TASK, Role.WBS, Role.NAME)
LINKING = (Role.PREDECESSORS, Role.SUCCESSORS)
TIMES = (Role.DURATION, Role.CRASH_DURATION, Role.REDUCTION, Role.OPTIMISTIC, Role.PESSIMISTIC)
MONEY = (Role.COST, Role.CRASH_COST, Role.EXTRA_COST, Role.SLOPE, Role.RATE, Role.CRASH_RATE)

_CONTEXT_WORDS = {"when", "towards", "taken_off", "elapsed", "negation"}
_NOT_ROLES = {*_CONTEXT_WORDS, *vocabulary.LINK_KINDS, "none", "terminal", "remark", "yes", "and", "before_tax"}
_WHOLE_HEADERS = {"tail": Role.FROM, "head": Role.TO, "level": Role.LEVEL, "summary": Role.SUMMARY}
_THOUSANDS = re.compile(r"(?<![\d.,])(?:x ?)?(?:1[,. ]?|['’])?000(?:'?s)?(?![\d,.])")
_MULTIPLE = "|".join(sorted(MULTIPLES, key=len, reverse=True))
_CURRENCY = "|".join(map(re.escape, sorted(CURRENCIES, key=len, reverse=True)))
_MONEY_UNIT = re.compile(
    rf"(?:(?<![a-zà-ÿ])(?P<before>{_MULTIPLE}|t(?=€|eur))\.? ?(?:de |of )?|(?<![a-zà-ÿ])|(?=[$€£¥]))"
    rf"(?P<currency>{_CURRENCY})(?: ?(?P<after>{_MULTIPLE}))?(?![a-zà-ÿ])"
    rf"|(?<![a-zà-ÿ])(?P<alone>{'|'.join(name for name in MULTIPLES if len(name) > 3)})(?![a-zà-ÿ])"
)
_FIRST_YEAR = 1900  # the 2024 of "Cost 1 (2024 prices)" numbers no option
_NUMERALS = {
    name: str(number)
    for names in ("i ii iii iv v vi", "一 二 三 四 五 六")
    for number, name in enumerate(names.split(), 1)
}


Phrase = tuple[str, ...]


@dataclass(frozen=True)
class Heading:
    """What the words of a header say, before any of the column's cells is looked at."""

    role: Role | None = None
    meanings: frozenset[str] = frozenset()
    number: int | None = None  # the 2 of "Cost 2"
    own_words: tuple[str, ...] = ()  # those not in the vocabulary, such as the first of "Overtime cost"
    unit: str = ""
    currency: str = ""
    multiple: int = 1  # 1000 for "Cost ($000)"
    decimal_comma: bool = False  # its language writes 1.234,5
    cost_first: bool = False
    is_terse: bool = False  # as short as an id, such as D or T-02

    @property
    def is_plain(self) -> bool:
        """Whether it is surely a header, and not the name of a task such as "D" or "Curing time"."""
        return self.role is not None and not self.own_words and not self.is_terse


@lru_cache(maxsize=4096)
def read_heading(text: str) -> Heading:
    """Look the words of a header up in the vocabulary."""
    if len(text) > 120:
        return Heading()
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID\b)", " ", vocabulary.plain(text)).lower()
    if "%" in text and vocabulary.mentions(text, "cost"):  # the rate in "Cost (incl. 20% VAT)" is no unit or option
        text = re.sub(r"((?:\(|\b(?:in|ex)[ck]l)[^\d%)]*)\d[\d.,]* ?%", r"\1", text)
    text, currency, multiple = _without_money_unit(text)
    sequence = _with_digits(vocabulary.words(re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text)))
    numbers = [int(word) for word in sequence if word.isdecimal()]
    written = tuple(word for word in sequence if not word.isdecimal())
    phrases = _without_denied_rate(_without_dividers(vocabulary.phrases(_spelt_out(written))))
    if any(MEANINGS.get(phrase, set()) & {"reduction", "lag", "lead", "extra"} for phrase in phrases):
        phrases = [phrase for phrase in phrases if phrase != ("%",)]  # the unit of "Lag (%)", and no progress
    meanings, own_words = _look_up(phrases, min_is_unit=bool(re.search(r"[(\[]min\.?[)\]]|in min", text)))
    meanings = _in_context(meanings, phrases)
    numbers = [number for number in numbers if number < _FIRST_YEAR] or numbers
    role = _role(set(meanings), bool(own_words), bool(currency), bool(numbers))
    timed = [place for place, meaning in enumerate(meanings) if meaning == "duration" or meaning in TIME_UNITS]
    return Heading(
        role,
        frozenset(meanings),
        numbers[-1] if numbers else None,
        tuple(own_words),
        next((meaning for meaning in meanings if meaning in TIME_UNITS), ""),
        currency,
        multiple,
        any(phrase in vocabulary.DECIMAL_COMMA_PHRASES and len(phrase[0]) > 3 for phrase in phrases),
        bool(timed) and "cost" in meanings[: timed[0]],
        len(letters := "".join(written)) <= 2 and letters.isascii() and letters not in ("id", "to"),
    )


def _without_dividers(phrases: list[Phrase]) -> list[Phrase]:
    """The phrases less each stroke that does not mean "per", as in "Crash / Cost" or "Cost w/ overtime"."""
    kept = []
    for place, phrase in enumerate(phrases):
        later = {meaning for each in phrases[place + 1 :] for meaning in MEANINGS.get(each, ())}
        is_divider = ("cost" in later and later.isdisjoint(TIME_UNITS)) or phrases[place - 1 : place] == [("w",)]
        if phrase != ("/",) or not is_divider:
            kept.append(phrase)
        elif kept[-1:] == [("w",)]:
            kept.pop()
    return kept


def _without_denied_rate(phrases: list[Phrase]) -> list[Phrase]:
    """The phrases before the "not" of "Crash cost (total, not per day)"."""
    for place, (first, second) in enumerate(pairwise(MEANINGS.get(phrase, set()) for phrase in phrases)):
        if place and "negation" in first and "per" in second:
            return phrases[:place]
    return phrases


def _look_up(phrases: list[Phrase], *, min_is_unit: bool) -> tuple[list[str], list[str]]:
    """What the phrases mean, in their order, and the words that are the header's own."""
    meanings: list[str] = []
    own_words: list[str] = []
    for place, phrase in enumerate(phrases):
        found = MEANINGS.get(phrase, set()) - _NOT_ROLES - vocabulary.ASIDES
        if phrase == ("min",):  # "Min duration", but "Duration (min)"
            found = {"minutes"} if min_is_unit else {"least"}
        is_option_letter = place and phrase[0] in ("a", "b", "c")
        if not found or is_option_letter or found & {"resource", "effort"}:
            own_words.extend(phrase)
        if not is_option_letter:
            meanings.extend(sorted(found))
    return meanings, own_words


def _without_money_unit(text: str) -> tuple[str, str, int]:
    text, thousands = _THOUSANDS.subn("\0", text)
    currency, multiple = "", 1000 if thousands else 1
    for match in _MONEY_UNIT.finditer(text):
        currency = CURRENCIES.get(match["currency"], currency)
        if name := match["before"] or match["after"] or match["alone"]:
            multiple = MULTIPLES.get(name, 1000)
    # The stroke of "Cost / €" introduces the unit. It does not make a rate.
    return re.sub(r"(?:/[ (]*)?\0", " ", _MONEY_UNIT.sub("\0", text)), currency, multiple


def _in_context(meanings: list[str], phrases: list[Phrase]) -> list[str]:
    """Change the meanings that a small word beside them turns round."""
    changes = {}
    for first, second in pairwise(MEANINGS.get(phrase, set()) for phrase in phrases):
        if "when" in first and "reduction" in second:
            changes = {"reduction": "crash"}  # "Duration after reduction"
        elif "taken_off" in second and not first.isdisjoint(TIME_UNITS):
            changes = {"crash": "reduction"}  # "Days reduced"
    if any("elapsed" in MEANINGS.get(phrase, ()) for phrase in phrases) and not set(meanings).isdisjoint(TIME_UNITS):
        changes |= {"constraint": "filler"}  # "Duration (calendar days)"
    if len(phrases) > 1 and "towards" in MEANINGS.get(phrases[-1], ()):
        changes |= {"predecessors": "successors", "successors": "predecessors"}  # "Predecessor of"
    return [changes.get(meaning, meaning) for meaning in meanings]


def _with_digits(sequence: tuple[str, ...]) -> tuple[str, ...]:
    """The words with a digit for the numeral of "Cost II" or "方案二"."""
    numbered = list(sequence)
    for place in range(1, len(sequence)):
        before = [MEANINGS.get(sequence[max(place - size, 0) : place], set()) for size in (1, 2)]
        if any(meanings & {"option", "duration", "cost"} for meanings in before):
            numbered[place] = _NUMERALS.get(sequence[place], sequence[place])
    return tuple(numbered)


def _spelt_out(sequence: tuple[str, ...]) -> tuple[str, ...]:
    """The words with a leading abbreviation in full, if only units, "normal" or "crash" follow it."""
    start = int(len(sequence) > 1 and "option" in MEANINGS.get(sequence[:1], ()))
    for size in 3, 2, 1:
        short, rest = sequence[start : start + size], sequence[start + size :]
        if short in ABBREVIATIONS and all(map(_may_follow_abbreviation, rest)):
            return sequence[:start] + ABBREVIATIONS[short] + rest
    return sequence


def _may_follow_abbreviation(word: str) -> bool:
    return word in ("per", "/", "in") or not MEANINGS.get((word,), set()).isdisjoint({"normal", "crash", *TIME_UNITS})


def _role(said: set[str], has_own_words: bool, has_currency: bool, has_number: bool) -> Role | None:
    """The first rule that fits decides, so the more telling words come first."""
    if said & {"predecessors", "successors"} and not said & {"lag", "kind", "cost", "duration", "resource"}:
        if said >= {"predecessors", "successors"} or "other" in said or (said & {"counter"} and "filler" in said):
            return None  # "Number of predecessors"
        return Role.PREDECESSORS if "predecessors" in said else Role.SUCCESSORS
    if said & {"other", "constraint"}:
        return None
    if "effort" in said and "cost" not in said:  # "Labour hours" is no duration
        return None
    if "resource" in said:  # "Own crew days" is an option's duration, but "Crew cost per day" is not a cost of crashing
        role = _role_of_amount(said, has_own_words, has_currency)
        return role if role in (Role.DURATION, Role.COST) else None
    if not has_own_words and ("lag" in said or ("lead" in said and said <= {"lead", *TIME_UNITS})):
        return Role.LAG
    core = said - {"filler", "task", "id", "counter"}
    if core == {"tail", "head"} or core == {"tail", "head", "days"}:
        return Role.TASK  # "Activity (i-j)"
    if not has_own_words and not has_number:
        for meaning, role in _WHOLE_HEADERS.items():
            if meaning in core and core <= {meaning, "days"}:  # j is a node, and also a French day
                return role
        if said == {"active"}:
            return Role.ACTIVE
    if role_of_amount := _role_of_amount(said, has_own_words, has_currency):
        return role_of_amount
    if "option" in said or (not has_own_words and core in ({"normal"}, {"crash"})):
        return Role.OPTION
    if "kind" in said:
        return Role.KIND
    if "wbs" in said:
        return None if "name" in said else Role.WBS
    if has_number or core - {"name", "per", "details"} or (has_own_words and "task" not in said):
        return None
    if "name" in said and "id" not in said:
        return Role.NAME
    return Role.TASK if said & {"task", "id", "counter"} else None


def _role_of_amount(said: set[str], has_own_words: bool, has_currency: bool) -> Role | None:
    has_unit = not said.isdisjoint(TIME_UNITS)
    is_money = "cost" in said or has_currency
    is_time = "duration" in said or has_unit
    if is_money and is_time and "option" in said and ("duration" in said or "per" not in said):
        return Role.OPTION  # "Option 1 (duration, cost)"
    if "slope" in said or (
        is_money and "per" in said and (is_time or said & {"crash", "reduction", "extra", "filler"})
    ):
        return Role.SLOPE
    if is_money:
        if said >= {"duration", "cost", "least"}:
            return Role.CRASH_COST  # "Cost at minimum duration"
        if said >= {"duration", "cost"} and not said & {"crash", "normal", "extra", "reduction"}:
            return Role.OPTION
        if has_unit and said & {"crash", "reduction", "extra"}:
            return Role.SLOPE  # "Cost to shorten one day"
        if said & {"extra", "reduction"}:
            return Role.EXTRA_COST
        return Role.CRASH_COST if said & {"crash", "most"} else Role.COST
    if is_time and "least" in said and "reduction" not in said:
        return Role.CRASH_DURATION
    if "reduction" in said or said >= {"most", "crash"} or (said >= {"head", "crash"} and has_unit):  # "Days to crash"
        return Role.REDUCTION if is_time or not has_own_words else None
    if "per" in said and "duration" not in said:
        return Role.SLOPE if "crash" in said else Role.DURATION if said & {"normal"} and has_unit else None
    if is_time:
        return Role.CRASH_DURATION if "crash" in said else Role.DURATION
    return None
