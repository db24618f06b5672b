"""EN 673:2011: the U at the centre of glazing. Lengths are in m, R in m²K/W and U in W/(m²K).

The values hold at a mean temperature of 283 K, with 15 K across all gaps together.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.validation import finite, one_of, positive, settle
from coldbridge.standards._checks import emissivity_pair, fraction

__all__ = ["Gap", "glazing_u"]

PLAIN_GLASS = 0.837
"""The corrected emissivity of glass without a coating."""
SURFACES = 1 / 25 + 1 / 7.7
"""R_se + R_si of plain glass."""
Gas = str | Mapping[str, float] | tuple[tuple[str, float], ...]

_GASES = {  # ρ, μ, λ and c at 10 °C
    "air": (1.232, 1.761e-5, 0.02496, 1008.0),
    "argon": (1.699, 2.164e-5, 0.01684, 519.0),
    "krypton": (3.560, 2.400e-5, 0.00900, 245.0),
    "xenon": (5.689, 2.226e-5, 0.00529, 161.0),
}
_MEAN, _DIFFERENCE = 283.0, 15.0
_WIDEST = 0.1


def mixture(gas: Gas) -> tuple[tuple[str, float], ...]:
    """Each gas with its share by volume. A name alone is the pure gas, and what shares leave is air."""
    given = {gas: 1.0} if isinstance(gas, str) else dict(gas) if isinstance(gas, Mapping | tuple) else None
    if given is None:
        raise InputError(Message("glazing.not_a_gas", value=gas))
    shares = dict.fromkeys(_GASES, 0.0)
    for name, share in given.items():
        shares[one_of(name, _GASES, Message("glazing.gas"))] += fraction(share, Message("glazing.share", name=name))
    if (total := sum(shares.values())) > 1 + 1e-9:
        raise InputError(Message("glazing.shares_too_large", total=total))
    shares["air"] += 1 - total
    return tuple((name, round(share, 12)) for name, share in shares.items() if share > 1e-9)


@dataclass(frozen=True)
class Gap:
    """The space between two panes.

    Attributes:
        gas: ``"air"``, ``"argon"``, ``"krypton"`` or ``"xenon"``; or shares, as in ``{"argon": 0.9}``, with air as
            the rest.
        emissivities: The corrected ones of its two faces.
    """

    thickness: float
    gas: Gas = "air"
    _: KW_ONLY
    emissivities: tuple[float, float] = (PLAIN_GLASS, PLAIN_GLASS)

    def __post_init__(self) -> None:
        thickness = positive(self.thickness, Message("glazing.gap_thickness"))
        if thickness > _WIDEST:
            raise InputError(Message("glazing.gap_too_wide", thickness=thickness, most=_WIDEST))
        settle(self, thickness=thickness, gas=mixture(self.gas), emissivities=emissivity_pair(self.emissivities))


def _resistance(gap: Gap, difference: float, pitch: float, downward: bool) -> float:
    names, shares = zip(*mixture(gap.gas), strict=True)
    density, viscosity, conductivity, heat = np.array(shares) @ [_GASES[name] for name in names]
    rayleigh = 9.81 * gap.thickness**3 * difference * density**2 * heat / (_MEAN * viscosity * conductivity)
    moving = np.interp(pitch, (0, 45, 90), (0.16 * rayleigh**0.28, 0.10 * rayleigh**0.31, 0.035 * rayleigh**0.38))
    nusselt = 1.0 if downward else max(1.0, moving)
    radiation = 4 * 5.67e-8 * _MEAN**3 / (1 / gap.emissivities[0] + 1 / gap.emissivities[1] - 1)
    return float(1 / (radiation + nusselt * conductivity / gap.thickness))


def gap_resistances(gaps: Sequence[Gap], *, pitch: float = 90, downward: bool = False) -> tuple[float, ...]:
    """R of each gap of one glazing. They share 15 K in proportion to their resistances.

    Args:
        pitch: 90° is upright and 0° flat, with heat flowing up.
        downward: Heat flows down, so that the gas stays still.
    """
    if not 0 <= finite(pitch, Message("quantity.pitch")) <= 90:
        raise InputError(Message("glazing.bad_pitch", value=pitch))
    if not all(isinstance(gap, Gap) for gap in gaps):
        raise InputError(Message("glazing.not_gaps"))
    found = [1.0] * len(gaps)
    for _ in range(20):  # Each step leaves under 0.38 of the error.
        total = sum(found)
        found = [_resistance(gap, _DIFFERENCE * r / total, pitch, downward) for gap, r in zip(gaps, found, strict=True)]
    return tuple(found)


def glazing_u(panes: Iterable[float], gaps: Sequence[Gap] = (), *, room_emissivity: float = PLAIN_GLASS) -> float:
    """U_g of upright glazing, from the thickness of each pane of glass (λ = 1) and the gaps between them."""
    thicknesses = [positive(pane, Message("glazing.pane_thickness")) for pane in panes]
    if len(thicknesses) != len(gaps) + 1:
        raise InputError(Message("glazing.wrong_count", panes=len(thicknesses), gaps=len(gaps)))
    if max(thicknesses) > _WIDEST:
        raise InputError(Message("glazing.pane_too_thick", thickness=max(thicknesses)))
    inside = 3.6 + 4.1 * fraction(room_emissivity, Message("quantity.emissivity")) / PLAIN_GLASS
    return 1 / (1 / 25 + sum(thicknesses) + sum(gap_resistances(gaps)) + 1 / inside)
