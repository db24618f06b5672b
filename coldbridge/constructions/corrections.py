"""The corrections that turn U into U_c: ISO 6946, Annex F."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.validation import did_you_mean, finite, not_negative, settle
from coldbridge.constructions.dimensions import SYSTEMS
from coldbridge.constructions.layers import METAL, AirLayer, Layer, MixedLayer, SolidLayer, building_length, part_name
from coldbridge.constructions.resistance import Case
from coldbridge.standards import iso6946

Which = str | int | tuple[str | int, ...]
"""Layers of a construction: by name, by number from 1 at the inside, or several of these."""


def _freeze_layer(correction: "AirVoids | Fasteners | InvertedRoof") -> None:
    given: object = correction.layer
    if isinstance(given, list):
        settle(correction, layer=tuple(given))


def _one_chi(given: object) -> float:
    """χ as a number. That of a result must be the same in every dimension system, as it is in a plane element."""
    values = [getattr(given, system, given) for system in SYSTEMS]
    if None in values:
        raise InputError(Message("correction.no_chi"))
    numbers = [finite(value, Message("quantity.fastener_chi")) for value in values]
    if max(numbers) - min(numbers) > 1e-7:
        raise InputError(Message("correction.chi_by_system"))
    return numbers[0]


@dataclass(frozen=True)
class AirVoids:
    """Gaps in the insulation ``layer``. Level 0: none of note; 1: gaps through it; 2: air circulates through them."""

    level: int
    _: KW_ONLY
    layer: Which

    def __post_init__(self) -> None:
        _freeze_layer(self)


@dataclass(frozen=True)
class Fasteners:
    """``count`` fasteners per m², by their ``chi`` in W/K or else by the approximate method.

    Attributes:
        chi: From the maker, or the ``chi`` of a 3D result.
        layer: The insulation that they cross.
        conductivity: Of a fastener, in W/(m·K).
        diameter: In m; or give the cross-section ``area`` in m².
        length: Within the insulation, if that is not its thickness: less if recessed, more if slanted.
        edition: Of the approximate formula, 2017 or 2007.
    """

    count: float
    _: KW_ONLY
    chi: Any = None
    layer: Which | None = None
    conductivity: float | None = None
    diameter: float | None = None
    area: float | None = None
    length: float | None = None
    edition: int = 2017

    def __post_init__(self) -> None:
        _freeze_layer(self)
        settle(self, count=not_negative(self.count, Message("quantity.number_of_fasteners")))
        if self.chi is not None:
            settle(self, chi=_one_chi(self.chi))
            if any(x is not None for x in (self.layer, self.conductivity, self.diameter, self.area, self.length)):
                raise InputError(Message("correction.chi_and_size"))
        elif self.layer is None or self.conductivity is None or (self.diameter is None) == (self.area is None):
            raise InputError(Message("correction.no_chi_or_size"))
        if self.diameter is not None:
            building_length(self.diameter, Message("quantity.diameter_of_fastener"), most=0.2, least=1e-4)
        if self.length is not None:
            building_length(self.length, Message("quantity.length_of_fastener"), least=0.001)
        if self.area is not None and finite(self.area, Message("quantity.area_of_fastener")) > 0.05:
            raise InputError(Message("correction.area_unit", area=self.area))


@dataclass(frozen=True)
class Anchors:
    """``count`` ETICS anchors per m². ``chi`` is in W/K, or a kind of pin that ``iso6946.anchor_chi`` knows."""

    count: float
    _: KW_ONLY
    chi: float | str


@dataclass(frozen=True)
class InvertedRoof:
    """Rain under the XPS ``layer``: ``rainfall`` and ``fx`` as in ``iso6946.inverted_roof_correction``."""

    rainfall: float
    _: KW_ONLY
    layer: Which
    fx: float = 0.04

    def __post_init__(self) -> None:
        _freeze_layer(self)


Correction = AirVoids | Fasteners | Anchors | InvertedRoof


@dataclass(frozen=True)
class Term:
    """A correction worked out: its kind, ΔU, and how it came about."""

    kind: str
    value: float
    working: str


def work_out(correction: Correction, layers: Sequence[Layer], cases: Sequence[Case]) -> Term:
    """ΔU of one correction to these layers."""
    if isinstance(correction, Anchors):
        chi = iso6946.anchor_chi(correction.chi) if isinstance(correction.chi, str) else correction.chi
        value = iso6946.anchor_correction(correction.count, chi=chi)
        count, chi = correction.count, float(chi)
        working = (
            Message("correction.anchors_working", count=count, chi=chi)
            if value
            else Message("correction.anchors_not_counted", count=count, chi=chi)
        )
        return Term(Message("correction.anchors"), value, working)
    if isinstance(correction, Fasteners) and correction.chi is not None:
        working = Message("correction.chi_working", count=correction.count, chi=correction.chi)
        return Term(
            Message("correction.fasteners"), iso6946.point_correction(correction.count, chi=correction.chi), working
        )
    if not isinstance(correction, AirVoids | Fasteners | InvertedRoof):
        raise InputError(Message("correction.not_a_correction", value=correction))
    chosen = _find(correction.layer, layers, counted=len(cases[0].layers))
    resistance = sum(max(path.resistance for path in cases[0].layers[index]) for index in chosen)
    total = sum(case.weight * case.unbridged for case in cases)
    where = " + ".join(str(index + 1) for index in chosen)
    if isinstance(correction, InvertedRoof):
        total = sum(case.weight * (case.upper + case.lower) / 2 for case in cases)
        value = iso6946.inverted_roof_correction(
            correction.rainfall, resistance=resistance, total=total, fx=correction.fx
        )
        working = Message(
            "correction.inverted_roof_working",
            layers=where,
            rainfall=correction.rainfall,
            fx=correction.fx,
            resistance=resistance,
            total=total,
        )
        return Term(Message("correction.inverted_roof"), value, working)
    if isinstance(correction, AirVoids):
        value = iso6946.air_void_correction(correction.level, resistance=resistance, total=total)
        return Term(
            Message("correction.air_voids"),
            value,
            Message(
                "correction.air_voids_working", layers=where, level=correction.level, resistance=resistance, total=total
            ),
        )
    return Term(Message("correction.fasteners"), *_approximate(correction, layers, chosen, where, resistance, total))


def _approximate(
    fasteners: Fasteners, layers: Sequence[Layer], chosen: list[int], where: str, resistance: float, total: float
) -> tuple[float, str]:
    if all(isinstance(layers[index], AirLayer) for index in chosen):
        return 0.0, Message("correction.empty_cavity", layers=where)
    thickness = sum(layers[index].thickness for index in chosen)
    if not thickness:
        raise InputError(Message("correction.no_thickness"))
    length = fasteners.length or thickness
    sheets = [i for i, x in enumerate(layers) if isinstance(x, SolidLayer) and x.material.conductivity >= METAL]
    area = (
        math.pi * fasteners.diameter**2 / 4 if fasteners.diameter else finite(fasteners.area, Message("quantity.area"))
    )
    conductivity = finite(fasteners.conductivity, Message("quantity.conductivity_of_fastener"))
    if sheets and sheets[0] < chosen[0] and sheets[-1] > chosen[-1] and length >= thickness and conductivity >= 1:
        raise InputError(Message("correction.metal_sheets"))
    value = iso6946.fastener_correction(
        fasteners.count,
        conductivity=conductivity,
        area=area,
        thickness=thickness,
        resistance=resistance,
        total=total,
        length=length,
        edition=fasteners.edition,
    )
    return value, (
        Message(
            "correction.fasteners_working",
            layers=where,
            count=fasteners.count,
            conductivity=conductivity,
            area_mm2=area * 1e6,
            length_mm=length * 1e3,
            thickness_mm=thickness * 1e3,
            resistance=resistance,
            total=total,
            edition=fasteners.edition,
        )
    )


def _find(which: Which | None, layers: Sequence[Layer], *, counted: int) -> list[int]:
    """The indices of the layers meant. A name means every layer that has it, and that counts."""
    names = [[part_name(p) for p, _ in x.parts] if isinstance(x, MixedLayer) else [x.name] for x in layers]
    chosen: set[int] = set()
    for one in which if isinstance(which, tuple) and which else (which,):
        if isinstance(one, str):
            found = [i for i, own in enumerate(names) if one.strip().casefold() in map(str.casefold, own)]
            if not found:
                raise InputError(
                    Message(
                        "correction.unknown_layer", name=one, hint=did_you_mean(one, (n for own in names for n in own))
                    )
                )
        elif isinstance(one, int) and not isinstance(one, bool) and 1 <= one <= len(layers):
            found = [one - 1]
        else:
            raise InputError(Message("correction.bad_layer", count=len(layers), value=one))
        if found[0] >= counted:
            raise InputError(Message("correction.ventilated_layer", number=found[0] + 1))
        chosen.update(index for index in found if index < counted)
    return sorted(chosen)
