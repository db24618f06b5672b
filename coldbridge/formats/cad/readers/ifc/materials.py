"""Which material each item of an IFC element is of, and the conductivities that the model states."""

import re
from typing import Any

import numpy as np

from coldbridge.formats.cad.readers.ifc.model import Model, Shape, body_of, items_of
from coldbridge.formats.cad.selection import Tag

_NO_NAME = re.compile(r"|IfcSurfaceStyle.*|<?(unnamed|default|by category|none|undefined)>?|(material)? ?#?\d+", re.I)
_CONDUCTIVITY = re.compile(r"thermal ?conductivity|lambda|λ|wärmeleitfähigkeit|conductivité thermique", re.I)
_AIR = re.compile(
    r"(misc\. air layers - )?(air|luft|lucht|powietrze|lame d.air)[ -]*(space|gap|layer|cavity|schicht|raum|spouw)?",
    re.I,
)
_SI = {"GRAM": 1e-3, "METRE": 1.0, "WATT": 1.0, "JOULE": 1.0, "SECOND": 1.0, "KELVIN": 1.0, "DEGREE_CELSIUS": 1.0}


def assigned_to(element: Any) -> Any:
    """An element's material, or set of materials: its own, its type's, or else that of what it is a part of."""
    from ifcopenshell.util import element as elements

    for _ in range(8):
        if element is None or not element.is_a("IfcElement"):
            break
        if (found := elements.get_material(element)) is not None:
            return found
        element = elements.get_aggregate(element)
    return None


def members_of(assigned: Any) -> list[tuple[str, Any]]:
    """The materials of a set, each with the name of its layer, constituent or profile."""
    if assigned is None:
        return []
    for usage in ("ForLayerSet", "ForProfileSet"):
        assigned = getattr(assigned, usage, assigned)
    for key in ("MaterialLayers", "MaterialConstituents", "MaterialProfiles", "Materials"):
        if hasattr(assigned, key):
            parts = getattr(assigned, key) or ()
            break
    else:
        parts = (assigned,)
    members = [(getattr(part, "Name", None) or "", getattr(part, "Material", part)) for part in parts]
    return [(name, material) for name, material in members if material is not None]


class Materials:
    """Makes the tags of a model's parts."""

    def __init__(self, model: Model) -> None:
        self.model, self.file = model, model.file
        self.by_name = {material.Name: material for material in self.file.by_type("IfcMaterial")}
        self.by_style: dict[int, list[Any]] = {}
        for shown in self.file.by_type("IfcMaterialDefinitionRepresentation"):
            for style in (part for part in self.file.traverse(shown) if part.is_a("IfcSurfaceStyle")):
                self.by_style.setdefault(style.id(), []).append(shown.RepresentedMaterial)
        self.stated = self._conductivities()

    def tag(self, element: Any, material: Any, *, alone: bool = True) -> Tag:
        """Of a part. The element's name counts only if it is ``alone``: a layer is not what its wall is called."""
        name = (material.Name or "").strip() if material is not None else ""
        conductivity = self.stated.get(material.id()) if material is not None else None
        if _AIR.fullmatch(name):
            return self.air(element, name)
        names = [title_of(element)] * alone + [name] * (not alone or not _NO_NAME.fullmatch(name))
        return Tag(tuple(dict.fromkeys(names)), block=_labels(element), built=True, conductivity=conductivity)

    def air(self, element: Any, name: str) -> Tag:
        """Of an air layer. A conductivity that the model gives it is that of still air, and is not taken."""
        return Tag(("cavity", name), block=_labels(element), built=True)

    def mixture(self, element: Any, materials: list[Any]) -> Tag:
        """Of an element whose materials cannot be told apart."""
        name = " + ".join(dict.fromkeys(material.Name or "?" for material in materials))
        return Tag((title_of(element), name), block=_labels(element), built=True, mixed=True)

    def of_items(self, shape: Shape, members: list[tuple[str, Any]]) -> dict[int, Any]:
        """The material of each item whose shape aspect or surface style tells it."""
        named = {material.Name: material for _, material in members} | dict(members)
        found = {}
        for item, style in np.unique(np.c_[shape.items, shape.styles], axis=0).tolist():
            entity = self.file.by_id(style) if style > 0 else None
            if entity is not None and not entity.is_a("IfcSurfaceStyle"):
                entity = next((e for e in self.file.get_inverse(entity) if e.is_a("IfcSurfaceStyle")), None)
            if entity is None or not self.file.by_id(item).StyledByItem:
                continue
            own = [material for material in self.by_style.get(entity.id(), []) if material in named.values()]
            if material := (named if members else self.by_name).get(entity.Name) or (len(own) == 1 and own[0]):
                found[item] = material
        mapped = [item.MappingSource for item in body_of(shape.element).Items if item.is_a("IfcMappedItem")]
        for owner in (shape.element.Representation, *mapped):
            for aspect in getattr(owner, "HasShapeAspects", ()):
                if aspect.Name and aspect.Name in named:
                    items = (item for shown in aspect.ShapeRepresentations for item in items_of(shown))
                    found |= {item.id(): named[aspect.Name] for item in items}
        return found

    def _conductivities(self) -> dict[int, float]:
        """By the number of the material, in W/(m·K). What no building material has is a default, or a wrong unit."""
        units = [unit for own in self.file.by_type("IfcUnitAssignment") for unit in own.Units]
        usual = next((u for u in units if getattr(u, "UnitType", "") == "THERMALCONDUCTANCEUNIT"), None)
        found = {}
        for properties in self.file.by_type("IfcMaterialProperties"):
            values = [(getattr(properties, "ThermalConductivity", None), usual)]
            for single in getattr(properties, "Properties", None) or getattr(properties, "ExtendedProperties", ()):
                if _CONDUCTIVITY.fullmatch(single.Name or "") and getattr(single, "NominalValue", None) is not None:
                    values.append((single.NominalValue.wrappedValue, single.Unit or usual))
            for value, unit in values:
                if isinstance(value, int | float) and 0.002 <= (own := value * _factor(unit)) <= 450:
                    found[properties.Material.id()] = float(own)
        return found


def _factor(unit: Any) -> float:
    """A unit in SI units, or NaN if that is not known."""
    from ifcopenshell.util.unit import get_prefix_multiplier

    if unit is None:
        return 1.0
    if unit.is_a("IfcDerivedUnit"):
        return float(np.prod([_factor(part.Unit) ** part.Exponent for part in unit.Elements]))
    if unit.is_a("IfcConversionBasedUnit"):
        return float(unit.ConversionFactor.ValueComponent.wrappedValue * _factor(unit.ConversionFactor.UnitComponent))
    return float(get_prefix_multiplier(unit.Prefix) * _SI.get(unit.Name, np.nan)) if unit.is_a("IfcSIUnit") else np.nan


def title_of(element: Any) -> str:
    """An element's name, without the repetition and the number that Revit adds."""
    parts = re.sub(r":\d+$", "", element.Name or "").split(":")
    return " ".join(dict.fromkeys(part.strip() for part in parts)).strip() or str(element.is_a())


def _labels(element: Any) -> tuple[str, ...]:
    """What ``block:`` matches: the class, the name and the GUID. A slab that is a roof counts as one."""
    wholes = [relation.RelatingObject for relation in element.Decomposes]
    roof = getattr(element, "PredefinedType", None) == "ROOF" or any(whole.is_a("IfcRoof") for whole in wholes)
    return element.is_a(), *["IfcRoof"] * roof, title_of(element), element.GlobalId
