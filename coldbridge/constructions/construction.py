"""A plane element made of layers, and its U-value to ISO 6946."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Joined, Message
from coldbridge._base.validation import not_negative, one_of, settle
from coldbridge.constructions.corrections import Correction, Term, work_out
from coldbridge.constructions.layers import (
    AirLayer,
    Layer,
    MixedLayer,
    SolidLayer,
    describe,
    insulates,
    is_pair,
    listed,
    narrow_air,
    resistance_of,
)
from coldbridge.constructions.materials import Material
from coldbridge.constructions.resistance import Case, aligned_groups, cases
from coldbridge.standards import iso6946

Beyond = Literal["external", "internal", "unheated", "solid"]
BEYOND: tuple[Beyond, ...] = ("external", "internal", "unheated", "solid")


@dataclass(frozen=True)
class Construction:
    """Layers from the inside out. What ISO 6946 cannot assess is refused at once. Nothing is rounded.

    Attributes:
        layers: Pairs ``(Material, thickness in m)``, and the other kinds of layer in ``coldbridge.elements``.
        flow: The direction of heat flow: ``"horizontal"``, ``"up"`` or ``"down"``.
        name: What results call it.
        outside: What the last layer faces: ``"external"`` air, an ``"internal"`` or ``"unheated"`` space (R_si on both
            sides), or a ``"solid"`` (no surface resistance).
        r_si: Replaces the tabulated internal surface resistance, in m²K/W.
        r_se: Replaces that of the far side.
        corrections: What turns `U` into `U_c`.
        drop_small_corrections: Leave the corrections out where together they are under 3 % of U, as is allowed.
    """

    layers: tuple[Layer, ...]
    flow: iso6946.Flow
    name: str
    outside: Beyond
    r_si: float | None
    r_se: float | None
    corrections: tuple[Correction, ...]
    drop_small_corrections: bool
    _cases: tuple[Case, ...] = field(init=False, repr=False, compare=False)
    _terms: tuple[Term, ...] = field(init=False, repr=False, compare=False)

    def __init__(
        self,
        layers: Iterable[Layer | tuple[Material, float]],
        *,
        flow: str = "horizontal",
        name: str = "",
        outside: str = "external",
        r_si: float | None = None,
        r_se: float | None = None,
        corrections: Iterable[Correction] = (),
        drop_small_corrections: bool = False,
    ) -> None:
        settle(
            self,
            layers=tuple(_layer(layer) for layer in listed(layers, Message("quantity.layers_of_construction"))),
            flow=one_of(flow, iso6946.FLOWS, Message("quantity.flow")),
            name=name,
            outside=one_of(outside, BEYOND, Message("quantity.outside_of_construction")),
            r_si=None if r_si is None else not_negative(r_si, "r_si"),
            r_se=None if r_se is None else not_negative(r_se, "r_se"),
            corrections=listed(corrections, Message("quantity.corrections_of_construction")),
            drop_small_corrections=drop_small_corrections,
        )
        if not self.layers:
            raise InputError(Message("construction.no_layers"))
        if r_se is None:
            r_se = {"external": iso6946.R_SE, "solid": 0.0}.get(self.outside, iso6946.R_SI[self.flow])
        settle(self, _cases=cases(self.layers, self.flow, self.R_si, r_se))
        settle(self, _terms=tuple(work_out(correction, self.layers, self._cases) for correction in self.corrections))
        if self.U_c <= 0:
            raise InputError(Message("correction.no_positive_u"))

    @property
    def thickness(self) -> float:
        """Of all layers, in m."""
        return sum(layer.thickness for layer in self.layers)

    @property
    def R_si(self) -> float:
        """The internal surface resistance in use."""
        return iso6946.R_SI[self.flow] if self.r_si is None else self.r_si

    @property
    def R_se(self) -> float:
        """The far surface resistance in use: towards a well ventilated air layer, if there is one."""
        return sum(case.weight * case.r_se for case in self._cases)

    @property
    def R_upper(self) -> float:
        """The upper limit of the total resistance, in m²K/W."""
        return sum(case.weight * case.upper for case in self._cases)

    @property
    def R_lower(self) -> float:
        """The lower limit of the total resistance. Without mixed layers the two are equal."""
        return sum(case.weight * case.lower for case in self._cases)

    @property
    def R_total(self) -> float:
        """The resistance from air to air."""
        return iso6946.combine_limits(self.R_upper, self.R_lower)[0]

    @property
    def R(self) -> float:
        """The resistance from surface to surface. Both limits are worked out again without surface resistances."""
        return sum(case.weight * case.alone for case in self._cases)

    @property
    def U(self) -> float:
        """1/R_total in W/(m²K), without corrections."""
        return 1 / self.R_total

    @property
    def U_c(self) -> float:
        """U with the corrections: the value to hold against a limit."""
        return self._corrected(self.U)

    def _corrected(self, u: float) -> float:
        """A U of this construction, or of one that a tapered layer makes of it, with the corrections."""
        return u if self.drop_small_corrections and self._negligible(u) else u + self._correction

    @property
    def _correction(self) -> float:
        return sum((term.value for term in self._terms), 0.0)

    def _negligible(self, u: float) -> bool:
        return abs(self._correction) < iso6946.NEGLIGIBLE_CORRECTION * u

    def solid_layers(self) -> tuple[tuple[Material, float], ...]:
        """Materials and thicknesses to draw, with the same `R`. Corrections and surface resistances are not drawn.

        A declared resistance and an unventilated air layer each become an equivalent material. A layer without
        resistance, such as a membrane, is left out. Mixed and ventilated layers are refused: no one material gives
        both their heat flow and their surface temperatures.
        """
        drawn = []
        for index, layer in enumerate(self.layers):
            which = Message("layer.of_construction", number=index + 1, name=layer.name)
            if self.name:
                which = Message(
                    "layer.of_named_construction", number=index + 1, name=layer.name, construction=self.name
                )
            if isinstance(layer, MixedLayer):
                raise InputError(Message("layer.mixed_not_drawn", layer=which))
            if isinstance(layer, AirLayer) and iso6946.ventilated_share(layer.openings):
                raise InputError(Message("layer.ventilated_not_drawn", layer=which, resistance=iso6946.R_SI[self.flow]))
            if isinstance(layer, SolidLayer):
                drawn.append((layer.material, layer.thickness))
            elif resistance := resistance_of(self._cases[-1].layers[index]):
                if not layer.thickness:
                    raise InputError(Message("layer.no_thickness", layer=which))
                name = f"{layer.name} ({layer.thickness * 1e3:g} mm, R {resistance:.4g})"
                source = Message("source.equivalent_resistance", resistance=resistance)
                drawn.append((Material(name, layer.thickness / resistance, source=source), layer.thickness))
        if not drawn:
            raise InputError(Message("construction.nothing_to_draw"))
        return tuple(drawn)

    def to_dict(self) -> dict[str, Any]:
        """The whole working, in SI units. A layer that does not count has an ``R`` of None."""
        longest = self._cases[-1]
        rows: list[dict[str, Any]] = [describe(layer) | {"R": None} for layer in self.layers]
        for row, layer, ways in zip(rows, self.layers, longest.layers, strict=False):
            row["R"] = resistance_of(ways)
            if isinstance(layer, MixedLayer):
                row["conductivity"] = layer.thickness / row["R"]
                row["parts"] = [
                    {
                        "name": way.name,
                        "fraction": way.share,
                        "conductivity": layer.thickness / way.resistance,
                        "R": way.resistance,
                        "source": getattr(part, "source", ""),
                    }
                    for way, (part, _) in zip(ways, layer.parts, strict=True)
                ]
        return {
            "name": self.name,
            "flow": self.flow,
            "outside": self.outside,
            "thickness": self.thickness,
            "layers": rows,
            "sections": [{"name": s.name, "fraction": s.share, "R_total": s.resistance} for s in longest.sections],
            "cases": [
                {
                    "weight": case.weight,
                    "layers": len(case.layers),
                    "R_se": case.r_se,
                    "R_total": (case.upper + case.lower) / 2,
                }
                for case in self._cases
            ],
            **{key: getattr(self, key) for key in ("R_si", "R_se", "R", "R_upper", "R_lower", "R_total", "U")},
            "error": iso6946.combine_limits(self.R_upper, self.R_lower)[1],
            "corrections": [{"kind": t.kind, "delta_U": t.value, "working": t.working} for t in self._terms],
            "delta_U": self._correction,
            "U_c": self.U_c,
            "U_rounded": iso6946.round_u(self.U_c),
            "notes": self._notes(),
        }

    def _notes(self) -> list[str]:
        notes: list[str] = []
        counted = len(self._cases[-1].layers)
        for case in self._cases:
            index = len(case.layers)
            if index == counted < len(self.layers):
                notes.append(Message("construction.well_ventilated", number=index + 1, r_se=case.r_se))
            elif index < counted:
                notes.append(Message("construction.slightly_ventilated", number=index + 1))
                if any(map(insulates, self.layers[index + 1 : counted])):
                    notes.append(Message("construction.air_behind_insulation", number=index + 1))
        for number, layer in enumerate(self.layers, 1):
            if insulates(layer) and layer.thickness < 0.001:
                notes.append(Message("construction.thin_insulation", number=number, millimetres=layer.thickness * 1e3))
        for number, layer in enumerate(self.layers[:counted], 1):
            notes += narrow_air(layer, number, self.flow)
        aligned = aligned_groups(self.layers[:counted])
        groups = [Joined((str(index + 1) for index in group), Message("word.and")) for group in aligned]
        lined_up = (group for group, indices in zip(groups, aligned, strict=True) if len(indices) > 1)
        notes += [Message("construction.lined_up", layers=group) for group in lined_up]
        if len(groups) > 1:
            others = Joined(groups[1:], Message("construction.and_of_layer"))
            notes.append(Message("construction.crossed", layers=groups[0], others=others))
        if self._correction and self._negligible(self.U):
            notes.append(
                Message("correction.small_left_out")
                if self.drop_small_corrections
                else Message("correction.small_included")
            )
        return notes


def _layer(given: Any) -> Layer:
    if isinstance(given, Layer):
        return given
    if not is_pair(given):
        raise InputError(Message("layer.not_a_layer", value=given))
    return SolidLayer(*given)
