"""From bytes in any encoding to UTF-8.

A stated encoding or a byte-order mark decides. Otherwise the text is ASCII, UTF-8 or what its XML declares, if it reads
as such. Only then is it guessed, from the words that have a byte above 127. A class list may have just one such name,
which is too little for charset-normalizer's statistics, so spelling is tried first.
"""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress

from contagraph.engine.base import limits
from contagraph.engine.base.errors import InputError

PIECE = 1 << 22  # bytes handled in one go, so that other threads get their turn
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "utf-16": "Unicode (UTF-16)",
    "cp1252": "Western (Windows)",
    "mac_roman": "Western (Mac)",
    "cp1250": "Central European",
    "cp850": "Western (DOS)",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "gb18030": "Chinese (simplified)",
    "cp950": "Chinese (traditional)",
    "cp932": "Japanese",
    "cp949": "Korean",
}
_LATIN = ("cp1252", "mac_roman", "cp1250", "cp850")
# For other scripts, the core of each encoding and what its words look like.
_SCRIPTS = {
    "cp1251": ("cp1251", r"\b[А-ЯЁ]?[а-яёіїє]+\b"),
    "cp949": ("euc_kr", "[가-힣]"),
    "gb18030": ("gb2312", "[一-龥à-ǜ]"),
    "cp932": ("shift_jis", "[ぁ-ー一-龥]"),
    "cp950": ("big5", "[一-龥]"),
}
# Most common Chinese characters also read as Korean syllables, but seldom as those of names and headings.
_USUAL_SYLLABLES = frozenset(
    "김이박최정강조윤장임한오서신권황안송전홍유고문양손배백허남심노하곽성차주우구민류나진지엄채원천방공현함변염여추도소석선설마길연위"
    "표명기반왕금옥육인맹제모탁국어은편용예경봉사부가복태목형피두감음빈동온호범좌팽승간상시갈단견당화창준수영희철미숙자순혜재훈아종"
    "환규병광근혁식일윤빈다보라리린율건해름학생교실년급번별친접촉발착울산대청제역날짜확환출중치비고"
)
# A word with a byte above 127. In East Asian encodings, a character's second byte may be any from @ on.
_ODD_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][@-\xff]{0,200}")
_DECLARED = re.compile(rb"""<\?xml[^>]*encoding=["']([\w-]+)""")


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """An error handler for decoding: a byte that is not UTF-8 is read as Windows' Western letter."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("contagraph-western", _as_western)


def pieces(data: bytes) -> Iterator[bytes]:
    return (data[k : k + PIECE] for k in range(0, len(data), PIECE))


def to_utf8(data: bytes, stated: str | None, notes: list[str]) -> bytes:
    """The text without byte-order marks, which joined files also have in the middle."""
    if known := stated or _wide_or_marked(data):
        try:
            return _recoded(data, known)
        except LookupError:
            raise InputError(f"“{known}” is not an encoding. Try one of: {', '.join(ENCODINGS)}.", "encoding") from None
        except ValueError:
            if stated or known != "utf-8":
                raise InputError(f"The text is not in the encoding {known}.", "encoding") from None
    if re.search(rb"[\x01-\x08\x0e-\x19]", data[:4096]):  # control characters that no text has
        raise InputError("This is neither text nor a spreadsheet, so it cannot be read.")
    if all(piece.isascii() for piece in pieces(data)):
        return data
    declared = _DECLARED.match(data)
    for encoding in ("utf-8", *([declared[1].decode()] if declared else [])):
        with suppress(LookupError, ValueError):
            return _recoded(data, encoding)
    return _from_legacy(data, notes)


def _wide_or_marked(data: bytes) -> str | None:
    """The encoding that a byte-order mark names. Unmarked UTF-16 has a zero in every other byte."""
    if marked := [encoding for mark, encoding in MARKS.items() if data.startswith(mark)]:
        return marked[0]
    even = data[0:2000:2].count(0)
    odd = data[1:2000:2].count(0)
    # A tenth of the bytes are zeros, and nearly all of them on one side. A binary file has them on both.
    if max(even, odd) > min(len(data), 2000) / 10 + 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _recoded(data: bytes, encoding: str, errors: str = "strict") -> bytes:
    "".encode(encoding)  # refuses codecs that are not for text, such as zlib
    texts = codecs.iterdecode(pieces(data), encoding, errors)
    parts = [text.replace("\ufeff", "").encode() for text in texts]
    limits.at_most(sum(map(len, parts)), limits.UNPACKED_BYTES, "bytes of text")
    return b"".join(parts)


def _from_legacy(data: bytes, notes: list[str]) -> bytes:
    """Text that is not UTF-8, judged by up to 500 of its words that have a byte above 127."""
    words: list[bytes] = []
    for piece in pieces(data):
        if len(words) < 500 and not piece.isascii():
            first = re.search(rb"[\x80-\xff]", piece)
            start = max(0, first.start() - 20) if first else 0
            words += _ODD_WORD.findall(piece[start : start + 200_000])
    words = list(dict.fromkeys(words))[:500]
    broken = [word for word in words if "\ufffd" in word.decode(errors="replace")] or words
    # Files that were joined, or edited in two programs, are UTF-8 in part. Chinese often passes for UTF-8 by chance.
    mostly_utf8 = len(words) >= 2 * len(broken) and not _mostly_chinese(words)
    has_utf8_accent = re.search(rb"[A-Za-z]\xc3[\xa0-\xbc]", b" ".join(words))  # à to ü, after a plain letter
    if mostly_utf8 or has_utf8_accent:
        shown = broken[0].decode("utf-8", "contagraph-western")
        notes.append(f"The text is UTF-8 but for stray bytes, read as Western letters, as in “{shown}”.")
        return _recoded(data, "utf-8", "contagraph-western")
    encoding = _likeliest(words)
    notes.append(f"The encoding was guessed as {ENCODINGS[encoding]}, as in “{words[0].decode(encoding, 'replace')}”.")
    return _recoded(data, encoding, "replace")


def _likeliest(words: list[bytes]) -> str:
    """The encoding of these words: a Latin page, another script, or else charset-normalizer's guess.

    A few accented names are too little for a statistical guess, so Latin pages are judged by their spelling. So are
    other scripts, while there are under 30 words.
    """
    scores = {page: sum(_well_spelled(word.decode(page, "replace")) for word in words) for page in _LATIN}
    best = max(scores, key=scores.__getitem__)
    if scores[best] >= 0.7 * len(words):
        return best
    for encoding, (strict, spelling) in _SCRIPTS.items():
        letters = re.findall("[가-힣]", b" ".join(words).decode(strict, "replace"))
        # It reads as Korean, but not as Korean names.
        if sum(letter in _USUAL_SYLLABLES for letter in letters) < 0.7 * len(letters):
            continue
        if len(words) < 30 and all(
            re.fullmatch(f"(?>(?:[ -~]|{spelling})*)", word.decode(strict, "replace")) for word in words
        ):
            return encoding
    if _mostly_chinese(words):
        return "gb18030"
    from charset_normalizer import from_bytes

    others = [encoding for encoding in ENCODINGS if not encoding.startswith("utf")]
    found = from_bytes(b" ".join(words), cp_isolation=others).best()
    return found.encoding if found and found.encoding in ENCODINGS else best


def _mostly_chinese(words: list[bytes]) -> bool:
    """Whether the words read as GBK, with mostly common characters, and not as Korean names.

    GBK adds rare characters, which some names have, to those of GB 2312. There the most common have a first byte from
    B0 to D7.
    """
    text = b" ".join(words).decode("gbk", "replace")
    letters = [letter for letter in text if not letter.isascii()]
    common = [letter for letter in letters if b"\xb0" <= letter.encode("gb2312", "ignore") < b"\xd8"]
    korean = sum(letter in _USUAL_SYLLABLES for letter in b" ".join(words).decode("cp949", "replace"))
    return "\ufffd" not in text and len(common) >= 0.75 * len(letters) and 2 * korean < len(letters)


def _well_spelled(word: str) -> bool:
    """A wrong code page gives symbols, runs of accents or capitals in the middle of a word."""
    if re.search(r"[^\x00-\x7f]{3}|^[^\x00-\x7f]{2}$|[ƒˆªºµ]|[a-z][“”…]|[\xa0£][a-z]", word.rstrip("”…")):
        return False
    # Punctuation parts a word, and so does a plain capital after a plain small letter, as in McKenzie.
    parts = re.findall(r"[^’“”–—…€£°«»\xa0@-@\[-`{-~]+", re.sub("(?<=[a-z])(?=[A-Z])", "_", word))
    return all(part.isalpha() and (part.islower() or part.isupper() or part.istitle()) for part in parts)
