"""What a detail can say beside its shapes: the ground, overrides of flanks, and simplifications made."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.points import Point
from coldbridge._base.validation import finite, not_negative, one_of, positive, settle
from coldbridge.constructions.dimensions import SYSTEMS, System, as_system
from coldbridge.constructions.materials import Material, Solid
from coldbridge.geometry.detail.fills import Environment
from coldbridge.geometry.detail.shapes import as_point

SOIL = Material("soil", 2.0, density=2000, specific_heat=1000, source=Message("ground.soil_source"))
LOWEST_U = 0.45
"""No window or door is taken to be better, in W/(m²K)."""


@dataclass(frozen=True)
class Ground:
    """Adds soil below ``level`` and outside air above it, and carries the floor on, to the extents of ISO 10211.

    Attributes:
        soil: By default sand or gravel, λ = 2.0.
        outside: The air above the ground. By default the detail's external environment.
        level: Height of the ground outside, in m.
        floor_width: In 2D the characteristic dimension B = 2A/P; in 3D the floor's side along x. In m.
        floor_length: In 3D the floor's side along y, if it differs.
        option: ``"A"`` subtracts the floor's U of ISO 13370, ``"B"`` a second model without the wall.
        purpose: ``"surface-temperatures"`` takes the much smaller extents that serve f_Rsi alone, and gives no ψ.
        keep_foundation: Option B by the letter of 12.4.3.1: the second model keeps the foundation, and its wall ends
            under the slab. By default foundations become soil, so that their effect shows in ψ.
        edge_correction: Option A: the edge insulation's Δψ of ISO 13370 in W/(m·K), to be included in the floor's U.
        vent_area: Suspended floor: openings in m² for each metre of perimeter.
        wind_speed: Suspended floor: mean wind speed at 10 m, in m/s.
        wind_shielding: Suspended floor: 0.02 sheltered, 0.05 average, 0.10 exposed.
        annual_mean: Outside temperature over the year in °C. With ``amplitude`` in K, it asks for periodic heat flow.
        coldest_month: 1 is January.
        external_datum: Where the external length of the wall ends: at the ``"ground"`` outside, or at the floor's top
            if that is lower; or at the ``"underside"`` of the floor's lowest layer.
    """

    soil: Material = SOIL
    _: KW_ONLY
    outside: Environment | None = None
    level: float = 0.0
    floor_width: float = 8.0
    floor_length: float | None = None
    option: Literal["A", "B"] = "B"
    purpose: Literal["heat-flow", "surface-temperatures"] = "heat-flow"
    keep_foundation: bool = False
    edge_correction: float = 0.0
    vent_area: float | None = None
    wind_speed: float = 5.0
    wind_shielding: float = 0.05
    annual_mean: float | None = None
    amplitude: float | None = None
    coldest_month: int = 1
    external_datum: Literal["ground", "underside"] = "ground"

    def __post_init__(self) -> None:
        if not isinstance(self.soil, Material):
            raise InputError(Message("ground.bad_soil", value=self.soil))
        if self.outside is not None and getattr(self.outside, "kind", None) != "external":
            raise InputError(Message("ground.bad_outside", value=self.outside))
        checks = {
            finite: ("level", "edge_correction", "annual_mean"),
            positive: ("floor_width", "floor_length", "amplitude"),
            not_negative: ("vent_area", "wind_speed", "wind_shielding"),
        }
        for check, keys in checks.items():
            given = {key: value for key in keys if (value := getattr(self, key)) is not None}
            settle(self, **{key: check(value, Message("ground.key", key=key)) for key, value in given.items()})
        settle(
            self,
            external_datum=one_of(
                self.external_datum, ("ground", "underside"), Message("ground.key", key="external_datum")
            ),
            option=one_of(self.option, ("A", "B"), Message("ground.key", key="option")),
            purpose=one_of(self.purpose, ("heat-flow", "surface-temperatures"), Message("ground.key", key="purpose")),
        )
        if not all(0.5 <= side <= 500 for side in (self.floor_width, self.floor_length or self.floor_width)):
            raise InputError(Message("ground.implausible_floor"))
        if (self.annual_mean is None) != (self.amplitude is None):
            raise InputError(Message("periodic.half_given"))
        if self.coldest_month not in range(1, 13):
            raise InputError(Message("periodic.bad_month", value=self.coldest_month))
        if self.edge_correction > 0 or (self.edge_correction and self.option != "A"):
            raise InputError(Message("ground.bad_edge_correction"))
        if self.keep_foundation and self.option != "B":
            raise InputError(Message("ground.needless_keep_foundation"))


@dataclass(frozen=True)
class Flank:
    """Names an element of the envelope, and overrides what is subtracted for it.

    Attributes:
        at: A point in the element, or on its cut.
        U: In W/(m²K), in place of that of its layers.
        length: In 2D, its length in m: one for all dimension systems, or a mapping by system. With 0, a stretch
            that reaches no cut is no element, and stays in the bridge.
        bay: The spacing of its studs or joists in m. With 0 it has none, and any member in it belongs to the bridge.
    """

    at: Point
    _: KW_ONLY
    U: float | None = None
    length: float | Mapping[System, float] | None = None
    bay: float | None = None

    def __post_init__(self) -> None:
        settle(self, at=as_point(self.at, Message("flank.point")))
        if self.bay is not None:
            settle(self, bay=not_negative(self.bay, Message("flank.bay")))
        if self.U is not None:
            settle(self, U=not_negative(self.U, Message("flank.u")))
        if self.length is not None:
            given = self.length if isinstance(self.length, Mapping) else dict.fromkeys(SYSTEMS, self.length)
            settle(self, length={as_system(k): not_negative(v, Message("flank.length")) for k, v in given.items()})
            if len(self.at) == 3:
                raise InputError(Message("flank.length_in_3d", at=self.at))


@dataclass(frozen=True)
class Opening:
    """The window or door of a 2D junction. It is solved alone and subtracted whole, which leaves the ψ of its fitting.

    Attributes:
        materials: Those of its frame, cavities and glazing. The joint round it belongs to the bridge.
    """

    materials: Sequence[Solid]

    def __post_init__(self) -> None:
        given = (self.materials,) if isinstance(self.materials, Solid | str) else tuple(self.materials)
        if not given or not all(isinstance(each, Solid) for each in given):
            raise InputError(Message("opening.bad_materials"))
        settle(self, materials=given)


@dataclass(frozen=True)
class Simplification:
    """A surface or an interface that the model has moved, to be held against ISO 10211, 7.3.2 and reported.

    Attributes:
        material: The material that gains or loses at a surface; at an interface, the one that gains.
        distance: How far it was moved, in m.
        into: At an interface, the material that loses.
    """

    material: Material
    distance: float
    _: KW_ONLY
    into: Material | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.material, Material) or not isinstance(self.into, Material | None):
            raise InputError(Message("simplification.bad_material"))
        settle(self, distance=positive(self.distance, Message("simplification.distance")))
