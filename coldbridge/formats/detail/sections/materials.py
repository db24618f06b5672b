"""``[materials]`` and ``material_tables``."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Joined, Message
from coldbridge._base.points import Axis
from coldbridge.catalog.materials import Entry, material
from coldbridge.constructions.materials import Cavity, Material
from coldbridge.formats.detail.measures import (
    Conductivity,
    Density,
    Difference,
    Openings,
    PerKelvin,
    Share,
    SpecificHeat,
    is_conductivity,
    measured,
)
from coldbridge.formats.detail.schema import Number, Scope, Table, at, keyword
from coldbridge.formats.detail.sections.choice import Unbounded, arguments, by_key, chosen_by, looks_like_a_bare_number
from coldbridge.formats.quantities import CONDUCTIVITY, SHARE
from coldbridge.formats.tables.materials import read_materials
from coldbridge.standards.en673 import mixture
from coldbridge.standards.iso10456 import design_conductivity

_Rule = Literal["frame", "wall", "glazing"]
_Cup = Literal["dry", "wet"]


class DesignTable(Table):
    """From a declared to a design conductivity, by ISO 10456."""

    temperature_coefficient: PerKelvin = 0
    """f_T in 1/K."""
    temperature_change: Difference = 0
    """Design less declared mean temperature, in K."""
    moisture_coefficient: Number = 0
    """f_ψ or f_u."""
    moisture_change: Share = 0
    """Design less declared moisture content, in m³/m³ or kg/kg."""
    ageing: Number = 1
    """F_a."""


class _Solid(Table):
    density: Density | None = None
    """In kg/m³."""
    specific_heat: SpecificHeat | None = None
    """In J/(kg·K)."""
    mu: Unbounded | None = None
    """Water vapour resistance factor, or inf."""


class MaterialTable(_Solid):
    """A material by its own values."""

    conductivity: Conductivity
    """In W/(m·K): the design value or, with `design`, the declared one."""
    design: DesignTable | None = None
    source: str = ""
    """Where the values come from."""


class CatalogTable(_Solid):
    """A material from the catalog. The density selects it; the other values replace the catalog's."""

    catalog: str
    """Its English or Polish name."""
    cup: Annotated[_Cup, keyword(_Cup)] = "dry"
    """Which vapour resistance factor of the catalog to take."""


def _read_gas(value: Any) -> Any:
    shares = {name: measured(each, SHARE) for name, each in value.items()} if isinstance(value, dict) else value
    return dict(mixture(shares))


class CavityTable(Table):
    """Enclosed air or gas. Each piece gets its own equivalent conductivity."""

    cavity: Annotated[_Rule, keyword(_Rule)]
    """The rule: "frame" by ISO 10077-2, "wall" by ISO 6946, or "glazing" by EN 673."""
    flow: Annotated[Axis, keyword(Axis)] | None = None
    """The axis along which heat crosses it. By default each piece finds its own direction."""
    slightly_ventilated: bool = False
    """Doubles the conductivity, as ISO 10077-2 does."""
    downward: bool | None = None
    """Whether heat that crosses it vertically flows down. By default that is found."""
    emissivities: tuple[Number, Number] | None = None
    """Of the two faces that the heat crosses. By default 0.9, and 0.837 for "glazing"."""
    openings: Openings | None = None
    """Of a "wall" cavity to the outside, always in mm² per metre of length, or per m² of a horizontal layer."""
    gas: Annotated[str | dict[str, float], chosen_by(_read_gas, str | dict[str, Number])] | None = None
    """Of a "glazing" cavity: "air", "argon", "krypton" or "xenon"; or shares, as in { argon = 0.9 }, and air."""


_Form = MaterialTable | CatalogTable | CavityTable
_FORMS: dict[str, type[Table]] = {"cavity": CavityTable, "catalog": CatalogTable, "conductivity": MaterialTable}


def _read(value: Any) -> Any:
    if isinstance(value, dict):
        return by_key(value, _FORMS, Message("detail_file.material"))
    if isinstance(value, str) and not (looks_like_a_bare_number(value) or is_conductivity(value)):
        return CatalogTable(catalog=value)
    if not isinstance(number := measured(value, CONDUCTIVITY, "materials"), int | float):
        raise InputError(Message("detail_file.not_material"))
    return MaterialTable.model_construct(conductivity=float(min(max(number, -1e300), 1e300)))


MaterialEntry = Annotated[_Form, chosen_by(_read, float | str | _Form)]


def build_materials(entries: Mapping[str, MaterialEntry], tables: Sequence[str], scope: Scope) -> None:
    """Fill ``scope.materials``. Names are looked up in the user's ``tables`` first, and then in the catalog."""
    for index, file in enumerate(tables):
        with at("material_tables", index):
            rows = read_materials(scope.file(file))
        scope.table += rows
        scope.notes += rows.notes
    for name, entry in entries.items():
        with at("materials", name):
            scope.materials[name] = _build(name, entry, scope.table)


def _build(name: str, entry: _Form, own: Sequence[Entry]) -> Material | Cavity:
    if isinstance(entry, CavityTable):
        return Cavity(name, **arguments(entry))
    if isinstance(entry, CatalogTable):
        found = material(entry.catalog, density=entry.density, table=own, cup=entry.cup)
        changes = arguments(entry, omit=("catalog", "cup", "density"))
        source = Message("source.catalog", name=found.name, source=found.source)
        if changes:
            keys = Joined(sorted(changes), Message("word.and"))
            source = Message("source.catalog_changed", name=found.name, source=found.source, keys=keys)
        return dataclasses.replace(found, name=name, source=source, **changes)
    declared = Material(name, **arguments(entry, omit=("design",)))
    if entry.design is None:
        return declared
    conductivity = design_conductivity(declared.conductivity, **arguments(entry.design))
    source = Joined([entry.source, Message("source.converted", conductivity=declared.conductivity)], ", ")
    return dataclasses.replace(declared, conductivity=conductivity, source=source)
