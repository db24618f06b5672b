"""A roof with a tapered layer, to ISO 6946."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.validation import not_negative, one_of, positive, settle
from coldbridge.constructions.construction import Construction
from coldbridge.constructions.layers import building_length, listed
from coldbridge.constructions.materials import Material
from coldbridge.standards import iso6946


@dataclass(frozen=True)
class Taper:
    """A part of a roof over which the tapered layer's thickness changes linearly.

    Attributes:
        shape: As in ``iso6946.tapered_u``.
        area: In m².
        greatest: The layer's greatest thickness in this part, in m.
        least: Its least thickness.
        middle: Its thickness at the third vertex of a ``"triangle"``.
    """

    shape: str
    _: KW_ONLY
    area: float
    greatest: float
    least: float = 0.0
    middle: float | None = None

    def __post_init__(self) -> None:
        settle(
            self,
            shape=one_of(self.shape, iso6946.TAPERS, Message("quantity.shape")),
            area=positive(self.area, Message("quantity.area")),
            greatest=building_length(self.greatest, Message("quantity.greatest_thickness"), least=0.001),
            least=not_negative(self.least, Message("quantity.least_thickness")),
        )
        middle = self.least if self.middle is None else not_negative(self.middle, Message("quantity.middle_thickness"))
        if not self.least <= middle <= self.greatest or self.least == self.greatest:
            raise InputError(Message("taper.not_rising"))


@dataclass(frozen=True)
class TaperedRoof:
    """The construction ``base`` with a tapered layer of ``material`` added, in ``parts``."""

    base: Construction
    material: Material
    parts: Sequence[Taper]
    _: KW_ONLY
    name: str = ""

    def __post_init__(self) -> None:
        settle(self, parts=listed(self.parts, Message("quantity.parts_of_tapered_roof")))
        kinds = [(self.base, Construction), (self.material, Material), *((part, Taper) for part in self.parts)]
        if not self.parts or not all(isinstance(given, kind) for given, kind in kinds):
            raise InputError(Message("taper.incomplete"))
        for part in self.parts:
            self._u(part)

    def _u(self, part: Taper) -> float:
        conductivity = self.material.conductivity
        return iso6946.tapered_u(
            part.shape,
            base=self.base.R_total + part.least / conductivity,
            greatest=(part.greatest - part.least) / conductivity,
            middle=None if part.middle is None else (part.middle - part.least) / conductivity,
        )

    @property
    def U(self) -> float:
        """The mean over all parts, in W/(m²K)."""
        return sum(self._u(part) * part.area for part in self.parts) / sum(part.area for part in self.parts)

    @property
    def U_c(self) -> float:
        """U with the corrections of the base, as they were worked out for the base alone."""
        return self.base._corrected(self.U)

    def to_dict(self) -> dict[str, Any]:
        """The whole working, in SI units."""
        return {
            "name": self.name,
            "base": self.base.name,
            "flow": self.base.flow,
            "R_0": self.base.R_total,
            "conductivity": self.material.conductivity,
            "parts": [vars(part) | {"U": self._u(part)} for part in self.parts],
            "U": self.U,
            "U_c": self.U_c,
            "U_rounded": iso6946.round_u(self.U_c),
        }
