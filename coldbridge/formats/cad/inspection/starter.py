"""The text of a starter detail file."""

import json
import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge._base.messages import Message
from coldbridge.catalog.materials import words
from coldbridge.formats.cad.content import HEAL
from coldbridge.formats.cad.inspection.airs import Airs, is_solid
from coldbridge.formats.cad.inspection.fixings import WALL_MATERIALS, fixing_of
from coldbridge.formats.cad.inspection.inventory import Inventory, Item
from coldbridge.formats.cad.inspection.profiles import Profile
from coldbridge.formats.cad.inspection.sources import material_lines, source_lines
from coldbridge.formats.cad.inspection.words import CONDUCTIVITY, speaks_of_ground
from coldbridge.formats.cad.planar import grown, holes_of, label_point, thickness_of, united
from coldbridge.formats.cad.units import millimetres
from coldbridge.geometry.detail.shapes import Polygons

WARNING = (
    "The materials, cuts and air of this file are guesses by coldbridge inspect. Check them, then remove this note."
)
_ENVIRONMENTS = {
    "inside": '{ kind = "internal", temperature = 20 }',
    "outside": '{ kind = "external", temperature = 0 }',
}


def fill_name(item: Item) -> str:
    """What the starter file fills an item with."""
    if item.stated:
        return item.stated[0]
    if item.kind in ("inside", "outside", "ignore"):
        return item.kind
    if item.boundary or not item.shapes:
        return "ignore" if item.boundary or not item.loose else item.kind or "unknown"
    colour = re.search("#([0-9a-f]{6})$", item.name)
    own = colour[1] if colour else "_".join(word for word in words(item.name) if re.fullmatch("[a-z0-9]+", word))
    return item.kind or (f"unknown_{own}"[:40] if item.pattern and own else "unknown")


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f").encode(errors="replace").decode()


def starter_text(found: Inventory, airs: Airs | None, folder: Path) -> str:
    """A detail file, to lie in ``folder``, that solves as it stands. Each guess in it is marked."""
    unit, request = found.unit, found.request
    profile, airs = (airs, None) if isinstance(airs, Profile) else (None, airs)

    def numbers(values: Iterable[float] | Floats) -> str:
        return f"[{', '.join(map(unit.number, values))}]"

    cad = [f"file = {_quoted(_relative(found.path, folder))}"]
    if found.unit_guessed or request.unit:
        cad.append(f'unit = "{unit.name}"' + "  # GUESS" * found.unit_guessed)
    cad += [f"# The detail seems to be drawn at {found.enlarged:g}:1."] * (found.enlarged > 1)
    cad += source_lines(found)
    cad += ['up = "y"'] * (request.up == "y")
    if request.heal != HEAL:
        cad.append(f"heal = {unit.number(request.heal)}" + "  # GUESS: it closes slits" * ("heal" in found.proposed))
    if request.window:
        cad.append(f"window = [{', '.join(map(numbers, request.window))}]" + "  # GUESS" * ("window" in found.proposed))
    elif airs and found.dimension == 2:
        cad.append(f"window = [{', '.join(map(numbers, airs.window))}]  # GUESS: its edges are the adiabatic cuts")
    elif len(found.details) > 1:
        cad.append(f"window = [{', '.join(map(numbers, found.details[found.chosen]))}]  # GUESS")
    used = [fill_name(item) for item in found.fills + found.faces]
    if found.small_faces and found.faces:
        cad.append(f'voids = "neighbour"  # GUESS: for {len(found.small_faces)} small faces without a point')
    elif found.dimension == 2 and (voids := _voids(found)):
        cad.append(f'voids = "cavity"  # GUESS: {voids} enclosed void{"s" * (voids > 1)}')
        used.append("cavity")

    if closing := lines_of(found, airs):
        cad += ["lines = [", *(f"  [{', '.join(map(numbers, line))}],  # GUESS: {why}" for line, why in closing), "]"]
    if points := points_of(found, airs):
        rows = (f'  {{ fill = "{fill}", at = {numbers(point)} }},  # GUESS: {why}' for fill, point, why in points)
        cad += ["points = [", *rows, "]"]
    fills = {item.pattern: f'{_quoted(item.pattern)} = "{fill_name(item)}"  # GUESS' for item in found.fills}
    if any(note.code == "solid.surfaces_left_out" for note in found.notes):
        cad.append('# The surfaces that enclose no volume need the fill "ignore".')

    notes = [WARNING, *_open_questions(found, airs, used)]
    lines = [
        "format = 1",
        f"name = {_quoted(found.path.stem)}",
        f'unit = "{unit.shown}"',
        f"notes = [{', '.join(map(_quoted, notes))}]",
    ]
    if profile:
        lines += ["frame = true  # GUESS: it looks like a window profile, so its U_f is calculated"]
    elif request.plane and request.plane.is_level:
        lines += ['section = "plan"']
    elif airs and airs.plan:
        lines += ['section = "plan"  # GUESS: two walls of masonry meet']
    elif found.dimension == 2:
        lines += ['# section = "plan"  # for a horizontal section']
    lines += [] if profile else [_flanks_line(airs, unit.number)]
    lines += ["", "[materials]", *material_lines(found)]
    stated = dict(face.stated for face in found.faces if face.stated)
    lines += [f"{name} = {value}  # GUESS from a text in the drawing" for name, value in stated.items()]
    lines += WALL_MATERIALS if (fixing := fixing_of(found)) else []
    small = float(np.ptp(found.details[found.chosen] if found.details else found.bounds, axis=0).max()) < 0.5
    for name in dict.fromkeys(used):
        if name == "cavity":
            lines.append(f'cavity = {{ cavity = "{"frame" if small else "wall"}" }}  # GUESS')
        elif name in CONDUCTIVITY:
            lines.append(f"{name} = {CONDUCTIVITY[name]}  # GUESS: a usual value")
        elif name.startswith("unknown"):
            lines.append(f"{name} = 1.0  # GUESS: only a placeholder, for no name says what it is")
    lines += ["", "[environments]", *(f"{name} = {table}  # GUESS" for name, table in _ENVIRONMENTS.items())]
    lines += ["", "[cad]", *cad]
    lines += ["", "[cad.fills]", *fills.values()] if fills else []
    lines += fixing.lines(unit) if fixing else []
    lines += _regions(airs, numbers) if airs and found.dimension == 3 else []
    lines += profile.tables(numbers, unit.number) if profile else []
    return "\n".join(lines) + "\n"


def _open_questions(found: Inventory, airs: Airs | None, used: Sequence[str]) -> Iterator[str]:
    """The notes that fail a check until the user has answered or removed them."""
    grounded = found.grounded or "soil" in used or any(speaks_of_ground(item.name) for item in found.fills)
    if grounded and airs and not (airs.plan or (found.request.plane and found.request.plane.is_level)):
        yield Message("drawing.ground_undecided")
    if found.enlarged > 1:
        yield Message("drawing.scale_undecided")
    if any(name.startswith("unknown") for name in used):
        yield Message("drawing.material_undecided")


def _flanks_line(airs: Airs | None, number: Callable[[float], str]) -> str:
    """What the starter file says of its cuts."""
    if airs and airs.bays is not None:
        planes = ", ".join(f"{{ {'xy'[airs.bays]} = {number(at)} }}" for at in airs.window[:, airs.bays])
        return (
            f"symmetry = [{planes}]  # GUESS: it repeats, so whole bays give its U. Its edges and joints are left out"
        )
    return "# " * (not (airs and airs.junction)) + "extend = true  # lengthens flanks that are too short"


def points_of(found: Inventory, airs: Airs | None) -> list[tuple[str, Floats, str]]:
    """The fill, the place and the reason of each of the starter file's points."""
    points = []
    for face in found.faces:
        area = united(face.shapes[0].intersection(shapely.box(*airs.window.ravel()))) if airs else face.shapes[0]
        if thickness_of(area) > found.request.heal:
            points.append((fill_name(face), area, ", ".join([face.name, millimetres(face.size, 2), *face.remarks])))
    if airs and found.dimension == 2:
        points += [(kind, space, "the air round this point") for kind, space in airs.spaces]
    lines = [*found.lines, *found.patterns] if found.faces else []
    return [(fill, _round_point(area, lines), why) for fill, area, why in points]


def lines_of(found: Inventory, airs: Airs | None) -> list[tuple[Floats, str]]:
    """The lines that the starter file adds, with the reasons. An open end on an edge of the window needs none."""
    if found.dimension == 3:
        return []
    lines = [(gap, f"closes a gap of {millimetres(float(np.linalg.norm(gap[1] - gap[0])))}") for gap in found.gaps]
    across = airs.slanting if airs else []
    apart = [
        cap
        for cap in found.caps
        if not any(shapely.LineString(a).dwithin(shapely.Point(cap.mean(axis=0)), 1e-3) for a in across)
    ]
    lines += [(cap, "closes an open end") for cap in apart]
    lines += [(line, "cuts the sloping flank, and ends the air") for line in across]
    window = grown(shapely.box(*airs.window.ravel()), -found.request.heal / 2) if airs else None
    return [(line, why) for line, why in lines if window is None or window.intersects(shapely.LineString(line))]


def _regions(airs: Airs, numbers: Callable[[Any], str]) -> list[str]:
    """The air of a 3D detail."""
    lines, extent = [], airs.window[:, airs.axis]
    for kind, space in airs.spaces:
        lines += ["", "[[regions]]  # GUESS: faces that no air touches are the adiabatic cuts", f'fill = "{kind}"']
        if space.area > 0.9999 * space.envelope.area:
            corners = np.insert(np.reshape(space.bounds, (2, 2)), airs.axis, extent, axis=1)
            lines.append(f"box = [{', '.join(map(numbers, corners))}]")
        else:
            lines.append(f"polygon = [{', '.join(map(numbers, space.exterior.coords[:-1]))}]")
            lines += [f'axis = "{"xyz"[airs.axis]}"', f"extent = {numbers(extent)}"]
        lines.append("behind = true")
    return lines


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # On another drive.
        return path.resolve().as_posix()


def _round_point(area: Polygons, lines: Sequence[Any]) -> Floats:
    """A point well inside an area, with few digits, and on no line."""
    point = label_point(area)
    room = shapely.Point(point).distance(area.boundary)
    digits = int(np.clip(np.ceil(-np.log10(room)), 2, 5))
    tries = [
        np.round(point, digits),
        *(np.round(point + room * np.array([k, 0.3]) / 5, min(digits + 1, 5)) for k in (1, 2)),
    ]
    return next(
        (own for own in tries if not lines or not shapely.dwithin(lines, shapely.Point(own), room / 50).any()), tries[0]
    )


def _voids(found: Inventory) -> int:
    reach = found.request.heal
    solid = united([grown(s, reach) for item in found.fills + found.faces if is_solid(item) for s in item.shapes])
    air = united([shape for item in found.fills if item.kind in _ENVIRONMENTS for shape in item.shapes + item.lines])
    return sum(not grown(hole, 2 * reach).intersects(air) for hole in holes_of(solid))
