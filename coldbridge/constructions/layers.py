"""The kinds of layer that a construction is made of."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Joined, Message
from coldbridge._base.validation import not_negative, positive, settle
from coldbridge.constructions.materials import Cavity, Material
from coldbridge.standards import iso6946, iso10077
from coldbridge.standards._checks import emissivity_pair

METAL = 10.0
"""A conductivity from which a material counts as metal: above all stone, and below stainless steel."""
INSULATION = 0.075
"""A conductivity up to which a material counts as insulation."""

Part = Material | Cavity | Literal["air"]
_AIR = Message("layer.air")


def building_length(value: object, what: str, *, most: float = 10.0, least: float = 1e-9) -> float:
    """``value`` as a positive length in m. The range catches millimetres given as metres, and the reverse."""
    if (length := positive(value, what)) > most:
        raise InputError(Message("quantity.too_long", what=what, length=length))
    if length < least:
        raise InputError(Message("quantity.too_short", what=what, length=length))
    return length


@dataclass(frozen=True)
class SolidLayer:
    """One material, ``thickness`` metres thick. A construction makes it from a pair ``(material, thickness)``."""

    material: Material
    thickness: float

    def __post_init__(self) -> None:
        if not isinstance(self.material, Material):
            raise InputError(Message("layer.no_material", value=self.material))
        settle(self, thickness=building_length(self.thickness, Message("layer.thickness", name=self.name)))

    @property
    def name(self) -> str:
        """That of the material."""
        return self.material.name


@dataclass(frozen=True)
class DeclaredLayer:
    """A layer known by its thermal resistance in m²K/W: a product, a roof space or, with none, a membrane.

    Attributes:
        thickness: In m. Only a drawn junction needs it.
        sd: Equivalent air thickness for vapour, in m. Only the Glaser method needs it.
    """

    name: str
    resistance: float
    _: KW_ONLY
    thickness: float = 0.0
    sd: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise InputError(Message("layer.no_name", value=self.name))
        what = Message("layer.thickness", name=self.name)
        settle(
            self,
            resistance=not_negative(self.resistance, Message("layer.resistance", name=self.name)),
            thickness=building_length(self.thickness, what) if not_negative(self.thickness, what) else 0.0,
        )
        if self.sd is not None and self.sd != math.inf:
            settle(self, sd=positive(self.sd, Message("layer.sd", name=self.name)))


@dataclass(frozen=True)
class AirLayer:
    """A layer of air. Its resistance is from the table of ISO 6946, or from Annex D if any option of that is given.

    Attributes:
        openings: To the outside, in mm² per metre of length (vertical layer) or per m² (horizontal layer).
        r_se: Surface resistance towards this layer where it is ventilated. By default, the tabulated R_si.
        emissivities, width, pitch, temperature, temperature_difference: As in ``iso6946.airspace_resistance``.
    """

    thickness: float
    _: KW_ONLY
    openings: float = 0.0
    r_se: float | None = None
    emissivities: tuple[float, float] | None = None
    width: float | None = None
    pitch: float | None = None
    temperature: float | None = None
    temperature_difference: float | None = None
    name: str = _AIR

    def __post_init__(self) -> None:
        settle(self, thickness=building_length(self.thickness, Message("quantity.thickness_of_air_layer")))
        if self.emissivities is not None:
            settle(self, emissivities=emissivity_pair(self.emissivities))
        if not iso6946.ventilated_share(self.openings) and self.r_se is not None:
            raise InputError(Message("layer.r_se_unventilated"))
        if self.r_se is not None:
            settle(self, r_se=not_negative(self.r_se, Message("quantity.r_se_of_air_layer")))

    def _options(self) -> dict[str, Any]:
        """The arguments of Annex D that were given."""
        keys = ("emissivities", "width", "pitch", "temperature", "temperature_difference")
        return {key: getattr(self, key) for key in keys if getattr(self, key) is not None}


@dataclass(frozen=True)
class MixedLayer:
    """An inhomogeneous layer, such as insulation between studs.

    Mixed layers whose widths have the same sum line up, with their best conductors behind one another. Others cross.

    Attributes:
        parts: Pairs of a fill and its width in m. The fill is a Material, ``"air"`` for the tabulated resistance of
            an air layer, or a Cavity for that of a void of this width.
        crossed: The parts run across those of the other mixed layers, as counter-battens do.
    """

    thickness: float
    parts: tuple[tuple[Part, float], ...]
    crossed: bool = False

    def __init__(
        self, thickness: float, parts: Iterable[tuple[Part, float]] | Mapping[Part, float], *, crossed: bool = False
    ) -> None:
        pairs = listed(parts.items() if isinstance(parts, Mapping) else parts, Message("quantity.parts_of_mixed_layer"))
        for pair in pairs:
            if not (is_pair(pair) and (isinstance(pair[0], Material | Cavity) or pair[0] == "air")):
                raise InputError(Message("layer.not_a_part", value=pair))
        if len(pairs) < 2:
            raise InputError(Message("layer.too_few_parts"))
        settle(
            self,
            thickness=building_length(thickness, Message("quantity.thickness_of_mixed_layer")),
            parts=tuple(
                (part, positive(width, Message("layer.part_width", name=part_name(part)))) for part, width in pairs
            ),
            crossed=crossed,
        )

    @property
    def name(self) -> str:
        """The names of the parts."""
        return Joined((part_name(part) for part, _ in self.parts), " / ")

    @property
    def spacing(self) -> float:
        """The width after which the parts repeat."""
        return sum(width for _, width in self.parts)


Layer = SolidLayer | DeclaredLayer | AirLayer | MixedLayer


def is_pair(value: object) -> bool:
    """Whether this is a tuple or list of two."""
    return isinstance(value, tuple | list) and len(value) == 2


def listed(value: Any, what: str) -> tuple[Any, ...]:
    """The items of a list, or of anything that can be gone through like one."""
    if isinstance(value, str) or not isinstance(value, Iterable):
        raise InputError(Message("quantity.not_a_list", what=what, value=value))
    return tuple(value)


def part_name(part: Part) -> str:
    """What the working calls a part of a mixed layer."""
    return _AIR if isinstance(part, str) else part.name


@dataclass(frozen=True)
class Path:
    """One way through a layer: its name, its share of the area, and its resistance."""

    name: str
    share: float
    resistance: float


def paths(layer: Layer, flow: str) -> tuple[Path, ...]:
    """The ways through a layer. An air layer counts as unventilated."""
    if isinstance(layer, MixedLayer):
        conductivities = [part.conductivity for part, _ in layer.parts if isinstance(part, Material)]
        if conductivities and max(conductivities) >= METAL and min(conductivities) <= INSULATION:
            raise InputError(Message("layer.metal_bridge", name=layer.name, remedy=iso6946.NUMERICAL_ROUTE))
        return tuple(
            Path(part_name(part), width / layer.spacing, _part_resistance(part, layer.thickness, width, flow))
            for part, width in layer.parts
        )
    if isinstance(layer, SolidLayer):
        resistance = iso6946.layer_resistance(layer.thickness, layer.material.conductivity)
    elif isinstance(layer, DeclaredLayer):
        resistance = layer.resistance
    elif options := layer._options():
        resistance = iso6946.airspace_resistance(iso6946.check_air_thickness(layer.thickness), flow=flow, **options)
    else:
        resistance = iso6946.air_layer_resistance(layer.thickness, flow=flow)
    return (Path(layer.name, 1.0, resistance),)


def _part_resistance(part: Part, thickness: float, width: float, flow: str) -> float:
    if isinstance(part, Material):
        return iso6946.layer_resistance(thickness, part.conductivity)
    iso6946.check_air_thickness(thickness)
    if isinstance(part, str):
        return iso6946.air_layer_resistance(thickness, flow=flow)
    if part.gas or part.openings is not None:
        raise InputError(Message("cavity.only_drawn", name=part.name))
    if part.cavity == "frame":
        closed = thickness / iso10077.cavity_conductivity(thickness, width, emissivities=part.emissivities)
    else:
        closed = iso6946.airspace_resistance(thickness, flow=flow, width=width, emissivities=part.emissivities)
    return closed / 2 if part.slightly_ventilated else closed


def resistance_of(ways: tuple[Path, ...]) -> float:
    """The resistance of a layer between two isothermal planes."""
    if len(ways) == 1:
        return ways[0].resistance
    return iso6946.parallel_resistance((way.share, way.resistance) for way in ways)


def materials_of(layer: Layer) -> list[Material]:
    """The solid materials in a layer."""
    if isinstance(layer, MixedLayer):
        return [part for part, _ in layer.parts if isinstance(part, Material)]
    return [layer.material] if isinstance(layer, SolidLayer) else []


def has_metal_part(layer: Layer) -> bool:
    """Whether metal crosses a mixed layer."""
    return isinstance(layer, MixedLayer) and any(material.conductivity >= METAL for material in materials_of(layer))


def narrow_air(layer: Layer, number: int, flow: str) -> list[str]:
    """A note for each part that takes the tabulated R of an air layer, but is not ten times as wide as it is thick."""
    if not isinstance(layer, MixedLayer):
        return []
    return [
        Message(
            "layer.narrow_air",
            number=number,
            thickness_mm=layer.thickness * 1e3,
            width_mm=width * 1e3,
            tabulated=iso6946.air_layer_resistance(layer.thickness, flow=flow),
            void=iso6946.airspace_resistance(layer.thickness, flow=flow, width=width),
        )
        for part, width in layer.parts
        if part == "air" and width < 10 * layer.thickness * (1 - 1e-9)
    ]


def insulates(layer: Layer) -> bool:
    """Whether a layer is, or holds, thermal insulation."""
    if isinstance(layer, DeclaredLayer):
        return 0 < layer.thickness <= INSULATION * layer.resistance
    return any(material.conductivity <= INSULATION for material in materials_of(layer))


def describe(layer: Layer) -> dict[str, Any]:
    """The inputs of a layer, for the working."""
    row: dict[str, Any] = {"name": layer.name, "thickness": layer.thickness, "conductivity": None}
    if isinstance(layer, SolidLayer):
        return row | {"kind": "solid", "conductivity": layer.material.conductivity, "source": layer.material.source}
    if isinstance(layer, AirLayer):
        return row | {"kind": "air", "openings": layer.openings, **layer._options()}
    return row | {"kind": "declared" if isinstance(layer, DeclaredLayer) else "mixed"}
