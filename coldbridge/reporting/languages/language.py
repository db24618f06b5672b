"""The words and numbers of one language."""

import math
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from coldbridge._base.errors import InputError
from coldbridge._base.files import PathLike, read_bytes
from coldbridge._base.messages import Message, whole_catalog
from coldbridge._base.messages import english as in_english
from coldbridge._base.validation import did_you_mean, one_of
from coldbridge.reporting.languages.messages import Messages, Pattern, fields_of, filled
from coldbridge.reporting.languages.text import Text

_FOLDER = Path(__file__).parent
NONE = "–"
"""What stands for a number that does not exist."""


@dataclass(frozen=True, eq=False)
class Language:
    """Call it with a key, and the values of that text's fields, to get the text.

    Attributes:
        texts: By keys such as ``"verdict.passed"``.
        messages: Translations of the sentences that the analysis writes in English, by their pattern.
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

    def message(self, english: str) -> Text:
        """Sentences of the analysis in this language. Any that it does not know is quoted as it is."""
        if isinstance(english, Message):
            pieces = english.pieces(lambda code: whole_catalog(self.code).get(code) or in_english(code))
            return Text.of(
                *(Text.symbols(t) if k == "words" else self._numbers(t) if k == "figures" else t for k, t in pieces)
            )
        if self.code == "en" and not self.messages:
            return _with_symbols(english)
        return Text.joined(" ", self._messages.sentences(english))

    def line(self, english: str) -> Text:
        """As `message`, but a formula without words needs no translation."""
        if re.search(r"\b[a-z]{3}|[A-Z][a-z]{2}\b", english):
            return self.phrase(english) or self.message(english)
        return Text.symbols(self.digits(english))

    def phrase(self, english: str) -> Text | None:
        """The translation of a text that one pattern covers whole, if there is one."""
        return self._messages.phrase(english)

    @cached_property
    def _messages(self) -> Messages:
        return Messages(self.messages, self._numbers)

    def _numbers(self, english: str) -> str:
        grouped = re.sub(r"(?<=\d),(?=\d{3})", "\u202f", english)
        return self.digits(re.sub(r"(?<=\d), (?=-?\d)", lambda _: self.separator, grouped))


def decimals_for(value: float, figures: int) -> int:
    """The decimals that give a number so many significant figures."""
    if not value or not math.isfinite(value):
        return figures - 1
    return min(max(figures - 1 - math.floor(math.log10(abs(value))), 0), 9)


def _with_symbols(english: str) -> Text:
    """Our own sentences, in which users' names stand in quotes."""
    pieces = re.split(r'(".*")', english)
    return Text.of(*(piece if index % 2 else Text.symbols(piece) for index, piece in enumerate(pieces)))


def language_of(language: PathLike) -> Language:
    """A language that comes with the package, by its code, or the user's own ``.toml`` file."""
    if str(language).lower().endswith(".toml"):
        return _checked(_read(Path(language)), Path(language))
    return _shipped(one_of(language, sorted(file.stem for file in _FOLDER.glob("*.toml")), "The language"))


@cache
def _shipped(code: str) -> Language:
    return _read(_FOLDER / f"{code}.toml")


def _read(file: Path) -> Language:
    try:
        tables = tomllib.loads(read_bytes(file, "detail_bytes").decode("utf-8-sig"))
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise InputError(f"{file} is not a language file: {error}. Save it as TOML in UTF-8.") from error
    messages = tables.pop("messages", {})
    return Language(dict(_flat(tables)), dict(_flat(messages)) if isinstance(messages, dict) else {})


def _flat(tables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in tables.items():
        yield from _flat(value, f"{prefix}{key}.") if isinstance(value, dict) else [(prefix + key, str(value))]


def _checked(language: Language, file: Path) -> Language:
    english = language_of("en").texts
    if (
        not re.fullmatch("[a-z]{2,3}", language.texts.get("language.code", ""))
        or "language.decimal" not in language.texts
    ):
        raise InputError(f'{file} needs a table [language] with a code, such as "de", and its decimal mark.')
    for key, text in language.texts.items():
        if key not in english:
            raise InputError(f'{file}: no text is called "{key}". {did_you_mean(key, english)}')
        if fields_of(text) != fields_of(english[key]):
            raise InputError(f'{file}: "{key}" must have the same fields in braces as in English: {english[key]}')
    for pattern, text in language.messages.items():
        count = len(Pattern(pattern, text).kinds)
        if not pattern.strip() or not fields_of(text) <= {str(number + 1) for number in range(count)}:
            raise InputError(f'{file}: the translation of "{pattern}" may only have the fields {{1}} to {{{count}}}.')
    return language
