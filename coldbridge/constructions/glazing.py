"""Insulating glass with its spacer, and the size of a whole window."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.validation import finite, not_negative, one_of, positive, settle
from coldbridge.constructions.materials import Cavity, Material, Solid
from coldbridge.standards import en673

SIDES = ("head", "jamb", "sill")
_LARGEST = 20.0


@dataclass(frozen=True)
class Spacer:
    """The edge of a gap as two boxes: the sealant, and on it the spacer with the λ of its data sheet.

    Attributes:
        conductivity: The equivalent λ of the spacer's box, in W/(m·K).
        height: Of that box, in m.
        sealant_height: From the edge of the glass to the spacer.
        sealant_conductivity: By default that of polysulphide.
    """

    conductivity: float
    height: float
    _: KW_ONLY
    sealant_height: float = 0.003
    sealant_conductivity: float = 0.4

    def __post_init__(self) -> None:
        for key, value in vars(self).items():
            check = not_negative if key == "sealant_height" else positive
            settle(self, **{key: check(value, Message("glazing.spacer_key", key=key))})
        if (height := self.height + self.sealant_height) > 0.05:
            raise InputError(Message("glazing.spacer_too_high", height=height))


@dataclass(frozen=True)
class Glazing:
    """Panes and gaps from the outside to the room.

    Attributes:
        layers: Pairs of a fill and its thickness in m. A gap is a ``Cavity`` with the rule ``"glazing"``.
        spacer: That of each gap. ψ_g needs it, and ``U`` does not.
    """

    layers: Sequence[tuple[Solid, float]]
    _: KW_ONLY
    spacer: Spacer | None = None

    def __post_init__(self) -> None:
        given = tuple(self.layers) if isinstance(self.layers, list | tuple) else ()
        if not all(isinstance(each, list | tuple) and len(each) == 2 and isinstance(each[0], Solid) for each in given):
            raise InputError(Message("glazing.bad_layers"))
        settle(self, layers=tuple((f, positive(size, Message("glazing.layer", name=f.name))) for f, size in given))
        kinds = "".join("p" if isinstance(fill, Material) else "g" if fill.gas else "?" for fill, _ in given)
        if kinds[:1] + kinds[-1:] != "pp" or "g" not in kinds or "gg" in kinds or "?" in kinds:
            raise InputError(Message("glazing.bad_layers"))
        if not isinstance(self.spacer, Spacer | None):
            raise InputError(Message("glazing.no_spacer"))
        self._gaps()

    def _gaps(self) -> list[en673.Gap]:
        gaps = [(fill, size) for fill, size in self.layers if isinstance(fill, Cavity)]
        return [en673.Gap(size, fill.gas or "air", emissivities=fill.emissivities) for fill, size in gaps]

    @property
    def thickness(self) -> float:
        """Of all layers, in m."""
        return sum(size for _, size in self.layers)

    @property
    def U(self) -> float:
        """U_g to EN 673, upright, in W/(m²K)."""
        panes = sum(size / fill.conductivity for fill, size in self.layers if isinstance(fill, Material))
        return 1 / (en673.SURFACES + panes + sum(en673.gap_resistances(self._gaps())))


@dataclass(frozen=True)
class Window:
    """Asks for the U_w of a window with one light, which has the detail's frame on all four sides.

    Attributes:
        width: Over the outer edges of the frame, in m; and so ``height``.
        U_g: In W/(m²K), in place of that of the drawn glazing. A frame with a panel needs it, and ``psi_g``.
        psi_g: In W/(m·K), in place of the calculated one.
        psi_installation: In W/(m·K), for the installed U_w: one value, or one each for head, jamb and sill.
    """

    width: float
    height: float
    _: KW_ONLY
    U_g: float | None = None
    psi_g: float | None = None
    psi_installation: float | Mapping[str, float] | None = None

    def __post_init__(self) -> None:
        for key, check in (("width", positive), ("height", positive), ("U_g", positive), ("psi_g", finite)):
            if (given := getattr(self, key)) is not None or key in ("width", "height"):
                settle(self, **{key: check(given, Message("window.key", key=key))})
        if max(self.width, self.height) > _LARGEST:
            raise InputError(Message("window.too_large", width=self.width, height=self.height))
        if (given := self.psi_installation) is not None:
            what = Message("window.key", key="psi_installation")
            sides = given if isinstance(given, Mapping) else dict.fromkeys(SIDES, given)
            found = {one_of(side, SIDES, Message("window.side")): finite(psi, what) for side, psi in sides.items()}
            if len(found) < len(SIDES):
                raise InputError(Message("window.sides_missing"))
            settle(self, psi_installation=found)


def installation_loss(window: Window) -> float | None:
    """Σ l·ψ round a window's outer edge, in W/K."""
    if not isinstance(psi := window.psi_installation, Mapping):
        return None
    return window.width * (psi["head"] + psi["sill"]) + 2 * window.height * psi["jamb"]
