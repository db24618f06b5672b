"""Fields in texts, and patterns that recognise the sentences which the analysis writes in English."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from coldbridge._base.errors import one_of
from coldbridge.plugin.languages.text import Text

FIELD = re.compile(r"\{(\w+)\}")
NUMBER = r"-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?"
_KINDS = {
    "number": NUMBER,
    "numbers": r"(?:[-+\d(),;:×/² ]|\.(?=\d)|(?<=\d)e|(?<= )(?:[mc]?m|in|ft)\b){1,600}",
    "name": r".{1,300}?",
    "phrase": r"(?:[^.]|\.(?! [A-Z])){1,300}?",
}
_END = re.compile(r"(?<=\.) (?=[A-Z\"ψχ]|f_Rsi)|$")


@dataclass(frozen=True)
class Pattern:
    """An English sentence with fields of the given ``kinds``, and its translation, which has them by number."""

    english: str
    translation: str
    kinds: Sequence[str]
    regex: re.Pattern[str]


def fields_of(text: str) -> set[str]:
    """The names in braces."""
    return set(FIELD.findall(text))


def filled(text: str, values: Mapping[str, Text | str]) -> Text:
    """A text of a language file with values in its fields. They are taken letter for letter."""
    pieces = FIELD.split(text)
    return Text.of(*(values[piece] if index % 2 else Text.symbols(piece) for index, piece in enumerate(pieces)))


def pattern_of(english: str, translation: str) -> Pattern:
    """Compile one entry of a language's messages."""
    pieces = FIELD.split(english)
    kinds = [one_of(kind, _KINDS, f'A field in the message "{english}"') for kind in pieces[1::2]]
    fields = [*(f"({_KINDS[kind]})" for kind in kinds), "(?= |$)"]
    regex = "".join(re.escape(literal) + field for literal, field in zip(pieces[::2], fields, strict=True))
    return Pattern(english, translation, kinds, re.compile(regex, re.DOTALL))


def sentences(text: str, patterns: Sequence[Pattern]) -> Iterator[tuple[Pattern, re.Match[str]] | str]:
    """A text in pieces: each the first pattern that fits there with its match, or else a sentence that none fits."""
    whole = [pattern for pattern in patterns if pattern.english.endswith(".")]
    start = 0
    while start < len(text):
        fitting = [(pattern, match) for pattern in patterns if (match := pattern.regex.match(text, start))]
        fitting = [(pattern, match) for pattern, match in fitting if pattern in whole or match.end() == len(text)]
        if fitting:
            # A name may hold full stops, so a match can run on over other sentences. The one that ends first does not.
            found = min(fitting, key=lambda each: each[1].end() - len(FIELD.sub("", each[0].english)))
            end = found[1].end()
            yield found
        else:
            end = next(_END.finditer(text, start + 1)).start()
            yield text[start:end]
        start = end + 1
