"""A plane element made of layers, and its U-value to ISO 6946."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

from coldbridge._base.errors import InputError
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
            layers=tuple(_layer(layer) for layer in listed(layers, "The layers of a construction")),
            flow=one_of(flow, iso6946.FLOWS, "The flow"),
            name=name,
            outside=one_of(outside, BEYOND, "The outside of a construction"),
            r_si=None if r_si is None else not_negative(r_si, "r_si"),
            r_se=None if r_se is None else not_negative(r_se, "r_se"),
            corrections=listed(corrections, "The corrections of a construction"),
            drop_small_corrections=drop_small_corrections,
        )
        if not self.layers:
            raise InputError("A construction needs at least one layer.")
        if r_se is None:
            r_se = {"external": iso6946.R_SE, "solid": 0.0}.get(self.outside, iso6946.R_SI[self.flow])
        settle(self, _cases=cases(self.layers, self.flow, self.R_si, r_se))
        settle(self, _terms=tuple(work_out(correction, self.layers, self._cases) for correction in self.corrections))
        if self.U_c <= 0:
            raise InputError("The corrections leave no positive U. Check the sign and the unit of chi.")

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
        """The resistance from surface to surface."""
        return max(self.R_total - self.R_si - self.R_se, 0.0)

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
            which = f'Layer {index + 1} ("{layer.name}") of the construction' + (f' "{self.name}"' if self.name else "")
            if isinstance(layer, MixedLayer):
                raise InputError(f"{which} is mixed, and cannot be drawn as one material. Draw its parts as regions.")
            if isinstance(layer, AirLayer) and iso6946.ventilated_share(layer.openings):
                raise InputError(
                    f"{which} is ventilated, and cannot be drawn as a material. Leave out that layer and all beyond "
                    f"it, and give the outside a surface resistance of {iso6946.R_SI[self.flow]:.2f}."
                )
            if isinstance(layer, SolidLayer):
                drawn.append((layer.material, layer.thickness))
            elif resistance := resistance_of(self._cases[-1].layers[index]):
                if not layer.thickness:
                    raise InputError(
                        f"{which} has a resistance but no thickness. Give it one, so that it can be drawn."
                    )
                name = f"{layer.name} ({layer.thickness * 1e3:g} mm, R {resistance:.4g})"
                source = f"equivalent to R = {resistance:.4g} m²K/W"
                drawn.append((Material(name, layer.thickness / resistance, source=source), layer.thickness))
        if not drawn:
            raise InputError("The construction has no layer with a resistance, so there is nothing to draw.")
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
        notes = []
        counted = len(self._cases[-1].layers)
        for case in self._cases:
            index = len(case.layers)
            if index == counted < len(self.layers):
                notes.append(
                    f"Layer {index + 1} is well ventilated: it and all beyond are left out, and R_se is {case.r_se:g}."
                )
            elif index < counted:
                notes.append(f"Layer {index + 1} is slightly ventilated: R_total is a weighted mean of the cases.")
                if any(map(insulates, self.layers[index + 1 : counted])):
                    notes.append(
                        f"Outside air gets behind the insulation beyond layer {index + 1}. Check the openings."
                    )
        for number, layer in enumerate(self.layers, 1):
            if insulates(layer) and layer.thickness < 0.001:
                notes.append(f"Layer {number} is insulation only {layer.thickness * 1e3:g} mm thick. Check the unit.")
        groups = [" and ".join(str(i + 1) for i in group) for group in aligned_groups(self.layers[:counted])]
        notes += [f"Layers {g} line up. Mark one as crossed if it runs the other way." for g in groups if "and" in g]
        if len(groups) > 1:
            notes.append(f"The parts of layer {groups[0]} cross those of layer {', and of layer '.join(groups[1:])}.")
        if self._correction and self._negligible(self.U):
            verdict = "are left out" if self.drop_small_corrections else "could be left out, but are included"
            notes.append(f"The corrections are under 3 % of U, and {verdict}.")
        return notes


def _layer(given: Any) -> Layer:
    if isinstance(given, Layer):
        return given
    if not is_pair(given):
        raise InputError(f"A layer is a pair (Material, thickness) or a kind in coldbridge.elements, not {given!r}.")
    return SolidLayer(*given)
