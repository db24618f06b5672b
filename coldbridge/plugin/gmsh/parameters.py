"""The numbers of a detail file as ONELAB parameters."""

from dataclasses import dataclass
from typing import Any

from coldbridge._base.characters import plain
from coldbridge._base.errors import InputError
from coldbridge.formats.detail.document import Document
from coldbridge.formats.detail.schema import Key
from coldbridge.formats.detail.sections.choice import looks_like_a_number
from coldbridge.formats.text import parse_number
from coldbridge.sweeps.keys import Steps, dotted, leaves

MOST = 1500
"""Gmsh rebuilds its whole tree at each change, so the coordinates of a very large drawing are left out."""
_DRAWN = ("regions", "surfaces", "probes")
_POINTS = ("box", "polygon", "line", "holes", "outline")


@dataclass(frozen=True)
class Parameter:
    """One number or switch of the file.

    Attributes:
        name: ONELAB's: folders and a label, each after digits that set the order and are not shown.
    """

    name: str
    label: str
    steps: Steps
    value: float | bool

    def definition(self) -> dict[str, Any]:
        """As ONELAB takes it."""
        entry: dict[str, Any] = {
            "type": "number",
            "name": self.name,
            "label": literal(self.label),
            "values": [float(self.value)],
        }
        folded = str(self.steps[0]).casefold() in _DRAWN
        entry |= {"help": literal(dotted(self.steps)), "attributes": {"Closed": "1"} if folded else {}}
        return entry | ({"choices": [0, 1]} if isinstance(self.value, bool) else {})

    def read(self, number: float) -> float | bool:
        """What the file would hold for ONELAB's number."""
        return bool(number) if isinstance(self.value, bool) else int(number) if number.is_integer() else number


def literal(text: str) -> str:
    """Text that the window shows as it is: "@" would begin a symbol."""
    return plain(text).replace("@", "@@")


def parameters_of(document: Document) -> tuple[list[Parameter], int]:
    """The parameters in the file's order, and how many numbers are left out."""
    numbers = [
        (steps, number) for steps, value in leaves(document.data) if (number := _number(steps, value)) is not None
    ]
    kept = {steps for steps, _ in sorted(numbers, key=lambda each: str(each[0][0]).casefold() in _DRAWN)[:MOST]}
    order: dict[tuple[str, ...], int] = {}
    parameters = []
    for steps, number in numbers:
        if steps in kept:
            *folders, label = _words(document.data, steps)
            path = [*folders, f"{label} {dotted(steps)}"]
            ranks = [order.setdefault(tuple(path[: depth + 1]), len(order) + 1) for depth in range(len(path))]
            parts = (f"{rank:04} {_part(word)}" for rank, word in zip(ranks, [*folders, label], strict=True))
            parameters.append(Parameter("/".join(("1Detail", *parts)), label, steps, number))
    return parameters, len(numbers) - len(parameters)


def _part(word: str) -> str:
    """A word without what ONELAB reads as structure."""
    return literal(word).translate(str.maketrans('/\\{}#"', "∕∖()♯'"))


def _number(steps: Steps, value: Any) -> float | bool | None:
    if len(steps) == 1 and str(steps[0]).casefold() in ("format", "name"):
        return None
    if isinstance(value, str) and looks_like_a_number(value) and str(steps[-1]).casefold() not in ("fill", "material"):
        try:
            return parse_number(value)
        except InputError:
            return None
    return value if isinstance(value, int | float) and abs(value) < 1e300 else None


def _words(data: Any, steps: Steps) -> list[str]:
    """The folders and the label of a number. Entries of lists count from 1, as in the file's error messages."""
    words: list[str] = []
    keys = [str(step).casefold() for step in steps]
    for depth, step in enumerate(steps):
        holder, data = data, data[step]
        if isinstance(step, str):
            words.append(step)
        elif isinstance(data, dict | list):
            words.append(f"{step + 1} {_title(data)}".strip())
        elif isinstance(holder[0], str) and not looks_like_a_number(holder[0]):
            continue
        elif keys[0] == "probes" or set(keys[max(depth - 3, 0) : depth]) & {
            *_POINTS,
            "at",
            "start",
            "end",
            "reference",
        }:
            words.append("xyz"[step % 3] + (words.pop() if isinstance(steps[depth - 1], int) else ""))
        else:
            words.append(str(step + 1))
    return [word for word in words[:-1] if word.casefold() not in ("box", "polygon", "line", "layers")] + words[-1:]


def _title(entry: dict[Key, Any] | list[Any]) -> str:
    """What fills a region, a surface or a layer."""
    if isinstance(entry, list):
        return entry[0] if isinstance(entry[0], str) and not looks_like_a_number(entry[0]) else ""
    named = (
        value for key, value in entry.items() if str(key).casefold() in ("fill", "environment", "material", "name")
    )
    return str(next(named, ""))
