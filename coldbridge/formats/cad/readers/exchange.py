"""The readers of STEP, IGES and BREP files. They run in a process of their own."""

import re
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from coldbridge._base import limits
from coldbridge._base.errors import InputError
from coldbridge._base.files import about, read_bytes
from coldbridge._base.messages import Figures, Message
from coldbridge.formats.cad.content import Assembly, Drawing, Mark, Request
from coldbridge.formats.cad.planar import parts_of
from coldbridge.formats.cad.planes import Plane
from coldbridge.formats.cad.readers.bodies import Part, assembly_of, bounds_of
from coldbridge.formats.cad.readers.sewing import sew
from coldbridge.formats.cad.readers.topology import area_within, curve_points, face_paths, flat_frame
from coldbridge.formats.cad.selection import Tag, colour_names
from coldbridge.formats.cad.units import Unit, listing, names_of, unit_error, unit_of
from coldbridge.formats.text import decode
from coldbridge.geometry.detail.shapes import SNAP
from coldbridge.geometry.meshing.session import gmsh_model

_PREFIXES = {"$": 1.0, "MILLI": 1e-3, "CENTI": 1e-2, "DECI": 0.1, "MICRO": 1e-6, "KILO": 1e3}
_IMPERIAL = {"INCH": 0.0254, "IN": 0.0254, "FOOT": 0.3048, "FEET": 0.3048, "FT": 0.3048}
_IGES_UNITS = {"1": 0.0254, "2": 1e-3, "4": 0.3048, "6": 1.0, "9": 1e-6, "10": 1e-2}
_NO_NAME = re.compile(r"|SOLID|COMPOUND|COMPSOLID|SHELL|FACE|ASSEMBLY|Open CASCADE \w+ translator.*|=>\[.*|NONE")
_APPENDED = re.compile(r"(.*) &( [^&]*)? &( [^&]*)?")
_NO_LAYER = re.compile(r"(layer|level)?[ _]*\d*|default|visible", re.IGNORECASE)


def read_step(path: Path, request: Request) -> Assembly | Drawing:
    """A STEP file."""
    text = _text(path).lstrip()
    if not text.startswith("ISO-10303-21"):
        raise InputError(about("solid.not_step", path.name))
    if "END-ISO-10303-21" not in text[-5000:]:
        raise InputError(about("cad.truncated", path.name, mark="END-ISO-10303-21"))
    declared = None
    for entity in re.findall(r"=\s*\(([^;]*LENGTH_UNIT[^;]*);", text):
        word = re.search(r"CONVERSION_BASED_UNIT\s*\(\s*'(\w+)'", entity)
        prefix = re.search(r"SI_UNIT\s*\(\s*\.?(\$|\w+)", entity)
        if word and word[1].upper() in _IMPERIAL:
            declared = _IMPERIAL[word[1].upper()]
            break
        if word:
            declared = _PREFIXES.get(re.sub("MET(RE|ER)$", "", word[1].upper()) or "$", declared)
            break
        declared = declared or (_PREFIXES.get(prefix[1]) if prefix else None)
    return _read([(text.encode(), None)], "step", declared, request, path.name)


def read_iges(path: Path, request: Request) -> Assembly | Drawing:
    """An IGES file."""
    data = read_bytes(path, "cad_bytes").removeprefix(b"\xef\xbb\xbf")
    lines = data.decode("latin-1").replace("\r", "\n").split("\n")
    header = "".join(line[:72] for line in lines if line[72:73] == "G")
    if not header:
        raise InputError(about("solid.not_iges", path.name))
    if not any(line[72:73] == "T" for line in lines[-20:]):
        raise InputError(about("solid.truncated_iges", path.name))
    flag = re.search(r",\s*(\d+)\s*,\s*\d+H(MM|CM|M|INCH|IN|FT|UM)\w*\s*,", header, re.IGNORECASE)
    if not flag or flag[1] not in _IGES_UNITS:
        raise InputError(about("solid.iges_without_unit", path.name))
    return _read([(data, None)], "iges", _IGES_UNITS[flag[1]], request, path.name)


def read_brep(path: Path, request: Request) -> Assembly | Drawing:
    """A file of OpenCASCADE's own, which has neither a unit nor names."""
    text = _text(path)
    if "CASCADE Topology" not in text[:200]:
        raise InputError(about("solid.not_brep", path.name))
    if not re.search(r"\*\s+[+\-ie]\d+ \d+\s*\d*\s*$", text[-300:]):
        raise InputError(about("solid.truncated_brep", path.name))
    return _read([(text.encode(), None)], "brep", None, request, path.name)


def read_shapes(shapes: Sequence[tuple[bytes, str | Tag]], request: Request, file: str) -> Assembly | Drawing:
    """BREP texts, each with the name or the tag that its solids get."""
    return _read(shapes, "brep", None, request, file)


def _text(path: Path) -> str:
    return decode(read_bytes(path, "cad_bytes"), path.name)[0]


def _read(
    sources: Sequence[tuple[bytes, str | Tag | None]], kind: str, declared: float | None, request: Request, file: str
) -> Assembly | Drawing:
    unit = request.unit or (unit_of(declared) if declared else None)
    notes = unit.overriding(declared, file) if unit else []
    # ``read_as`` is what the kernel makes of a 1 in the file. It can give metres only for STEP, and else gives
    # millimetres; the numbers of a file with no unit stay as they are.
    target, read_as = ("M", declared) if declared and kind == "step" else ("", 1000 * declared if declared else 1.0)
    with gmsh_model({"Geometry.OCCTargetUnit": target, "Geometry.OCCScaling": 1}) as gmsh:
        factor = unit.metres / read_as if unit else 1.0
        parts = _import(gmsh, sources, kind, factor, request.up, notes, file)
        if unit is None:
            low, high = bounds_of(gmsh, [part.entity for part in parts])
            raise unit_error(Message("cad.no_unit", file=file), float((high - low).max()))
        limits.enforce("regions", len(parts), Message("solid.count_of_parts", file=file))
        solids = [part for part in parts if part.entity[0] == 3]
        if not solids:
            return _flat(gmsh, parts, unit, request, notes, file)
        if loose := [part.tag.name for part in parts if part.entity[0] == 2]:
            chooser = request.chooser()
            named = [part.tag for part in parts if part.entity[0] == 2 and not chooser.ignores(part.tag)]
            if named and not request.pictured:
                names = listing((repr(tag.name) for tag in named), ", ")
                raise InputError(Message("solid.loose_surfaces", file=file, names=names))
            notes.append(Message("solid.surfaces_left_out", names=names_of(loose)))
        if request.up == "y":
            gmsh.model.occ.rotate([part.entity for part in solids], 0, 0, 0, 1, 0, 0, np.pi / 2)
            gmsh.model.occ.synchronize()
        if request.plane:
            return _section(gmsh, solids, request.plane, unit, request, notes, file)
        return assembly_of(gmsh, solids, unit, request, notes, file)


def _import(
    gmsh: Any,
    sources: Sequence[tuple[bytes, str | Tag | None]],
    kind: str,
    factor: float,
    up: str,
    notes: list[Message],
    file: str,
) -> list[Part]:
    """The solids, the faces that belong to none and the curves that belong to no face, in metres.

    The kernel reads a copy by its format, so that nothing is run as a script.
    """
    occ = gmsh.model.occ
    names: dict[tuple[int, int], str | Tag | None] = {}
    gmsh.option.setNumber("Geometry.OCCScaling", factor)
    for data, name in sources:
        Path(f"model.{kind}").write_bytes(data)
        names |= dict.fromkeys(occ.importShapes(f"model.{kind}", False, kind), name)
    gmsh.option.setNumber("Geometry.OCCScaling", 1)
    occ.synchronize()
    parts = _parts(gmsh, names)
    if factor != 1 and kind != "brep":
        parts = _renamed(gmsh, parts, kind)
    if not parts:
        raise InputError(Message("solid.empty", file=file))
    faces = [part for part in parts if part.entity[0] == 2]
    if faces and not gmsh.model.getEntities(3) and _frame(gmsh, faces, 1e-4) is None:
        return _sewn(gmsh, faces, up, notes, file)
    return parts


def _renamed(gmsh: Any, parts: list[Part], kind: str) -> list[Part]:
    """The parts with the names and colours that scaling loses, from a second reading without it."""
    scaled = gmsh.model.getCurrent()
    gmsh.model.add("unscaled")
    gmsh.model.occ.importShapes(f"model.{kind}", False, kind)
    gmsh.model.occ.synchronize()
    named = _parts(gmsh, {})
    gmsh.model.remove()
    gmsh.model.setCurrent(scaled)
    return named if [part.entity for part in named] == [part.entity for part in parts] else parts


def _parts(gmsh: Any, given: dict[tuple[int, int], str | Tag | None]) -> list[Part]:
    parts = []
    for dim, word in ((3, "solid"), (2, "face"), (1, "curve")):
        free = [e for e in gmsh.model.getEntities(dim) if not len(gmsh.model.getAdjacencies(*e)[0])]
        for count, entity in enumerate(free, 1):
            # The kernel appends a material and a layer, as in "bar & S235 & 1". They count as outer names.
            whole = gmsh.model.getEntityName(*entity).removeprefix("Shapes/")
            own, *outer = found.groups("") if (found := _APPENDED.fullmatch(whole)) else (whole,)
            path = [*(name.strip() for name in outer[::-1] if not _NO_LAYER.fullmatch(name.strip())), *own.split("/")]
            path = [name for name in path[:-1] if not re.fullmatch(r"(NAUO)?\d+", name)] + path[-1:]  # Mere counters.
            names = [_respelt(name).strip() for name in path if not _NO_NAME.fullmatch(name.strip())]
            if isinstance(name := given.get(entity), Tag):
                parts.append(Part(entity, name))
                continue
            names = [name] if name else list(dict.fromkeys(names))
            parts.append(Part(entity, Tag(tuple(names), f"{word} {count}", _colour(gmsh, entity))))
    return parts


def _respelt(name: str) -> str:
    """A name whose UTF-8 the exporter has encoded a second time, as OpenCASCADE's does, put right."""
    try:
        return name.encode("latin-1").decode("utf-8")
    except UnicodeError:
        return name


def _colour(gmsh: Any, entity: tuple[int, int]) -> tuple[str, ...]:
    """The colour of a part, or else the one that most of its faces have."""
    faces = gmsh.model.getBoundary([entity], False, False) if entity[0] == 3 else []
    for candidates in ([entity], faces):
        colours = [colour[:3] for own in candidates if (colour := gmsh.model.getColor(*own)) != (0, 0, 255, 0)]
        if colours:
            return colour_names(max(colours, key=colours.count))
    return ()


def _sewn(gmsh: Any, faces: list[Part], up: str, notes: list[Message], file: str) -> list[Part]:
    """Solids from loose faces, as IGES files mostly have them. Faces with one name and colour are sewn together."""
    groups: dict[Tag, list[int]] = {}
    for face in faces:
        groups.setdefault(Tag(face.tag.names, colour=face.tag.colour), []).append(face.entity[1])
    parts: list[Part] = []
    for tag, members in groups.items():
        for solid in sew(gmsh, members, up, file):
            parts.append(Part((3, solid), Tag(tag.names, f"solid {len(parts) + 1}", tag.colour)))
    gmsh.model.occ.synchronize()
    notes.append(Message("solid.sewn" if len(parts) > 1 else "solid.sewn_into_one", file=file, count=len(parts)))
    return parts


def _paths(gmsh: Any, entity: tuple[int, int], facet: float) -> list[Any]:
    return face_paths(gmsh, entity[1], facet) if entity[0] == 2 else [curve_points(gmsh, entity[1], facet)]


def _frame(gmsh: Any, parts: list[Part], slack: float) -> Any:
    return flat_frame(np.vstack([path for part in parts for path in _paths(gmsh, part.entity, 1.0)]), slack)


def _flat(gmsh: Any, parts: list[Part], unit: Unit, request: Request, notes: list[Message], file: str) -> Drawing:
    """Flat faces, and curves, as a drawing."""
    frame = _frame(gmsh, parts, request.heal)
    if frame is None:
        raise InputError(Message("solid.curves_not_flat", file=file))
    if request.plane:
        raise InputError(Message("cad.already_flat", file=file))
    if frame[2, 2] != 1:
        x, y = (Figures(tuple(np.round(row, 6).tolist())) for row in frame[:2] + 0.0)
        notes.append(Message("solid.turned_flat", x=x, y=y))
    marks = []
    for part in parts:
        paths = [path @ frame[:2].T for path in _paths(gmsh, part.entity, request.facet)]
        if part.entity[0] == 2:
            marks += [Mark(part.tag, shape) for shape in parts_of(area_within(paths), 2)]
        else:
            marks.append(Mark(Tag(part.tag.names or ("curves",), colour=part.tag.colour), shapely.LineString(paths[0])))
    return Drawing(marks, unit, "part", notes=notes)


def _section(
    gmsh: Any,
    solids: list[Part],
    plane: Plane,
    unit: Unit,
    request: Request,
    notes: list[Message],
    file: str,
) -> Drawing:
    """Where a plane cuts the solids. It is taken a hair towards the model's middle, in case it lies on a face."""
    occ, chooser = gmsh.model.occ, request.chooser()

    def extent(parts: list[Part]) -> Any:
        corners = plane.local(np.array(list(product(*np.transpose(bounds_of(gmsh, [p.entity for p in parts]))))))
        return corners.min(axis=0), corners.max(axis=0)

    low, high = extent(solids)
    level = np.copysign(2 * SNAP, low[2] + high[2])
    (u0, v0), (u1, v1) = low[:2] - 0.1, high[:2] + 0.1
    rim = np.array([(u0, v0, level), (u1, v0, level), (u1, v1, level), (u0, v1, level)]) @ plane.frame + plane.origin
    corners = [occ.addPoint(*corner) for corner in rim]
    sheet = occ.addPlaneSurface([occ.addCurveLoop([occ.addLine(corners[k - 1], corners[k]) for k in range(4)])])
    cut = []
    for part in solids:
        start, end = extent([part])
        if start[2] < level < end[2] and not chooser.ignores(part.tag):
            cut += [(part.tag, face) for face in occ.intersect([part.entity], [(2, sheet)], -1, False, False)[0]]
    occ.synchronize()
    marks = [
        Mark(tag, shape)
        for tag, face in cut
        if face[0] == 2
        for shape in parts_of(area_within([plane.local(path)[:, :2] for path in _paths(gmsh, face, request.facet)]), 2)
    ]
    if not marks:
        span = unit.span(*bounds_of(gmsh, [part.entity for part in solids]))
        raise InputError(Message("solid.plane_misses", file=file, span=span))
    notes.append(plane.note(unit))
    return Drawing(marks, unit, "solid", notes=notes)
