"""Dotted paths to the values of a detail file, such as ``materials.eps``."""

import copy
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from coldbridge._base.errors import InputError, message_of
from coldbridge._base.files import about
from coldbridge._base.messages import Joined, Message
from coldbridge._base.validation import did_you_mean, finite
from coldbridge.catalog.parameters import LENGTHS
from coldbridge.formats.detail.document import Document
from coldbridge.formats.detail.measures import is_conductivity
from coldbridge.formats.detail.schema import Key, Table
from coldbridge.formats.detail.sections.choice import looks_like_a_number
from coldbridge.formats.detail.sections.junction import JunctionTable, keys_of
from coldbridge.formats.quantities import CONDUCTIVITY, has_unit
from coldbridge.formats.text import parse_number

Steps = tuple[Key, ...]
_MAIN = ("thickness", "air", "conductivity")
"""A path that ends at a layer or at a material means the first of these that it has."""


@dataclass(frozen=True)
class Place:
    """One value of a detail file.

    Attributes:
        name: Its dotted path, in the file's own spelling.
        present: The value that the file has there, or None if the file leaves it to its default.
        numeric: Whether it takes a number. None if it takes text too.
    """

    name: str
    steps: Steps
    present: Any
    numeric: bool | None

    def read(self, value: Any, number: Any = parse_number) -> Any:
        """A value for this place. Text is read as what the place holds, with the function ``number``."""
        if isinstance(value, bool):
            return value
        what = Message("sweep.value_of", name=self.name)
        if not isinstance(value, str):
            return value if isinstance(value, int) else finite(value, what)
        text, present = value.strip(), self.present
        if not text:
            raise InputError(Message("sweep.empty_value", name=self.name))
        if isinstance(present, bool | None) and text.casefold() in ("true", "false"):
            return text.casefold() == "true"
        if not (re.match(r"[-+−.,]*\d", text) if self.numeric is None else self.numeric):
            return text
        if str(self.steps[0]).casefold() == "materials" and not self.numeric and is_conductivity(text):
            return CONDUCTIVITY.read(text, number)
        if has_unit(text):  # The file reads it.
            return text
        found = finite(number(text), what)
        return int(found) if found.is_integer() and abs(found) < 1e15 else found


def leaves(value: Any, steps: Steps = ()) -> Iterator[tuple[Steps, Any]]:
    """Every single value in nested tables and lists, with the steps to it."""
    if isinstance(value, Mapping | list | tuple):
        for key, inner in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from leaves(inner, (*steps, key))
    else:
        yield steps, value


def dotted(steps: Iterable[Key]) -> str:
    """Steps as a path."""
    return ".".join(map(str, steps))


def replaced(data: dict[str, Any], values: Mapping[Steps, Any]) -> dict[str, Any]:
    """A copy of a file's data with other values in some places."""
    changed = copy.deepcopy(data)
    for steps, value in values.items():
        holder: Any = changed
        for step in steps[:-1]:
            holder = holder[step]
        holder[steps[-1]] = value
    return changed


def paths_of(document: Document) -> list[Steps]:
    """The steps to every value of a file, and to those that its junction and its ground leave to their defaults."""
    tables, found = document.validated(), [steps for steps, _ in leaves(document.data)]
    sections = [key for key in document.data if key.casefold() in ("junction", "ground")]
    return [*found, *((section, key) for section in sections for key in _optional(tables, [section]))]


def locate(document: Document, path: str) -> Place:
    """The place that a dotted path names."""
    parts = [part.strip().strip('"') for part in unicodedata.normalize("NFC", path).split(".")]
    tables = document.validated()
    node: Any = document.data
    steps: list[Key] = []
    names: list[str] = []
    try:
        while parts:
            step: Key
            if isinstance(node, dict):
                name, parts = _in_table(node, parts, _optional(tables, steps))
                step, node = name, node.get(name)
            elif isinstance(node, list):
                step, name, parts = _in_list(node, parts)
                node = node[step]
            else:
                raise InputError(Message("sweep.path_too_long", path=dotted(names)))
            steps.append(step)
            names.append(name)
        if _is_named(node):
            steps, node = [*steps, 1], node[1]
        elif isinstance(node, dict) and (main := [k for word in _MAIN for k in node if k.casefold() == word]):
            steps, node = [*steps, main[0]], node[main[0]]
        if isinstance(node, dict | list):
            inner = ", ".join(dotted((*names, *more)) for (more, _), _ in zip(leaves(node), range(6), strict=False))
            raise InputError(Message("sweep.path_too_short", paths=inner))
    except InputError as error:
        raise InputError(about("sweep.no_such_value", document.path, path=path, cause=message_of(error))) from error
    numeric: bool | None = not isinstance(node, str) or (looks_like_a_number(node) and names[-1].casefold() != "name")
    if node is None:
        numeric = _optional(tables, steps[:-1])[names[-1]]
    elif len(steps) == 2 and names[0].casefold() == "materials":  # a conductivity, or a name from the catalog
        numeric = None
    return Place(dotted(names), tuple(steps), node, numeric)


def _is_named(node: Any) -> bool:
    """Whether this is a material with its thickness, as in ``["eps", 150]``."""
    return isinstance(node, list) and len(node) == 2 and isinstance(node[0], str) and not looks_like_a_number(node[0])


def _spelt(parts: list[str], known: Iterable[str]) -> tuple[str, list[str]] | None:
    """The longest known name that the parts begin with, and the rest. A name may hold dots itself."""
    names = list(known)
    for count in range(len(parts), 0, -1):
        word = ".".join(parts[:count])
        alike = [word] if word in names else [name for name in names if name.casefold() == word.casefold()]
        if len(set(alike)) == 1:
            return alike[0], parts[count:]
    return None


def _in_table(table: dict[str, Any], parts: list[str], optional: Iterable[str]) -> tuple[str, list[str]]:
    if found := _spelt(parts, table) or _spelt(parts, optional):
        if found[0] not in table and found[1]:
            raise InputError(Message("sweep.missing_table", key=found[0]))
        return found
    if re.search(r"\[\d+\]", parts[0]):
        raise InputError(Message("sweep.brackets_in_path"))
    raise InputError(Message("sweep.unknown_key", key=parts[0], hint=did_you_mean(parts[0], [*table, *optional])))


def _in_list(entries: list[Any], parts: list[str]) -> tuple[int, str, list[str]]:
    if _is_named(entries) and parts[0].casefold() in ("material", "thickness"):
        return int(parts[0].casefold() == "thickness"), parts[0].casefold(), parts[1:]
    if re.fullmatch(r"[0-9]{1,9}", parts[0]) and int(parts[0]) < len(entries):
        return int(parts[0]), str(int(parts[0])), parts[1:]
    names = [_name_of(entry) for entry in entries]
    if found := _spelt(parts, filter(None, names)):
        places = [index for index, name in enumerate(names) if name == found[0]]
        if len(places) > 1:
            choices = Joined(map(str, places), Message("sweep.or"))
            raise InputError(Message("sweep.ambiguous_entry", name=found[0], count=len(places), places=choices))
        return places[0], *found
    named = "".join(f', "{name}"' for name in dict.fromkeys(names[:12]) if name)
    raise InputError(Message("sweep.unknown_entry", name=parts[0], last=len(entries) - 1, names=named))


def _name_of(entry: Any) -> str:
    """What a layer is called in a path."""
    if isinstance(entry, dict):
        spelt = {key.casefold(): value for key, value in entry.items()}
        return str(spelt.get("material") or spelt.get("name") or ("air" if "air" in spelt else ""))
    return entry[0] if _is_named(entry) else ""


def _optional(tables: Table, steps: list[Key]) -> dict[str, bool | None]:
    """The keys that a table of the file could have, and whether each takes a number."""
    node: Any = tables
    for step in steps:
        if isinstance(node, Table):
            node = next((value for key, value in node if key.casefold() == str(step).casefold()), None)
        else:
            node = node[int(step)] if isinstance(node, list) else node.get(step) if isinstance(node, dict) else None
    if isinstance(node, JunctionTable):
        return {key: given.kind in (*LENGTHS, "number", "whole") for key, given in keys_of(node.type).items()}
    fields = type(node).model_fields if isinstance(node, Table) else {}
    return {info.alias or key: _takes_number(info.annotation) for key, info in fields.items()}


def _takes_number(annotation: Any) -> bool | None:
    kinds = set(re.findall(r"\b(?:float|int|str)\b", str(annotation)))
    return None if "str" in kinds and len(kinds) > 1 else bool(kinds - {"str"})
