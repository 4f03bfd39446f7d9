"""Bytes to text. A wrong code page can garble names but never a number."""

from __future__ import annotations

import codecs
import re
from dataclasses import dataclass

from ..phrases import quoted
from .unreadable import Choice, Unreadable

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
    "cp850": "Western European, DOS",
    "mac-roman": "Western European, Mac",
}
ENCODINGS = ("utf-8", "utf-16", "utf-16-le", "utf-16-be", *CODE_PAGES)
OTHER_FORMATS = {
    b"%PDF": "a PDF document",
    b"\x1f\x8b": "a compressed archive",
    b"PAR1": "a Parquet file",
    b"{\\rtf": "a word-processor document",
}
MARKUP = re.compile(r'\s*(<\?xml|<!doctype|<html|<table|\{\s*"|\[\s*\{)', re.IGNORECASE)
CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19]")
SAVE_AS = "Save the table as CSV or as an .xlsx workbook."
LOOKED_AT = 20_000


@dataclass(frozen=True)
class Decoded:
    text: str
    note: str = ""
    doubt: Unreadable | None = None  # worth asking only if the doubtful letters are in use
    encoding: str | None = None  # where it had to be guessed


def decode(content: bytes, encoding: str | None) -> Decoded:
    for start, kind in OTHER_FORMATS.items():
        if content.startswith(start):
            raise Unreadable(f"The file is {kind}, which cannot be read. {SAVE_AS}")
    decoded = decode_text(content, encoding)
    head = decoded.text[:LOOKED_AT]
    if MARKUP.match(head):
        raise Unreadable(f"The file holds HTML, XML or JSON, not a plain table. {SAVE_AS}")
    if len(CONTROLS.findall(re.sub(r"\x00+", "\x00", head))) > 2 + len(head) / 12:
        raise Unreadable(f"The file is not a table of text. {SAVE_AS}")
    return decoded


def decode_text(content: bytes, encoding: str | None) -> Decoded:
    marked = next((name for mark, name in MARKS if content.startswith(mark)), None)
    if content.startswith(codecs.BOM_UTF8):
        content, encoding = content[len(codecs.BOM_UTF8) :], None
    if known := marked or encoding or _unmarked_utf16(content):
        try:
            text = content.decode(known)
            text.encode()  # a few codecs let half a character through
        except (LookupError, ValueError):
            raise Unreadable(
                f"The file is cut short, or its encoding is not {quoted(known)}. "
                "Name the right one, or save the file as CSV UTF-8.",
                "encoding",
            ) from None
        return Decoded(text)
    try:
        return Decoded(content.decode())
    except UnicodeDecodeError:
        return _legacy(content)


def _unmarked_utf16(content: bytes) -> str | None:
    head = content[:LOOKED_AT]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _legacy(content: bytes) -> Decoded:
    fields = _foreign_fields(content)
    valid = [field for field in fields if _decoded(field, "utf-8")]
    if len(valid) >= len(fields) / 2 and valid:
        strays = {0xDC00 + byte: _western(bytes([byte])) for byte in range(128, 256)}
        text = content.decode(errors="surrogateescape").translate(strays)
        return Decoded(text, "A few bytes of the file are not UTF-8, and were read as cp1252.")
    sample, word = b"\n".join(fields), max(fields, key=len)
    if _looks_western(sample):
        return Decoded(_western(content), _note("cp1252", _western(word)))

    from charset_normalizer import from_bytes

    possible = [name for name in CODE_PAGES if _decoded(sample, name)]
    likely = [
        match.encoding.replace("_", "-") for match in from_bytes(sample, cp_isolation=possible)
    ]
    ranked = list(dict.fromkeys(name for name in likely + possible if name in possible))
    spellings = {name: word.decode(name, "replace") for name in ranked}
    doubt = Unreadable(
        "The file does not say which encoding its names are in. Which spelling is right?",
        "encoding",
        [
            Choice(f"{quoted(spelling)} ({CODE_PAGES[name]})", {"encoding": name})
            for name, spelling in spellings.items()
        ],
    )
    best = ranked[0]
    return Decoded(content.decode(best, "replace"), _note(best, spellings[best]), doubt, best)


def _foreign_fields(content: bytes) -> list[bytes]:
    """The different cells with bytes past ASCII, from the first line that is not UTF-8."""
    try:
        content.decode()
        first = 0
    except UnicodeDecodeError as error:
        first = error.start
    start = max(0, first - LOOKED_AT)
    fields = re.split(rb'[\r\n\t,;"]', content[start : first + LOOKED_AT])
    whole = fields[bool(start) : -1 if first + LOOKED_AT < len(content) else None]
    foreign = [field for field in whole if not field.isascii()]
    return list(dict.fromkeys(foreign)) or [content[first : first + 1]]


def _looks_western(sample: bytes) -> bool:
    """Western text has an accent here and there; other scripts have whole words past ASCII."""
    if re.search(rb"[\x80-\x9f\xa1-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", sample):
        return False
    return not re.search(rb"(?<![A-Za-z])[\x80-\x9f\xa1-\xff]{2}(?![A-Za-z]{2})", sample)


def _western(content: bytes) -> str:
    return content.decode("cp1252", "replace")


def _decoded(content: bytes, encoding: str) -> str | None:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        return None


def _note(encoding: str, word: str) -> str:
    return (
        f"The file is not UTF-8, and was read as {CODE_PAGES[encoding]} ({encoding}), "
        f"which gives {quoted(word)}."
    )
