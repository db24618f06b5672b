"""Fields in texts, and patterns that recognise the sentences which the analysis writes in English."""

import re
from collections.abc import Callable, Iterator, Mapping

from coldbridge._base.validation import one_of
from coldbridge.reporting.languages.text import Text

_FIELD = re.compile(r"\{(\w+)\}")
_NUMBER = r"-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?"
_PHRASE = r"(?:[^.]|\.(?! [A-Z])){1,600}?"
_KINDS = {
    "number": _NUMBER,
    "numbers": r"(?:[-+\d(),×/²³ ]|\.(?=\d)|(?<=\d)e|(?<= )(?:[mc]?m|in|ft)(?![a-z])){1,200}",
    "name": r".{0,200}?",
    "phrase": _PHRASE,
    "known": _PHRASE,
}
_END = re.compile(r"(?<=\.) (?=[A-Z\"ψχ]|f_Rsi)|\Z")
_LONGEST = 4000
"""No message of ours is longer."""


def fields_of(text: str) -> set[str]:
    """The names in braces."""
    return set(_FIELD.findall(text))


def filled(text: str, values: Mapping[str, Text | str]) -> Text:
    """A text of a language file with values in its fields. They are taken letter for letter."""
    pieces = _FIELD.split(re.sub(" (?=°C|%)", "\u00a0", text))
    return Text.of(*(values[piece] if index % 2 else Text.symbols(piece) for index, piece in enumerate(pieces)))


class Pattern:
    """An English text with fields of some ``kinds``, and its translation, which has them by number."""

    def __init__(self, english: str, translation: str) -> None:
        pieces = _FIELD.split(english)
        self.english, self.translation, self.literals = english, translation, pieces[::2]
        self.kinds = [one_of(kind, _KINDS, f'A field in the message "{english}"') for kind in pieces[1::2]]
        fields = [*(f"({_KINDS[kind]})" for kind in self.kinds), r"(?= |\Z)"]
        self.source = "".join(re.escape(text) + field for text, field in zip(self.literals, fields, strict=True))
        self.weight = sum(map(len, self.literals))

    def match(self, text: str, *, whole: bool) -> re.Match[str] | None:
        """Its match at the start of a text."""
        if len(text) > _LONGEST or not all(literal in text for literal in self.literals):
            return None
        return (re.fullmatch if whole else re.match)(self.source, text, re.DOTALL)


class Messages:
    """Translates by patterns. ``numbers`` writes the numbers in a text in the language's way."""

    def __init__(self, translations: Mapping[str, str], numbers: Callable[[str], str]) -> None:
        self.patterns = sorted((Pattern(*pair) for pair in translations.items()), key=lambda each: -each.weight)
        self._numbers = numbers

    def phrase(self, english: str) -> Text | None:
        """The translation of a text that one pattern covers whole, if there is one."""
        for pattern in self.patterns:
            if (match := pattern.match(english, whole=True)) and (found := self._translated(pattern, match)):
                return found
        return None

    def sentences(self, english: str) -> Iterator[Text]:
        """A text in pieces: each translated by the pattern that fits there, or else one sentence quoted as it is."""
        whole = [pattern for pattern in self.patterns if pattern.english.endswith(".")]
        while english:
            # A name may hold full stops, so a match can run on over other sentences. The best has least in its fields.
            fitting = [
                (match.end() - each.weight, each, match)
                for each in whole
                if (match := each.match(english, whole=False))
            ]
            best = min(fitting, key=lambda fit: fit[0], default=None)
            if best and (found := self._translated(*best[1:])):
                end = best[2].end()
                yield found
            else:
                end = next(_END.finditer(english, 1)).start()
                yield Text.of(english[:end], style="quoted")
            english = english[end + 1 :]

    def _translated(self, pattern: Pattern, match: re.Match[str]) -> Text | None:
        values: dict[str, Text | str] = {}
        for index, (kind, value) in enumerate(zip(pattern.kinds, match.groups(), strict=True), 1):
            shorter = kind in ("phrase", "known") and len(value) < match.end()
            inner = self.phrase(value) if shorter else None
            if kind == "known" and inner is None:
                return None
            values[str(index)] = inner or (self._numbers(value) if kind.startswith("number") else value)
        return filled(pattern.translation, values)
