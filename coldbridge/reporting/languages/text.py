"""Text in which only we decide what is a subscript, so that a user's name is never markup."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

Style = Literal["", "sub", "quoted", "break"]
FIELD = re.compile(r"\{(\w+)\}")
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_SYMBOL = re.compile(r"(?<![\w\"„])(Δ?[A-Za-zθψχλφΦ])_([A-Za-z0-9]+(?:,[a-z]+)?)(?![\w\"”])")


@dataclass(frozen=True)
class Span:
    """A run of text: plain, a subscript, the end of a line, or quoted for want of a translation."""

    text: str
    style: Style = ""


@dataclass(frozen=True)
class Text:
    """Spans, one after another."""

    spans: tuple[Span, ...] = ()

    @staticmethod
    def of(*parts: "Text | str", style: Style = "") -> "Text":
        """Parts one after another. Strings are taken letter for letter, but for control characters."""
        spans = (p.spans if isinstance(p, Text) else (Span(_UNPRINTABLE.sub(" ", p), style),) for p in parts)
        return Text(tuple(span for each in spans for span in each if span.text))

    @staticmethod
    def symbols(own: str) -> "Text":
        """Words of our own, in which ``f_Rsi`` and the like get their subscripts."""
        pieces = _SYMBOL.split(own)
        return Text.of(*(Text.of(piece, style="sub" if index % 3 == 2 else "") for index, piece in enumerate(pieces)))

    @staticmethod
    def joined(separator: "Text | str", parts: "Iterable[Text | str]") -> "Text":
        """Parts with a separator between them."""
        return Text.of(*[each for part in parts for each in (separator, part)][1:])

    def __str__(self) -> str:
        return "".join(f"_{span.text}" if span.style == "sub" else span.text for span in self.spans)

    def __bool__(self) -> bool:
        return bool(self.spans)


NEW_LINE = Text((Span(" ", "break"),))


def worded(words: str) -> Text:
    """Words of a language: symbols get their subscripts, and no line ends before °C or %."""
    return Text.symbols(re.sub(" (?=°C|%)", "\u00a0", words))


def fields_of(text: str) -> set[str]:
    """The names in braces."""
    return set(FIELD.findall(text))


def filled(text: str, values: Mapping[str, Text | str]) -> Text:
    """A text of a language file with values in its fields. They are taken letter for letter."""
    return Text.of(*(values[piece] if index % 2 else worded(piece) for index, piece in enumerate(FIELD.split(text))))
