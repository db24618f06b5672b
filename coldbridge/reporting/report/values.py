"""How the parts of a junction's report write its quantities."""

import math
from dataclasses import dataclass

from coldbridge._base.messages import Message
from coldbridge.analysis.bounded import Bounded, digits
from coldbridge.analysis.result import Result
from coldbridge.catalog.materials import built_in
from coldbridge.reporting.languages import Language, Text
from coldbridge.reporting.report.blocks import Badge


@dataclass(frozen=True)
class Symbols:
    """What differs between 2D and 3D: the name of L, and the units of L and of a heat flow."""

    coupling: Text
    unit: str
    flow: str


def symbols_of(result: Result) -> Symbols:
    """Those of a result."""
    if result.dimension == 2:
        return Symbols(Text.symbols("L_2D"), "W/(m·K)", "W/m")
    return Symbols(Text.symbols("L_3D"), "W/K", "W")


def value_of(number: Bounded | None, words: Language) -> str:
    """With the decimals that its bounds warrant."""
    if number is None or math.isinf(number.upper):
        return words.significant(number, 4)
    return words.digits(digits(number)[0])


def bounds_of(number: Bounded, words: Language) -> tuple[str, str]:
    """Rounded outwards."""
    if math.isinf(number.upper):
        return words.significant(number.lower), "∞"
    _, lower, upper = digits(number)
    return words.digits(lower), words.digits(upper)


def with_bounds(number: Bounded | None, words: Language) -> str:
    """The value, and its bounds in square brackets."""
    if number is None or math.isinf(number):
        return value_of(number, words)
    return f"{value_of(number, words)} [{words.separator.join(bounds_of(number, words))}]"


def limit_of(limit: float, words: Language) -> str:
    """A limit, with the two decimals that regulations write and any more that it has."""
    return words.fixed(limit, 2) if round(limit, 2) == limit else words.general(limit, 4)


def source_of(name: str, source: str, words: Language) -> Text:
    """Where a material's values come from. One from the catalog gets its name in the language, if that has it."""
    code, fields = "source.catalog", {"name": name, "source": source}
    if isinstance(source, Message) and source.code in ("source.catalog", "source.catalog_changed"):
        code, fields = source.code, dict(source.fields)
    for entry in built_in():
        local = getattr(entry, f"name_{words.code}", "")
        if local and (fields["name"], fields["source"]) == (entry.label, entry.source):
            fields["name"] = entry.label.replace(entry.name, local, 1)
            return words.message(Message(code, at=None, **fields))
    return words.message(source)


def signed(number: str) -> str:
    """A number as it stands after an operator."""
    return f"({number})" if number.startswith("−") else number


def badge(passed: bool, words: Language) -> Badge:
    """Passed or failed."""
    return Badge(words("verdict.pass"), "passed") if passed else Badge(words("verdict.fail"), "failed")


def apart(value: float, limit: float, decimals: int, words: Language) -> str:
    """A value with so many decimals, or with as many more as it takes to tell it from its limit."""
    enough = (count for count in range(decimals, 8) if (round(value, count) - limit) * (value - limit) > 1e-15)
    return words.fixed(value, next(enough, decimals))
