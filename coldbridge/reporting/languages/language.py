"""The words and numbers of one language."""

import math
import re
import tomllib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from coldbridge._base.errors import InputError
from coldbridge._base.files import PathLike, about, read_bytes
from coldbridge._base.messages import Figures, Message, whole_catalog
from coldbridge._base.messages import english as in_english
from coldbridge._base.validation import did_you_mean, one_of
from coldbridge.reporting.languages.text import Text, fields_of, filled, worded
from coldbridge.reporting.languages.translations import translations

_FOLDER = Path(__file__).parent
NONE = "–"
"""What stands for a number that does not exist."""
_RETIRED = ("accuracy.sensitivity_why", "checks.unsettled", "conventions.lengths", "sum.figure")
"""Texts that no longer hold. A user's file may still have them."""


@dataclass(frozen=True, eq=False)
class Language:
    """Call it with a key, and the values of that text's fields, to get the text.

    Attributes:
        texts: By keys such as ``"verdict.passed"``.
        messages: The texts of notes, checks and workings, by their codes.
    """

    texts: Mapping[str, str]
    messages: Mapping[str, str]

    def __call__(self, key: str, /, **values: Text | str) -> Text:
        if key in self.texts:
            return filled(self.texts[key], values)
        return Text.of(str(filled(language_of("en").texts[key], values)), style="quoted")

    @property
    def code(self) -> str:
        """As ``"en"``."""
        return self.texts["language.code"]

    def digits(self, number: str) -> str:
        """Numbers as Python writes them, with this language's decimal mark and a true minus."""
        marked = re.sub(r"(?<=\d)\.(?=\d)", lambda _: self.texts["language.decimal"], number)
        return re.sub(r"(?<![\w)])-(?=\d)", "−", marked)

    def fixed(self, value: float | None, decimals: int) -> str:
        """With so many decimals."""
        if value is None or math.isinf(value):
            return NONE if value is None else "∞"
        return self.digits(f"{value:z.{decimals}f}")

    def trimmed(self, value: float, decimals: int) -> str:
        """With at most so many decimals."""
        return self.digits(re.sub(r"\.0*$|(\.\d*[1-9])0*$", r"\1", f"{value:z.{decimals}f}"))

    def significant(self, value: float | None, figures: int = 3) -> str:
        """With at least so many significant figures, and no exponent."""
        return self.fixed(value, decimals_for(value or 0.0, figures))

    def general(self, value: float, figures: int = 6) -> str:
        """With at most so many significant figures after the leading zeros, and no exponent."""
        return self.trimmed(value, decimals_for(value, figures))

    def temperature(self, value: float) -> str:
        """In °C, without the unit: to 0.01 K, or to 0.001 K where that would leave under three figures."""
        return self.fixed(value, 3 if 0 < abs(value) < 1 else 2)

    def count(self, value: int) -> str:
        """A whole number in groups of three."""
        return f"{value:,}".replace(",", "\u202f")

    def small(self, value: float) -> str:
        """With two figures and a power of ten."""
        mantissa, exponent = f"{value:.1e}".split("e")
        return f"{self.digits(mantissa)}·{self.power(10.0 ** int(exponent))}" if value else "0"

    def power(self, value: float) -> str:
        """A power of ten."""
        return "10" + str(round(math.log10(value))).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))

    def point(self, point: Sequence[float], decimals: int = 4) -> str:
        """Coordinates in brackets."""
        return "(" + self.separator.join(self.trimmed(each, decimals) for each in point) + ")"

    @property
    def separator(self) -> str:
        """What stands between the numbers of a list."""
        return "; " if self.texts["language.decimal"] == "," else ", "

    def message(self, text: str) -> Text:
        """A `Message` or `Figures` in this language. Any other text is the user's, and is taken letter for letter."""
        if isinstance(text, Figures):
            return self._figures(text)
        if not isinstance(text, Message):
            return Text.of(text)
        setters: dict[str, Callable[[str], Text]] = {
            "words": worded,
            "figures": self._figures,
            "name": Text.of,
            "untranslated": lambda english: Text.of(english, style="quoted"),
        }
        return Text.of(*(setters[kind](piece) for kind, piece in text.pieces(self._text_of)))

    def _text_of(self, code: str) -> str | None:
        """The text of a code. One that only joins its fields with marks needs no translation."""
        if code in self.messages:
            return self.messages[code]
        return None if re.search(r"\w", re.sub(r"\{.*?\}", "", in_english(code))) else in_english(code)

    def _figures(self, english: str) -> Text:
        grouped = re.sub(r"(?<=\d),(?=\d{3})", "\u202f", english)
        return Text.symbols(self.digits(re.sub(r"(?<=\d), (?=-?\d)", lambda _: self.separator, grouped)))


def decimals_for(value: float, figures: int) -> int:
    """The decimals that give a number so many significant figures."""
    if not value or not math.isfinite(value):
        return figures - 1
    return min(max(figures - 1 - math.floor(math.log10(abs(value))), 0), 9)


def language_of(language: PathLike) -> Language:
    """A language that comes with the package, by its code, or the user's own ``.toml`` file."""
    if str(language).lower().endswith(".toml"):
        return _own(Path(language))
    return _shipped(
        one_of(language, sorted(file.stem for file in _FOLDER.glob("*.toml")), Message("language.argument"))
    )


@cache
def _shipped(code: str) -> Language:
    return Language(dict(_flat(_read(_FOLDER / f"{code}.toml"))), whole_catalog(code))


def _read(file: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_bytes(file, "detail_bytes").decode("utf-8-sig"))
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise InputError(about("language.not_toml", file, reason=str(error))) from error


def _flat(tables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in tables.items():
        yield from _flat(value, f"{prefix}{key}.") if isinstance(value, dict) else [(prefix + key, str(value))]


def _own(file: Path) -> Language:
    """A user's file. With the code of a language that comes with the package, it changes that one's messages."""
    tables = _read(file)
    messages = tables.pop("messages", {})
    texts, english = dict(_flat(tables)), language_of("en").texts
    texts = {key: text for key, text in texts.items() if key not in _RETIRED}
    if not re.fullmatch("[a-z]{2,3}", texts.get("language.code", "")) or "language.decimal" not in texts:
        raise InputError(about("language.no_code", file))
    for key, text in texts.items():
        if key not in english:
            raise InputError(about("language.unknown_key", file, key=key, hint=did_you_mean(key, english)))
        if fields_of(text) != fields_of(english[key]):
            raise InputError(about("language.other_fields", file, key=key, english=english[key]))
    own = translations(dict(_flat(messages)) if isinstance(messages, dict) else {}, file)
    return Language(texts, whole_catalog(texts["language.code"]) | own)
