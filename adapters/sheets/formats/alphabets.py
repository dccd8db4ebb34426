"""How much a reading of some bytes looks like text in one language.

Plans are short and full of numbers, so general detectors, which count on prose, cannot tell these code pages apart.
"""

import re
from collections import Counter

# Each language's letters beyond ASCII: the frequent ones, then the rare ones.
_WESTERN = (
    ("éèàêç", "âôîûùëïœ"),  # French
    ("äöüß", "é"),  # German
    ("áéíóñ", "úüºª"),  # Spanish
    ("ãçáéíóõê", "âúôàºª"),  # Portuguese
    ("àèéòù", "ì"),  # Italian
    ("àèéíóòç", "úïü"),  # Catalan
    ("åäö", "é"),  # Swedish, Finnish
    ("åæø", "é"),  # Danish, Norwegian
    ("ëé", "ïèöü"),  # Dutch
)
_CENTRAL = (
    ("ąćęłńóśż", "ź"),  # Polish
    ("áčéěířšůýž", "ďňóťú"),  # Czech
    ("áčéíľšťúýž", "äďĺňóôŕ"),  # Slovak
    ("áéíóöőü", "úű"),  # Hungarian
    ("čćšž", "đ"),  # Croatian, Slovene
    ("ăâîşţ", ""),  # Romanian
)
_TURKISH = (("çğıİöşü", "âî"),)
_BALTIC = (("ąčėįšųūž", "ę"), ("āēīšūņļ", "čģķž"))
_CYRILLIC = (("оеаинтсрвлкмдпуяыі", "ьгзбчйхжшюцщэфъёїєґў"),)
_GREEK = (("αοιετσνηυρπκμλςάέήίό", "ωδγχθφβξζψύώϊϋΐ"),)
_HEBREW = (("יוהלארתבמשנםעדק", "חפסכגטצןזךףץ"),)
_ARABIC = (("اليمونرتبةعدسفهكق", "أحجشطصىخإضزثذغئءظؤآ"),)

_LATIN_PAGES = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "iso8859_2": _CENTRAL,
    "cp1254": _TURKISH,
    "cp850": _WESTERN,
    "mac_roman": _WESTERN,
    "cp852": _CENTRAL,
    "cp1257": _BALTIC,
    "iso8859_15": _WESTERN,
}
_LANGUAGES = _LATIN_PAGES | {
    "cp1251": _CYRILLIC,
    "cp1253": _GREEK,
    "cp866": _CYRILLIC,
    "koi8_r": _CYRILLIC,
    "iso8859_5": _CYRILLIC,
    "cp1255": _HEBREW,
    "cp1256": _ARABIC,
}
CODE_PAGES = tuple(_LANGUAGES)  # the commoner first
_SIGNS = "€£¥°²³½¼×·§«»–—“”„‘…\xa0"


def likeness(sample: bytes, code_page: str) -> float:
    """From 1, if all that is not ASCII is usual in one language that is written in the code page, down to -2."""
    text = sample.decode(code_page, "replace")
    letters: Counter[str] = Counter()
    others = []
    for before, character, after in set(re.findall(r"(?s)(?=(.)([^\x00-\x7f])(.))", f" {text} ")):
        if not character.isalpha():
            is_in_place = character in _SIGNS and not (after.isalpha() and character in "£¥²³½¼»")
            is_in_word = before.isalpha() and (after.isalpha() or character in "£¥½¼")
            others.append(0.9 if character in "’\xa0" or (is_in_place and not is_in_word) else -2)
        elif _is_misplaced(before, character, after, is_latin=code_page in _LATIN_PAGES):
            others.append(-1)
        else:
            letters[character if character == "İ" else character.lower()] += 1
    in_one_language = max(
        sum(count * (1 if letter in usual else 0.6 if letter in rare else -1) for letter, count in letters.items())
        for usual, rare in _LANGUAGES[code_page]
    )
    return (in_one_language + sum(others)) / max(letters.total() + len(others), 1)


def _is_misplaced(before: str, letter: str, after: str, *, is_latin: bool) -> bool:
    if (before.islower() and letter.isupper()) or (letter.islower() and letter != "ß" and after.isupper()):
        return True
    if not is_latin:
        return any(each.isascii() and each.isalpha() for each in (before, after))
    is_lone = not before.isalpha() and not after.isalpha()
    return (is_lone and letter.lower() not in "àéèåø") or not (
        before.isascii() or after.isascii() or letter in "íçãõółšžş"
    )
