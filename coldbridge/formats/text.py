"""Text files and numbers as people save them."""

import codecs
import re
import unicodedata

from coldbridge._base.characters import narrow
from coldbridge._base.errors import InputError
from coldbridge._base.files import about
from coldbridge._base.messages import FilePlace, Message

UNITS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048}
"""Metres in each unit of length that a file may use."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SIGNS = "°²³·×–—‘’‚“”„…µ§±€\xa0"
_ALPHABETS = (
    ("cp1250", "ąćęłńóśźż"),
    ("cp1252", "äöüß"),
    ("cp1252", "àâçéèêëîïôùûœ"),
    ("cp1252", "áéíóúñãõâêôçàìò"),
    ("cp1252", "åæøäöé"),
    ("cp1250", "áčďéěíňóřšťúůýžľĺŕôä"),
    ("cp1250", "áéíóöőúüű"),
    ("cp1250", "ăâîşţčćđšž"),
    ("cp1251", "абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїє"),
)
_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)


def decode(data: bytes, name: str) -> tuple[str, str | None]:
    """The text of a file with ``\\n`` line ends, and a note for the user if its encoding had to be inferred."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None and 10 * data[:200].count(0) > len(data[:200]):
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    note = None
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(about("text.unreadable", name, byte=error.start)) from error
        if _is_japanese(data):
            encoding = "cp932"
        else:
            _refuse_mixed(data, name, error.start)
            encoding = max(_ALPHABETS, key=lambda alphabet: _fit(data, *alphabet))[0]
        text = data.decode(encoding, errors="replace")
        note = about("text.code_page", name, page=encoding[2:])
    if "\0" in text:
        if text.count("\0") > 3:
            raise InputError(about("text.binary", name))
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(Message("text.null_character", file=name, line=line, at=FilePlace(name, line=line)))
    text = re.sub(r"\r*\n|\r", "\n", text).lstrip("\ufeff").rstrip("\x1a")
    return unicodedata.normalize("NFC", text), note


def _is_japanese(data: bytes) -> bool:
    """Whether it is Shift-JIS. Its kana begin with bytes that the letters of other code pages do not have."""
    try:
        text = data.decode("cp932")
    except UnicodeDecodeError:
        return False
    # UTF-8 with a stray byte may decode too, but not without half-width signs all over.
    kana, halves = (len(re.findall(pattern, text)) for pattern in ("[ぁ-ヶ]", "[\uff61-\uff9f]"))
    return kana > max(halves, 1)


def _refuse_mixed(data: bytes, name: str, start: int) -> None:
    """UTF-8 with a few foreign bytes pasted in. A code page would garble all the rest of it."""
    text = data.decode("utf-8", errors="replace")
    broken = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", errors="ignore")) >= 3 * broken:
        line = len((data[:start] + b".").splitlines())
        raise InputError(Message("text.mixed_encodings", file=name, line=line, at=FilePlace(name, line=line)))


def _fit(data: bytes, encoding: str, letters: str) -> float:
    """How many of the bytes beyond ASCII spell one language's letters in a code page."""
    text = data[:200_000].decode(encoding, errors="replace").lower()
    mixed = len(re.findall(r"[a-z][а-я]|[а-я][a-z]", text))
    return sum(map(text.count, letters)) + 0.9 * sum(map(text.count, _SIGNS)) - 2 * mixed


def parse_number(text: str) -> float:
    """A number with a decimal point or comma. Refuses "1,500", where the comma could also set off thousands."""
    word = narrow(text).strip().replace("−", "-")
    if not _NUMBER.fullmatch(word):
        raise InputError(Message("text.not_a_number", text=text))
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", word):
        raise InputError(
            Message("text.ambiguous_comma", text=text, decimal=word.replace(",", "."), whole=word.replace(",", ""))
        )
    return float(word.replace(",", "."))
