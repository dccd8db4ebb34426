"""Finding the encoding of text that does not state it."""

import codecs
import re

from movcsp.adapters.sheets.cells import Sheet
from movcsp.adapters.sheets.vocabulary import known_words
from movcsp.errors import MovcspError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_ENCODINGS = {
    "cp1252": "Windows-1252",
    "gb18030": "GBK",
    "cp950": "Big5",
    "mac_roman": "Mac Roman",
    "cp850": "DOS text",
    "utf-8": "UTF-8 with stray bytes",
}
_OTHER_SCRIPTS = {
    "cp1251": "Windows-1251",
    "koi8_r": "KOI8-R",
    "cp1253": "Windows-1253",
    "cp932": "Shift JIS",
    "euc_kr": "EUC-KR",
}
_SAMPLE_BYTES = 30_000
_LITTLE_CHAOS = 0.1  # charset_normalizer's measure of how unlike real text a reading is


def decode(data: bytes, sheet: Sheet) -> str:
    start = data[:2000]
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "")
    if not encoding and start.count(0) > len(start) // 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise MovcspError(
                f"The text is damaged at byte {error.start}.", sheet.origin.file, "Save it again as UTF-8."
            ) from None

    encoding = _likeliest_encoding(data[:_SAMPLE_BYTES])
    name = (_ENCODINGS | _OTHER_SCRIPTS).get(encoding, encoding)
    sheet.notes.append(f"The file is not valid UTF-8 and was read as {name}. Check any accents.")
    return data.decode(encoding, "replace")


def _likeliest_encoding(sample: bytes) -> str:
    as_utf8 = sample.decode("utf-8", "replace")
    if len(re.findall("[^\x00-\x7f]", as_utf8)) > 3 * as_utf8.count("\ufffd") > 0:
        return "utf-8"
    # Common Chinese characters are pairs of bytes from these ranges, and come several in a row.
    is_chinese = len(re.findall(rb"[\xb0-\xd7][\xa1-\xfe]", sample)) * 2.5 > sum(byte > 127 for byte in sample) > 3

    def sense(encoding: str) -> tuple[int, bool]:
        spelt = set(re.findall(r"\w+", sample.decode(encoding, "replace")))
        return sum(known_words(word) for word in spelt if not word.isascii()), is_chinese and encoding == "gb18030"

    likeliest = max(_ENCODINGS, key=sense)
    if sense(likeliest)[0]:
        return likeliest
    return _of_other_script(sample, is_chinese=is_chinese) or likeliest


def _of_other_script(sample: bytes, *, is_chinese: bool) -> str:
    """The encoding of text whose words are not Latin with the odd accent, if it can be told."""
    runs = re.findall(rb"(?:[\x80-\xff][\x40-\x7b\x7d-\xff]){2,}[\x80-\xff]?", sample)
    foreign = [run for run in runs if sum(byte > 127 for byte in run) > 2]
    if 2 * sum(map(len, foreign)) <= sum(byte > 127 for byte in sample):
        return ""
    from charset_normalizer import from_bytes

    matches = from_bytes(b" ".join(foreign), cp_isolation=[*_OTHER_SCRIPTS, "gb18030", "cp950"])
    if is_chinese and any(match.encoding == "gb18030" and match.chaos < _LITTLE_CHAOS for match in matches):
        return "gb18030"  # a few Chinese words pass for Korean or Cyrillic too
    best = matches.best()
    return best.encoding if best else ""
