"""The table ``[messages]`` of a user's language file, checked and made into texts by code."""

import re
import string
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

from coldbridge._base.errors import InputError
from coldbridge._base.files import about
from coldbridge._base.messages import whole_catalog
from coldbridge._base.validation import did_you_mean
from coldbridge.reporting.languages.text import FIELD, fields_of

_CODE = re.compile(r"\w+\.\w+")
_Field = tuple[str, str]
"""Its name, and its conversion and format as they follow the name."""


def translations(table: Mapping[str, str], file: Path) -> dict[str, str]:
    """The texts by their codes. Each has only fields that stand, format and all, in its English text."""
    english = whole_catalog("en")
    texts = _migrated({key: text for key, text in table.items() if not _CODE.fullmatch(key)}, english, file)
    for code in filter(_CODE.fullmatch, table):
        if code not in english:
            raise InputError(about("language.unknown_key", file, key=code, hint=did_you_mean(code, english)))
        if (text := _formatted(table[code], english[code])) is None:
            raise InputError(about("language.other_fields", file, key=code, english=english[code]))
        texts[code] = text
    return texts


def _formatted(text: str, english: str) -> str | None:
    """A translation with the formats of the English fields, or None if it has other fields or formats."""
    try:
        words, fields = _split(text)
    except ValueError:
        return None
    allowed = _split(english)[1]
    formats = dict(reversed(allowed))
    if {name for name, _ in fields} != formats.keys() or any(field[1] and field not in allowed for field in fields):
        return None
    return _joined(words, [(name, form or formats[name]) for name, form in fields])


def _migrated(table: Mapping[str, str], english: Mapping[str, str], file: Path) -> dict[str, str]:
    """The older form of the table, whose keys are English texts and whose translations have their fields by number.

    A key stands for every code whose text has the same words round its fields, and may stand for none.
    """
    codes = defaultdict(list)
    for code, text in english.items():
        words, fields = _split(text)
        codes[words].append((code, fields))
    texts = {}
    for key, text in table.items():
        words = tuple(FIELD.split(key.removeprefix("junction: "))[::2])
        if not fields_of(text) <= {str(number) for number in range(1, len(words))}:
            raise InputError(about("language.numbered_fields", file, key=key, count=len(words) - 1))
        pieces = FIELD.split(text)
        for code, fields in codes.get(words, ()):
            texts[code] = _joined(pieces[::2], [fields[int(number) - 1] for number in pieces[1::2]])
    return texts


def _split(text: str) -> tuple[tuple[str, ...], list[_Field]]:
    """The words before, between and after the fields of a text, and those fields."""
    words, fields = [""], []
    for literal, name, form, conversion in string.Formatter().parse(text):
        words[-1] += literal
        if name is not None:
            fields.append((name, (f"!{conversion}" if conversion else "") + (f":{form}" if form else "")))
            words.append("")
    return tuple(words), fields


def _joined(words: Sequence[str], fields: Sequence[_Field]) -> str:
    slots = [*(f"{{{name}{form}}}" for name, form in fields), ""]
    return "".join(re.sub("[{}]", r"\g<0>\g<0>", each) + slot for each, slot in zip(words, slots, strict=True))
