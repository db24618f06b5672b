"""The built elements of an IFC file, as triangles in metres."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from coldbridge._base import limits
from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.errors import InputError
from coldbridge._base.files import about, read_bytes
from coldbridge._base.messages import Message

COARSE = 0.01
"""How far facets may lie from a curved face while elements are only looked for."""
_NO_PART = ("IfcFeatureElementSubtraction", "IfcVirtualElement")
_NO_FABRIC = (
    "IfcFurnishingElement",
    "IfcDistributionElement",
    "IfcReinforcingElement",
    "IfcTransportElement",
    "IfcGeographicElement",
    "IfcRailing",
)
_BODIES = ("Body", "Facetation", "Body-FallBack", "Body-Fallback", None)


@dataclass(frozen=True, eq=False)
class Shape:
    """An element's surface.

    Attributes:
        triangles: (m, 3, 3) in the model's coordinates.
        items: (m,) the number of the representation item that each belongs to.
        styles: (m,) the number of its surface style or material, or 0.
        placement: (4, 4) from the element's own coordinates to the model's.
    """

    element: Any
    triangles: Floats
    items: Ints
    styles: Ints
    placement: Floats


class Model:
    """An IFC file.

    Attributes:
        declared: Metres in its unit of length, if it has one.
        stretch: The factor on all lengths, where the user has given another unit.
    """

    def __init__(self, path: Path) -> None:
        import ifcopenshell
        from ifcopenshell.util import unit

        Path("model.ifc").write_bytes(_text(path))
        self.name, self.file = path.name, ifcopenshell.open("model.ifc")
        if not self.file.by_type("IfcProject"):
            raise InputError(about("ifc.no_project", path.name))
        has_unit = unit.get_project_unit(self.file, "LENGTHUNIT") is not None
        self.declared: float | None = unit.calculate_unit_scale(self.file) if has_unit else None
        self.stretch, self.triangles = 1.0, 0

    @property
    def metres(self) -> float:
        """In one of the file's own numbers."""
        return (self.declared or 1.0) * self.stretch

    def elements(self) -> tuple[list[Any], list[Any]]:
        """Those that are the building's fabric, and those that are its furniture and services."""
        bodied = [e for e in self.file.by_type("IfcElement") if body_of(e) and not any(map(e.is_a, _NO_PART))]
        limits.enforce("cad_entities", len(bodied), Message("solid.count_of_parts", file=self.name))
        counts: dict[int, tuple[int, int]] = {}
        items = sum(_expanded(body_of(element), counts)[0] for element in bodied)
        limits.enforce("cad_entities", items, about("ifc.count_of_items", self.name))
        # A wall that has a body of its own and is also made of parts would count twice.
        whole = [
            element
            for element in bodied
            if not any(
                part.is_a("IfcBuildingElementPart") and body_of(part)
                for relation in element.IsDecomposedBy
                for part in relation.RelatedObjects
            )
        ]
        loose = {element.id(): any(map(element.is_a, _NO_FABRIC)) for element in whole}
        return [e for e in whole if not loose[e.id()]], [e for e in whole if loose[e.id()]]

    def shape(self, element: Any, facet: float, *, openings: bool = True) -> Shape | None:
        """An element's surface, or None if it cannot be built."""
        from ifcopenshell import geom

        settings = geom.settings()
        settings.set("mesher-linear-deflection", facet / self.stretch)
        settings.set("disable-opening-subtractions", not openings)
        settings.set("no-normals", True)
        try:
            made = geom.create_shape(settings, element, body_of(element))
        except RuntimeError:
            return None
        mesh = made.geometry
        faces = np.reshape(mesh.faces, (-1, 3))
        if not len(faces):
            return None
        self.triangles += len(faces)
        limits.enforce("cad_entities", self.triangles / 10, about("ifc.count_of_triangles", self.name))
        placement = np.reshape(made.transformation.matrix, (4, 4)).T.copy()
        placement[:3, 3] *= self.stretch
        points = np.reshape(mesh.verts, (-1, 3)) * self.stretch @ placement[:3, :3].T + placement[:3, 3]
        styles = np.array([*(style.instance_id() for style in mesh.materials), 0])[np.array(mesh.material_ids)]
        return Shape(element, points[faces], np.array(mesh.item_ids), styles, placement)


def body_of(element: Any) -> Any:
    """The representation that is an element's solid, or None."""
    own = element.Representation.Representations if element.Representation else ()
    solid = [r for r in own if not re.match("Curve|Annotation|BoundingBox|Geometric", r.RepresentationType or "")]
    return next((r for name in _BODIES for r in solid if r.RepresentationIdentifier == name and r.Items), None)


def _expanded(representation: Any, counts: dict[int, tuple[int, int]], depth: int = 0) -> tuple[int, int]:
    """How many items it comes to, and how deep they are nested. The kernel would follow them to any depth."""
    limits.enforce("block_depth", depth + counts.get(representation.id(), (0, 0))[1], Message("ifc.depth_of_items"))
    if representation.id() not in counts:
        count = deepest = 0
        for item in representation.Items or ():
            source = item.MappingSource if item.is_a("IfcMappedItem") else None
            mapped = getattr(source, "MappedRepresentation", None)
            inner, nested = _expanded(mapped, counts, depth + 1) if mapped else (1, -1)
            count, deepest = count + inner, max(deepest, nested + 1)
        counts[representation.id()] = count, deepest
    return counts[representation.id()]


def items_of(representation: Any) -> list[Any]:
    """The items of a representation, with those that are mapped into it."""
    return [
        inner
        for item in representation.Items
        for inner in (items_of(item.MappingSource.MappedRepresentation) if item.is_a("IfcMappedItem") else [item])
    ]


def _text(path: Path) -> bytes:
    """The content of a file, or of the one that is zipped in it."""
    import io
    import zipfile

    data = read_bytes(path, "cad_bytes")
    if data.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [member for member in archive.infolist() if member.filename.lower().endswith(".ifc")]
            if len(members) == 1:
                limits.enforce("cad_bytes", members[0].file_size, about("file.size", path.name))
                data = archive.read(members[0])
    data = data.removeprefix(b"\xef\xbb\xbf").lstrip()
    if not data.startswith(b"ISO-10303-21") or not re.search(rb"FILE_SCHEMA\s*\(\s*\(\s*'IFC", data[:100_000], re.I):
        raise InputError(about("ifc.not_ifc", path.name))
    if b"END-ISO-10303-21" not in data[-5000:]:
        raise InputError(about("cad.truncated", path.name, mark="END-ISO-10303-21"))
    return data
