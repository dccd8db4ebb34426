"""Looking words up in vocabulary.toml."""

import re
import tomllib
import unicodedata
from functools import lru_cache
from importlib.resources import files

from movcsp.network.links import LINK_KINDS

TIME_UNITS = ("minutes", "hours", "days", "weeks", "months", "years")

_DATA = tomllib.loads(files("movcsp.adapters.sheets").joinpath("vocabulary.toml").read_text("utf-8"))
_CHINESE = "\u4e00-\u9fff"
_WORD = re.compile(rf"[{_CHINESE}]|[^\W\d_{_CHINESE}]+°?|\d+|[#%/]")
_DASHES = str.maketrans("‐‑‒–—―−", "-------")


def plain(text: str) -> str:
    """Text with ordinary digits, spaces, punctuation and dashes for their wide and typographic forms."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFKC", re.sub("(?=[¼½¾⅓⅔⅛])", " ", text)).translate(_DASHES).replace("⁄", "/")


def words(text: str) -> tuple[str, ...]:
    """Lower-case words without accents. Each Chinese character is a word."""
    if text.isascii():
        return tuple(_WORD.findall(text.lower()))
    letters = unicodedata.normalize("NFKD", text.replace("º", "°").casefold())
    return tuple(_WORD.findall("".join(letter for letter in letters if not unicodedata.combining(letter))))


def _listed(entry: str) -> list[str]:
    return [phrase.strip() for phrase in entry.split(",")]


def _phrases() -> tuple[dict[tuple[str, ...], set[str]], set[tuple[str, ...]]]:
    meanings: dict[tuple[str, ...], set[str]] = {}
    comma_phrases = set()
    for language in "en", "es", "pt", "fr", "de", "zh":
        for meaning, entry in _DATA[language].items():
            for phrase in map(words, _listed(entry)):
                if phrase not in meanings and language in _DATA["decimal_comma"]:
                    comma_phrases.add(phrase)
                meanings.setdefault(phrase, set()).add(meaning)
    return meanings, comma_phrases


MEANINGS, DECIMAL_COMMA_PHRASES = _phrases()
ABBREVIATIONS = {words(short): words(full) for short, full in _DATA["abbreviations"].items()}
CURRENCIES = {name: sign for sign, entry in _DATA["currencies"].items() for name in (sign.lower(), *_listed(entry))}
MULTIPLES = {name: int(size) for size, entry in _DATA["multiples"].items() for name in _listed(entry)}
_WHOLE_TEXTS = {name: set(map(words, _listed(entry))) for name, entry in (_DATA["resources"] | _DATA["dates"]).items()}
_BRACKETED = re.compile(r"[(\[（][^)\]）]*[)\]）]")
ASIDES = {"measure", "best_case", "likely_case", "worst_case", "running"}  # they give a header no role
_SMALL_WORDS = {
    *ASIDES,
    "filler",
    "per",
    "when",
    "towards",
    "and",
    "none",
    "yes",
    "tail",
    "head",
    "elapsed",
    *LINK_KINDS,
}
_LONGEST_PHRASE = max(map(len, MEANINGS))


def spellings(meaning: str) -> list[tuple[str, ...]]:
    """The phrases, in all languages, that have this meaning."""
    return [phrase for phrase, meanings in MEANINGS.items() if meaning in meanings]


@lru_cache(maxsize=4096)
def _meanings(text: str) -> frozenset[str]:
    return frozenset(MEANINGS.get(tuple(word for word in words(text) if word != "/"), ()))


def means(text: str, meaning: str) -> bool:
    """Whether the whole text is a phrase with this meaning."""
    return len(text) < 40 and meaning in _meanings(text)


@lru_cache(maxsize=2**14)
def says(text: str, *meanings: str) -> bool:
    """Whether a whole text, less its brackets and numbers, has one of these meanings of resources or of dates."""
    if len(text) > 60:
        return False
    spelt = tuple(word for word in words(_BRACKETED.sub("", text)) if not word.isdecimal() and word != "/")
    return any(spelt in _WHOLE_TEXTS[meaning] for meaning in meanings)


def mentions(text: str, meaning: str) -> bool:
    """Whether some phrase of the text has this meaning."""
    return any(meaning in MEANINGS.get(phrase, ()) for phrase in phrases(words(text)))


@lru_cache(maxsize=4096)
def time_unit(text: str) -> str:
    """The English plural of the unit of time that the text names, or nothing."""
    return next((unit for unit in TIME_UNITS if means(text.replace("(s)", ""), unit)), "")


@lru_cache(maxsize=256)
def elapsed_unit(text: str) -> str:
    """The unit of time in "edays", "calendar weeks" or "días naturales", which run through weekends; or nothing."""
    for cut in range(1, len(text)) if not time_unit(text) else ():
        start, rest = text[:cut], text[cut:]
        if means(start, "elapsed") and time_unit(rest):
            return time_unit(rest)
        if rest.startswith(" ") and means(rest, "elapsed") and time_unit(start):
            return time_unit(start)
    return ""


def link_kind(text: str) -> str:
    """FS, SS, FF or SF for a text that names the link type in any of the languages, or nothing."""
    return next((kind for kind in LINK_KINDS if means(text, kind) or text.upper().endswith(f"({kind})")), "")


def is_nothing(text: str) -> bool:
    """Whether a cell is blank, a dash, or a spelling of "none"."""
    return not text or not plain(text).strip(" -_./\\*~∅Øø[](){}一") or means(text, "none")


def phrases(sequence: tuple[str, ...]) -> list[tuple[str, ...]]:
    """Words grouped into the longest known phrases. An unknown word is a phrase by itself."""
    found = []
    start = 0
    while start < len(sequence):
        size = next((n for n in range(_LONGEST_PHRASE, 0, -1) if sequence[start : start + n] in MEANINGS), 0)
        found.extend([sequence[start : start + size]] if size else _compound(sequence[start]))
        start += size or 1
    return found


def _compound(word: str) -> list[tuple[str, ...]]:
    """The parts of a word such as Normaldauer or Vorgaenger, if all are known."""
    for spelling in word, re.sub("(?<=[aou])e", "", word):
        if (spelling,) in MEANINGS and len(spelling) > 3:
            return [(spelling,)]
        for cut in range(3, min(len(spelling) - 1, 20)):
            parts = [(spelling[:cut],), (spelling[cut:],)]
            if all(MEANINGS.get(part, set()) - _SMALL_WORDS for part in parts):
                return [*parts]
    return [(word,)]


def known_words(text: str) -> int:
    """How many phrases of some length the text has from the vocabulary."""
    return sum(phrase in MEANINGS and (len(phrase) > 1 or len(phrase[0]) > 3) for phrase in phrases(words(text)))
