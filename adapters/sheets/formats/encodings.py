"""Finding the encoding of text that does not state it."""

import re

from movcsp.adapters.models.file_text import marked_encoding
from movcsp.adapters.sheets.cells.currencies import currency_sign
from movcsp.adapters.sheets.formats.alphabets import CODE_PAGES, likeness
from movcsp.adapters.sheets.grid import Sheet
from movcsp.adapters.sheets.vocabulary import known_words
from movcsp.errors import MovcspError

_NAMES = {
    "gb18030": "GBK",
    "cp950": "Big5",
    "cp932": "Shift JIS",
    "euc_kr": "EUC-KR",
    "mac_roman": "Mac Roman",
    "koi8_r": "KOI8-R",
    "utf-8": "UTF-8 with stray bytes",
}
_EAST_ASIAN = ("gb18030", "cp950", "cp932", "euc_kr")
_CONVINCING = 0.7  # likeness to a language
_SAMPLE_BYTES = 30_000
_LITTLE_CHAOS = 0.1  # charset_normalizer's measure of how unlike real text a reading is


def decode(data: bytes, sheet: Sheet) -> str:
    """The text of a file. If its encoding had to be guessed, the sheet gets a note."""
    start = data[:2000]
    encoding = marked_encoding(data)
    if not encoding and start.count(0) > len(start) // 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise MovcspError(
                f"The text is damaged at byte {error.start}.", sheet.origin.file, "Save it again as UTF-8."
            ) from None

    lines = (line for line in data[: 100 * _SAMPLE_BYTES].splitlines() if not line.isascii())
    encoding = likeliest_encoding(b"\n".join(lines)[:_SAMPLE_BYTES])
    sheet.notes.append(f"The file is not valid UTF-8 and was read as {encoding_name(encoding)}. Check any accents.")
    if encoding == "utf-8":  # the stray bytes were pasted from a Windows program
        text = data.decode(encoding, "surrogateescape")
        return re.sub("[\udc80-\udcff]", lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), text)
    return data.decode(encoding, "replace")


def encoding_name(encoding: str) -> str:
    """What users call one of Python's encodings."""
    name = _NAMES.get(encoding) or encoding.replace("cp12", "Windows-12").replace("cp", "DOS code page ")
    return name.replace("iso8859_", "ISO 8859-")


def likeliest_encoding(sample: bytes) -> str:
    """The encoding in which some lines that are not valid UTF-8 make most sense."""
    as_utf8 = sample.decode("utf-8", "replace")
    if len(re.findall("[^\x00-\x7f]", as_utf8)) > 3 * as_utf8.count("\ufffd") > 0:
        return "utf-8"
    # Common Chinese characters are pairs of bytes from these ranges, and come several in a row.
    is_chinese = len(re.findall(rb"[\xb0-\xd7][\xa1-\xfe]", sample)) * 2.5 > sum(byte > 127 for byte in sample) > 3

    likenesses = {code_page: likeness(sample, code_page) for code_page in CODE_PAGES}

    def sense(encoding: str) -> tuple[int, float]:
        spelt = set(re.findall(r"\w+", sample.decode(encoding, "replace")))
        known = sum(
            known_words(word) + (word.isalpha() and bool(currency_sign(word.lower())))
            for word in spelt
            if not word.isascii()
        )
        return known, likenesses.get(encoding, 2 if is_chinese and encoding == "gb18030" else -2)

    by_words = max((*CODE_PAGES, "gb18030", "cp950", "utf-8"), key=sense)
    by_letters = max(CODE_PAGES, key=likenesses.__getitem__)
    is_convincing = likenesses[by_letters] >= _CONVINCING
    if sense(by_words)[0] and (by_words not in CODE_PAGES or not is_convincing or likenesses[by_words] >= _CONVINCING):
        return by_words
    if is_convincing and not (is_chinese and _has_only_pairs(sample)):
        return by_letters
    return _east_asian(sample, is_chinese=is_chinese) or by_letters


def _has_only_pairs(sample: bytes) -> bool:
    return all(len(run) % 2 == 0 for run in re.findall(rb"[\x80-\xff]+", sample))


def _east_asian(sample: bytes, *, is_chinese: bool) -> str:
    """The encoding of Chinese, Japanese or Korean text, if it can be told."""
    runs = re.findall(rb"(?:[\x80-\xff][\x40-\x7b\x7d-\xff]){2,}[\x80-\xff]?", sample)
    foreign = [run for run in runs if sum(byte > 127 for byte in run) > 2]
    if 2 * sum(map(len, foreign)) <= sum(byte > 127 for byte in sample):
        return ""
    from charset_normalizer import from_bytes

    matches = from_bytes(b" ".join(foreign), cp_isolation=list(_EAST_ASIAN))
    if is_chinese and any(match.encoding == "gb18030" and match.chaos < _LITTLE_CHAOS for match in matches):
        return "gb18030"  # a few Chinese words pass for Korean too
    best = matches.best()
    return best.encoding if best else ""
