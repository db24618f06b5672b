"""Each action of the page as an edit of the text."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.validation import positive
from coldbridge.formats.text import UNITS
from coldbridge.geometry.detail.options import LOWEST_U
from coldbridge.geometry.detail.shapes import Polygons
from coldbridge.plugin.editor.board import Board
from coldbridge.plugin.editor.editing import filling, spaces
from coldbridge.plugin.editor.editing.outline import (
    Data,
    basis_of,
    lowered,
    marks_of,
    number_of,
    parsed,
    points_of,
    unit_of,
)
from coldbridge.plugin.editor.editing.text import Text

NEED_FACES = ("fill", "scale")
"""Actions that wait for the worker to read the drawing."""


@dataclass(frozen=True)
class Edit:
    """A text, with what is known of it before the action."""

    text: Text
    data: Data | None
    marks: Data
    board: Board
    revision: int
    notices: list[str] = field(default_factory=list)

    @property
    def faces(self) -> list[Polygons]:
        """What can be filled, if that is known."""
        known = (self.board["basis"] or {}).get("of") == basis_of(self.data)
        return [filling.polygon(rings) for rings in self.board["faces"] or []] if known else []


def applied(text: str, action: Data, board: Board, revision: int) -> tuple[str, list[str]]:
    """The text after an action, and notices of what it did beyond what was asked."""
    edit = Edit(Text(text), parsed(text), marks_of(parsed(text)), board, revision)
    _ACTIONS[action["do"]](edit, action)
    before = Text(text)
    spaces.follow_solid(edit.text, before)
    edit.notices.extend(filling.leave_outside_to_ground(edit.text, before))
    if _cuts_of(edit.text) != _cuts_of(before):
        _drop(edit, "length", Message("editor.lengths_dropped"))
    if _layers_differ(edit.text, before) or (action["do"] != "window" and _fills_of(edit.text) != _fills_of(before)):
        _review_u(edit)
    filling.settle_airs(edit.text, before)
    return str(edit.text), edit.notices


def _cuts_of(text: Text) -> list[Any]:
    """What decides where the model is cut."""
    shapes = [region["rings"] for region in marks_of({"regions": text.get("regions")})["regions"]]
    tables = ("junction", "constructions", "extend", "symmetry", "ground")
    return [shapes, *(text.get("cad", key) for key in ("window", "unit", "scale")), *map(text.get, tables)]


def _fills_of(text: Text) -> list[Any]:
    """What decides which material lies where."""
    return [text.get("regions"), *(text.get("cad", key) for key in ("points", "fills", "voids", "unit", "scale"))]


def _layers_differ(text: Text, before: Text) -> bool:
    """Whether an element may now have another U. A material that is only added or removed changes none."""
    old, new = (each.get("materials") or {} for each in (before, text))
    chosen = [(before.get("junction", key), text.get("junction", key)) for key in text.get("junction") or {}]
    return (
        any(new.get(name, value) != value for name, value in old.items())
        or any(text.get(table) != before.get(table) for table in ("constructions", "ground"))
        or any(first != second and text.get("constructions", str(second)) for first, second in chosen)
    )


def _review_u(edit: Edit) -> None:
    """A given U is that of layers which may have changed. In a drawing, one that may be a window's stays."""
    _drop(edit, "U", Message("editor.u_dropped"), below=math.inf if edit.text.get("junction") else LOWEST_U)
    if _giving(edit.text, "U"):
        edit.notices.append(Message("editor.u_kept"))


def _giving(text: Text, key: str) -> list[int]:
    return [index for index in range(len(text.get("flanks") or [])) if text.get("flanks", index, key)]


def _drop(edit: Edit, key: str, notice: str, below: float = math.inf) -> None:
    """Left behind by its cut or its layers, a given value would give a wrong ψ that may pass every check."""
    given = [each for each in _giving(edit.text, key) if (number_of(edit.text.get("flanks", each, key)) or 0) < below]
    for index in reversed(given):
        _set_flank(edit.text, index, key, None)
    edit.notices.extend([notice] * bool(given))


def guessed(text: str, starter: str) -> str:
    """The text with what a starter file guesses, in its own unit. What the user has set stays, but for the points."""
    own, guess, unit = Text(text), Text(starter), unit_of(parsed(text))
    if guess.get("frame"):  # A window profile is another kind of detail, with tables of its own.
        return starter
    factor = UNITS[unit_of(parsed(starter))] / UNITS[unit]
    for table in ("materials", "environments"):
        for name, value in (guess.get(table) or {}).items():
            if own.get(table, name) is None:
                own.set([table, name], filling.AIRS.get(name, value) if table == "environments" else value)
    for keys in (["cad", "window"], ["cad", "heal"], ["symmetry"]):
        own.set(keys, own.get(*keys) or _scaled(guess.get(*keys), factor, unit))
    fills = [["cad", "fills", pattern] for pattern in guess.get("cad", "fills") or {}]
    for keys in (["cad", "unit"], ["cad", "voids"], *fills):
        own.set(keys, own.get(*keys) or guess.get(*keys))
    own.set(["cad", "points"], None)
    for point in guess.get("cad", "points") or []:
        own.append(["cad", "points"], {**point, "at": _scaled(point["at"], factor, unit)})
    for keys, values in (
        (["cad", "lines"], _scaled(guess.get("cad", "lines"), factor, unit)),
        (["notes"], guess.get("notes")),
    ):
        for value in values or []:
            if value not in (own.get(*keys) or []):
                own.append(keys, value)
    filling.leave_outside_to_ground(own, Text(text))
    return str(own)


def _scaled(value: Any, factor: float, unit: str) -> Any:
    """All lengths in a value times a factor, to a micrometre."""
    if isinstance(value, list):
        return [_scaled(each, factor, unit) for each in value]
    if isinstance(value, dict):
        return {key: _scaled(each, factor, unit) for key, each in value.items()}
    number = number_of(value)
    return value if number is None else round(number * factor, round(6 + math.log10(UNITS[unit])))


def _change(edit: Edit, action: Data) -> None:
    """Keys that the page knows: each with a ``value``, or with something to ``append``."""
    for change in action["changes"]:
        if "append" in change:
            edit.text.append(change["keys"], change["append"])
        else:
            edit.text.set(change["keys"], change["value"])


def _fill(edit: Edit, action: Data) -> None:
    text, marks, fill, stroke = edit.text, edit.marks, action["fill"], action["stroke"]
    if under := filling.regions_under(marks, stroke):
        for index in sorted(under, reverse=True):
            text.set(["regions", index, "fill"] if fill else ["regions", index], fill)
    elif text.get("cad") is not None:
        replaced = filling.fill_faces(text, marks, edit.faces, fill, stroke, bool(action.get("keep")))
        if fill and (others := sorted(replaced - {fill})):
            code = "editor.air_replaced" if {fill, others[0]} <= filling.airs_in(text) else "editor.fill_replaced"
            edit.notices.append(Message(code, name=others[0]))
    elif fill:
        spaces.fill_space(text, edit.faces, fill, stroke)


def _window(edit: Edit, action: Data) -> None:
    filling.move_window(edit.text, edit.marks, edit.faces, action["corners"])
    if not edit.marks["window"]:
        return
    # An element is named by a point on its cut, which goes along with an edge that moves in.
    old, new = np.sort(edit.marks["window"], axis=0), np.sort(action["corners"], axis=0)
    low, high = np.where(new[0] > old[0], new[0], -np.inf), np.where(new[1] < old[1], new[1], np.inf)
    for index in range(len(edit.text.get("flanks") or [])):
        for at in points_of(edit.text.get("flanks", index, "at")):
            if (moved := np.clip(at, low, high).tolist()) != at:
                edit.text.set(["flanks", index, "at"], moved)
    if edit.text.get("flanks") and ((new[0] >= old[1]) | (new[1] <= old[0])).any():
        edit.text.set(["flanks"], None)
        edit.notices.append(Message("editor.flanks_dropped"))


def _scale(edit: Edit, action: Data) -> None:
    """Make two points of the drawing lie a length apart. All that was placed on it goes along."""
    text, sheet = edit.text, edit.board["sheet"]
    apart = positive(math.dist(*action["points"]), Message("editor.distance"))
    factor = positive(action["length"], Message("editor.distance")) / apart
    if sheet["scale"]:
        text.set(["cad", "scale"], f"1:{sheet['scale'] * factor:.6g}")
    else:
        size = float(f"{sheet['metres'] * factor:.6g}")
        named = next((name for name, metres in UNITS.items() if metres == size), None)
        text.set(["cad", "unit"], named or f"{size * 1000:.9f}".rstrip("0").rstrip(".") + " mm")

    places: list[list[str | int]] = [["cad", "window"], ["cad", "lines"], ["reference"], ["symmetry"]]
    places += [["ground", "level"], *(["probes", name] for name in text.get("probes") or {})]
    for *table, keys in (
        ("cad", "points", "at"),
        ("flanks", "at"),
        ("surfaces", "line"),
        ("regions", "box polygon holes"),
    ):
        places += [[*table, index, key] for index in range(len(text.get(*table) or [])) for key in keys.split()]
    for place in places:
        if (value := text.get(*place)) is not None:
            text.set(place, _scaled(value, factor, unit_of(edit.data)))


def _flank(edit: Edit, action: Data) -> None:
    """Override the ``U`` or the ``length`` of an element, or with None take that back."""
    outcome, text = edit.board["outcome"], edit.text
    if outcome["revision"] != edit.revision:
        raise InputError(Message("editor.not_solved"))
    term, key, value = outcome["result"]["flanks"][action["index"]], action["key"], action["value"]
    if (index := term["entry"]) is None:
        index = len(text.get("flanks") or [])
        text.append(["flanks"], {"at": term["anchor"]})
    if key == "length":
        given = text.get("flanks", index, key)
        lengths = lowered(given) if given is None or isinstance(given, dict) else dict.fromkeys(term["length"], given)
        value = {name: own for name, own in {**lengths, action["system"]: value}.items() if own is not None} or None
    _set_flank(text, index, key, value)


def _set_flank(text: Text, index: int, key: str, value: Any) -> None:
    text.set(["flanks", index, key], value)
    if len(text.get("flanks", index)) == 1:
        text.set(["flanks", index], None)


_ACTIONS: dict[str, Callable[[Edit, Data], None]] = {
    "change": _change,
    "fill": _fill,
    "window": _window,
    "scale": _scale,
    "flank": _flank,
}
