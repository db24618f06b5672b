"""The IFC reader: a section of a building model, as a drawing. It runs in a process of its own."""

from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from coldbridge._base import limits
from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge._base.files import about
from coldbridge._base.messages import Message
from coldbridge.formats.cad.content import Drawing, Mark, Request
from coldbridge.formats.cad.planar import middle_of, parts_of, thickness_of, united
from coldbridge.formats.cad.planes import Plane
from coldbridge.formats.cad.readers.ifc.cutting import area_of, band, normals_of, segments_of
from coldbridge.formats.cad.readers.ifc.layers import layers_of, stack_of
from coldbridge.formats.cad.readers.ifc.materials import Materials, assigned_to, members_of, title_of
from coldbridge.formats.cad.readers.ifc.model import COARSE, Model, Shape
from coldbridge.formats.cad.readers.ifc.proposing import proposed_plane, windows_of, words_in
from coldbridge.formats.cad.selection import Tag
from coldbridge.formats.cad.units import Unit, listing, names_of, note_on, unit_error, unit_of
from coldbridge.geometry.detail.shapes import SNAP, Polygons

_BESIDE = 0.6
"""What lies within so many metres of the plane, and is not cut, may be a stud or a bracket that repeats."""


def read_ifc(path: Path, request: Request) -> Drawing:
    """What a plane cuts of a model's built elements, by material."""
    model = Model(path)
    if request.unit:
        model.stretch = request.unit.metres / (model.declared or 1.0)
    fabric, fittings = model.elements()
    made = {element.id(): model.shape(element, COARSE, openings=request.plane is None) for element in fabric}
    shapes = [shape for shape in made.values() if shape]
    if not shapes:
        raise InputError(about("ifc.no_elements", path.name))
    points = np.vstack([shape.triangles for shape in shapes]).reshape(-1, 3)
    low, high = points.min(axis=0), points.max(axis=0)
    if not (request.unit or model.declared):
        raise unit_error(about("cad.no_unit", path.name), float((high - low).max()))
    # A model's unit is part of its data and not a setting, so it is trusted as one that the user gives.
    unit = request.unit or replace(unit_of(model.metres), given=True)
    plane = request.plane or proposed_plane(shapes, unit)
    if not (request.plane or request.pictured):
        raise InputError(about("ifc.no_plane", path.name, plane=plane.as_toml(unit), unit=unit.shown))
    if request.up != "z":
        raise InputError(about("ifc.up", path.name))

    middle = plane.local((low + high) / 2)[2]
    section = _Section(model, request, plane, float(np.copysign(2 * SNAP, middle)), unit)
    for shape in shapes:
        section.add(shape)
    drawing = section.drawing
    if not (drawing.marks or drawing.unreadable):
        code = "solid.plane_misses" if not section.crossed else "ifc.window_misses"
        span = unit.span(low, high) if not section.crossed else unit.span(*_box_of(np.vstack(section.crossed)))
        raise InputError(Message(code, file=path.name, span=span))
    drawing.unreadable += [
        (Tag((title_of(element),), block=(element.is_a(), element.GlobalId), built=True), Message("ifc.not_built"))
        for element in fabric
        if made[element.id()] is None and section.may_cut(element)
    ]
    drawing.notes += [*unit.overriding(model.declared, path.name), plane.note(unit), *section.notes(fittings)]
    if request.pictured:
        drawing.proposed = {} if request.plane else {"plane": plane}
        if drawing.marks:
            drawing.junctions, drawing.texts = windows_of(drawing.marks, plane)
        drawing.texts += section.rooms()
    return drawing


def _box_of(points: Floats) -> Floats:
    flat = points.reshape(-1, points.shape[-1])
    return np.array([flat.min(axis=0), flat.max(axis=0)])


def _slants(triangles: Floats, level: float) -> bool:
    """Whether much of a surface near the plane is neither square to it nor along it."""
    near = triangles[
        (triangles[..., 2].min(axis=1) < level + _BESIDE) & (triangles[..., 2].max(axis=1) > level - _BESIDE)
    ]
    normals, areas = normals_of(near)
    return bool(areas @ ((np.abs(normals[:, 2]) > 0.05) & (np.abs(normals[:, 2]) < 0.999)) > 0.1 * areas.sum())


class _Section:
    """Collects what the plane cuts. It is taken a hair towards the model's middle, in case it lies on a face."""

    def __init__(self, model: Model, request: Request, plane: Plane, level: float, unit: Unit) -> None:
        self.model, self.request, self.plane, self.level, self.unit = model, request, plane, level, unit
        self.materials = Materials(model)
        self.drawing = Drawing([], unit, "solid", outlines=False)
        self.crossed: list[Floats] = []
        self.beside: list[str] = []
        self.slanted: list[str] = []
        self.remarks: dict[str, list[Message]] = {"ifc.order_unsure": [], "ifc.mixed": [], "ifc.ventilated": []}

    def _near(self, box: Floats, reach: float) -> bool:
        """Whether a box in the section's coordinates comes near the plane, within the window."""
        window = np.array(self.request.window or [(-np.inf,) * 2, (np.inf,) * 2])[:, :2]
        seen = (box[0, :2] < window[1] + COARSE).all() and (box[1, :2] > window[0] - COARSE).all()
        return bool(seen and box[0, 2] - reach < self.level < box[1, 2] + reach)

    def add(self, coarse: Shape) -> None:
        """Cut an element."""
        element, box = coarse.element, _box_of(self.plane.local(coarse.triangles))
        if box[0, 2] < self.level < box[1, 2]:
            self.crossed.append(box[:, :2])
        count = len(self.drawing.marks)
        if self._near(box, COARSE) or (self.request.pictured and box[0, 2] < self.level < box[1, 2]):
            self._cut(element)
        if len(self.drawing.marks) == count and self._near(box, _BESIDE):
            self.beside.append(title_of(element))
        limits.enforce("regions", len(self.drawing.marks), Message("solid.count_of_parts", file=self.model.name))

    def _cut(self, element: Any) -> None:
        lone = replace(self.materials.tag(element, None), conductivity=None)
        if (shape := self.model.shape(element, self.request.facet)) is None:
            self.drawing.unreadable.append((lone, Message("ifc.not_built")))
            return
        local, areas = self.plane.local(shape.triangles), {}
        for item in np.unique(shape.items).tolist():
            if len(segments := segments_of(local[shape.items == item], self.level)):
                areas[item] = area_of(segments, self.request.heal)
        if any(area is None for area in areas.values()):  # The faces of one solid may be items of their own.
            areas = {0: area_of(segments_of(local, self.level), self.request.heal)}
        if any(area is None for area in areas.values()):
            self.drawing.unreadable.append((lone, Message("ifc.not_closed")))
        elif areas := {item: area for item, area in areas.items() if area is not None and not area.is_empty}:
            if _slants(local, self.level):
                self.slanted.append(title_of(element))
            for tag, area in self._by_material(shape, areas):
                self.drawing.marks += [Mark(tag, part) for part in parts_of(area, 2) if thickness_of(part) > SNAP]

    def _by_material(self, shape: Shape, areas: dict[int, Polygons]) -> list[tuple[Tag, Polygons]]:
        element, assigned, whole = shape.element, assigned_to(shape.element), united(list(areas.values()))
        members, layers = members_of(assigned), layers_of(assigned)
        materials = list({material.id(): material for _, material in members}.values())
        if len(materials) == 1 and len(layers) == len([layer for layer in layers if layer.Material]):
            return [(self.materials.tag(element, materials[0]), whole)]
        own = self.materials.of_items(shape, members)
        if not materials:
            return [(self.materials.tag(element, own.get(item)), area) for item, area in areas.items()]
        # One body in the colour of its finish is not all of that material.
        if set(areas) <= set(own) and len({material.id() for material in own.values()}) > 1:
            return [(self.materials.tag(element, own[item], alone=False), area) for item, area in areas.items()]
        at = middle_of(whole)
        where = Message("ifc.element_at", at=at, name=title_of(element), place=self.unit.place(at))
        body = self.model.shape(element, COARSE, openings=False) if layers else None
        if body is None or (stack := stack_of(self.model, body, assigned)) is None:
            self.remarks["ifc.mixed"].append(where)
            return [(self.materials.mixture(element, materials), whole)]
        tags = [
            self.materials.tag(element, layer.Material, alone=False)
            if layer.Material and layer.IsVentilated is not True
            else self.materials.air(element, layer.Material.Name if layer.Material else "air")
            for layer in layers
        ]
        if not stack.certain and tags != tags[::-1]:
            self.remarks["ifc.order_unsure"].append(where)
        if any(layer.IsVentilated is True for layer in layers):
            self.remarks["ifc.ventilated"].append(where)
        origin = self.plane.origin + self.level * self.plane.frame[2]
        slope = np.r_[self.plane.frame[:2] @ stack.direction, 0.0]
        faces = np.r_[-np.inf, stack.faces[1:-1] - origin @ stack.direction, np.inf]
        return [(tag, band(whole, slope, faces[k], faces[k + 1])) for k, tag in enumerate(tags)]

    def may_cut(self, element: Any) -> bool:
        """Whether an element that cannot be built might lie in the section, by its placement and its numbers."""
        from ifcopenshell.util import placement

        parts = self.model.file.traverse(element.Representation)
        lengths = [float(np.linalg.norm(p.Coordinates)) for p in parts if p.is_a("IfcCartesianPoint")]
        if not element.ObjectPlacement or any(p.is_a("IfcTessellatedItem") for p in parts):
            return True
        sizes = [
            abs(v) for p in parts if p.is_a("IfcSolidModel") or p.is_a("IfcProfileDef") for v in p if type(v) is float
        ]
        reach = (3 * max(lengths, default=0.0) + sum(sizes)) * self.model.metres
        centre = self.plane.local(placement.get_local_placement(element.ObjectPlacement)[:3, 3] * self.model.metres)
        return self._near(np.array([centre - reach, centre + reach]), 0.0)

    def rooms(self) -> list[tuple[str, tuple[float, ...]]]:
        """The word "inside" in each space that is cut, for the guess of the air."""
        found = []
        for space in self.model.file.by_type("IfcSpace"):
            outdoors = "EXTERNAL" in (getattr(space, key, "") for key in ("InteriorOrExteriorSpace", "PredefinedType"))
            shape = self.model.shape(space, COARSE) if space.Representation and not outdoors else None
            if shape and len(segments := segments_of(self.plane.local(shape.triangles), self.level)):
                found += words_in("inside", area_of(segments, COARSE) or shapely.Polygon(), -0.2)
        return found

    def notes(self, fittings: list[Any]) -> list[Message]:
        """What was assumed, and what the section does not show."""
        notes = [note for code, places in self.remarks.items() for note in note_on(code, places)]
        for code, names in (("ifc.beside_the_plane", self.beside), ("ifc.not_prismatic", self.slanted)):
            notes += [Message(code, names=names_of(names))] if names else []
        if kinds := Counter(element.is_a() for element in fittings):
            counts = listing((f"{count} {kind}" for kind, count in kinds.most_common()), ", ")
            notes.append(Message("ifc.fittings_left_out", kinds=counts))
        return notes
