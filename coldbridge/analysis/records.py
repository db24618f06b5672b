"""The parts of a result. Their fields are the keys of its JSON. All are in SI units, with temperatures in °C."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from coldbridge._base.messages import Place
from coldbridge._base.points import Point
from coldbridge.analysis.bounded import Bounded, BySystem
from coldbridge.constructions.dimensions import System

Origin = Literal["layers", "given", "bay", "part_of_bay", "taper", "alone", "section", "iso13370", "second_model"]


@dataclass(frozen=True)
class Check:
    """One test of the model or its solution, with the clause of ISO 10211 that asks for it."""

    passed: bool
    clause: str
    message: str


@dataclass(frozen=True)
class Notice:
    """A note, or one statement of a failed check.

    Attributes:
        code: What it says, in a form that stays from release to release. ``"given"`` is a note of the user's.
        at: The point that it concerns, or the ``file``, ``key`` and ``line``.
    """

    code: str
    severity: Literal["note", "error"]
    text: str
    at: Place | None


@dataclass(frozen=True)
class Room:
    """What one environment sees.

    Attributes:
        temperature: Of its air: as given, or from its heat balance.
        from_balance: Whether the temperature comes from the heat balance.
        heat_flow: What leaves its air, in W/m (2D) or W (3D). None where that is infinite.
        min_temperature: The lowest temperature of its surfaces, at ``coldest_point``.
        max_temperature: The highest, at ``warmest_point``.
        f_rsi: For a heated room, when the model has one inside and one outside temperature.
        weights: The share g of each environment in the temperature of the coldest point.
        mould_humidity: For a heated room, the relative humidity (0 to 1) from which mould can grow at that point.
        condensation_humidity: The same for condensation.
    """

    kind: str
    temperature: float
    from_balance: bool
    heat_flow: float | None
    min_temperature: float
    max_temperature: float
    coldest_point: Point
    warmest_point: Point
    f_rsi: float | None
    weights: Mapping[str, float]
    mould_humidity: float | None
    condensation_humidity: float | None


@dataclass(frozen=True)
class Volume:
    """How much of a material the model holds, in m³: with the curved faces of its ``cad`` solids, and as ``meshed``."""

    cad: float
    meshed: float


@dataclass(frozen=True)
class FlankLayer:
    """One layer of a flank."""

    material: str
    conductivity: float
    thickness: float


@dataclass(frozen=True)
class Term:
    """One term that ψ or χ subtracts from L.

    Attributes:
        kind: ``"plane"`` is U × length in 2D and U × area in 3D. ``"linear"`` is ψ × length in 3D. ``"floor"`` and
            ``"basement_wall"`` are U × length against the ground. An ``"opening"`` has been solved alone.
        between: The warmer and the colder environment.
        at: A point on its cut, or in its middle if it reaches none.
        layers: From the warm side, with ``resistances`` the surface resistances on the warm and the cold side.
        U: None for a linear term. ``origin`` says where it, or ψ, comes from.
        psi: Of a linear term, from its own 2D solution.
        length: In each system; None for a plane term in 3D, which has an ``area``.
        loss: The product in each system: what is subtracted.
        bay: The width that was solved for the U of a repeating element.
        line: The stretches of the measuring line that make up its length, each by its two ends.
    """

    kind: Literal["plane", "opening", "linear", "floor", "basement_wall"]
    between: tuple[str, str]
    at: Point
    origin: Origin
    loss: BySystem
    layers: tuple[FlankLayer, ...] = ()
    resistances: tuple[float, float] | None = None
    U: float | None = None
    psi: BySystem | None = None
    length: Mapping[System, float | None] | None = None
    area: Mapping[System, float | None] | None = None
    bay: float | None = None
    line: Mapping[System, tuple[tuple[Point, Point], ...]] | None = None


@dataclass(frozen=True)
class Pair:
    """L between two environments, and ψ (2D) or χ (3D) with the terms subtracted for it."""

    between: tuple[str, str]
    coupling: Bounded
    psi: BySystem | None
    chi: BySystem | None
    flanks: tuple[Term, ...]


@dataclass(frozen=True)
class Effective:
    """L, and ψ or χ, for each kelvin between the heated rooms and the outside, by all paths.

    Attributes:
        weights: The share of that difference which lies across the path to each other environment.
    """

    L: Bounded
    psi: BySystem | None
    chi: BySystem | None
    weights: Mapping[str, float]


@dataclass(frozen=True)
class OpeningValue:
    """The window or door of a junction: its L alone, and the coldest point of its own inner surface."""

    L: Bounded | None
    f_rsi: float | None
    min_temperature: float
    coldest_point: Point


@dataclass(frozen=True)
class ThermalBreak:
    """The block of insulation that a bay's members cross, and the λ with which it would lose as much without them."""

    material: str
    at: Point
    thickness: float
    height: float
    conductivity: Bounded


@dataclass(frozen=True)
class Bay:
    """A 3D model as a stretch of ``width`` along the ``axis`` of a junction. ``L`` is for each metre."""

    axis: str
    width: float
    L: Bounded | None
    thermal_break: ThermalBreak | None


@dataclass(frozen=True)
class Refinement:
    """One mesh: its unknowns, the bracket's relative width, and the sum of absolute heat flows."""

    unknowns: int
    gap: float
    flow: float


@dataclass(frozen=True)
class Convergence:
    """The error estimates of clauses C.2 and 14.2.5.

    Attributes:
        tolerance: The relative width of the bracket that was asked for.
        doubling: The relative change of the sum of absolute heat flows from ``coarse_unknowns`` to the last step.
        balance: The sum of signed heat flows over half the sum of absolute ones.
    """

    tolerance: float
    steps: tuple[Refinement, ...]
    coarse_unknowns: int
    doubling: float | None
    balance: float | None


@dataclass(frozen=True)
class CavityPiece:
    """A piece of a cavity, with the rectangle that stands for it: ``depth`` along the flow, by ``width``.

    Attributes:
        direction: The unit vector along which heat crosses it.
        origin: ``"drawn"``; ``"divided"`` at a throat or a bend; or air that a frame's rules have closed in:
            ``"enclosed"`` by solids, behind a ``"slit"``, in a ``"groove"``, or in a ``"pocket"`` at a cut.
    """

    name: str
    rule: str
    at: Point
    depth: float
    width: float
    conductivity: float
    direction: Point
    origin: str
    slightly_ventilated: bool


@dataclass(frozen=True)
class Sensitivity:
    """How the result changes with one material's λ, for each W/(m·K).

    Attributes:
        coupling: ∂L/∂λ, from all heated rooms to the outside.
        psi: ∂ψ/∂λ in each system, which also holds the change of the subtracted terms. None in 3D.
    """

    conductivity: float
    coupling: float
    psi: Mapping[System, float | None] | None


@dataclass(frozen=True)
class FrameValue:
    """U_f = (L2D − panel_U × panel_width) / width, to ISO 10077-2.

    Attributes:
        panel_width: Of both panels in a mullion. With 0 there is none, and ``U_f`` is the U of the whole section.
        panel_L: Of a glazed frame, the L2D with the calibration panel, from which ``U_f`` comes.
        psi_g: Of each of the ``edges`` of its glazing, whose centre has ``U_g``.
        U_w: Of the detail's ``window``, to ISO 10077-1.
    """

    U_f: Bounded
    width: float
    panel_U: float
    panel_width: float
    panel_L: Bounded | None = None
    U_g: float | None = None
    psi_g: Bounded | None = None
    edges: int = 0
    U_w: Bounded | None = None
    U_w_installed: Bounded | None = None


@dataclass(frozen=True)
class Periodic:
    """Periodic heat flow through the ground (12.5), for each metre of perimeter.

    Attributes:
        H_pe: In W/(m·K), by formula 28. It includes ψ.
        psi: ψ_g by formula 27.
        lag: Months by which the largest flow follows the coldest month.
        inner_flows: The mean flow from the room in each month, January first, in W/m.
        edge_flows: The same less the wall's and the floor's share, by formula 26.
    """

    H_pe: float
    psi: float
    lag: float
    inner_flows: tuple[float, ...]
    edge_flows: tuple[float, ...]


@dataclass(frozen=True)
class GroundWorking:
    """The quantities of clause 12.4 behind a ψ on the ground.

    Attributes:
        floor: ``"slab"``, ``"basement"`` or ``"suspended"``.
        floor_width: B, as it enters the formulas.
        wall_height: h_W, from the floor's top to the cut.
        floor_height: h_f, between the floor's top and the ground outside.
        second_model: L2D,a of option B.
        psi_by_option_a: Of a basement by option B, whose own ψ holds the loss of the wall below ground.
    """

    option: str
    floor: str
    floor_width: float
    wall_height: float
    floor_height: float
    wall_thickness: float
    second_model: Bounded | None
    periodic: Periodic | None
    external_datum: str = "ground"
    psi_by_option_a: BySystem | None = None


@dataclass(frozen=True)
class EquivalentLayer:
    """The U of an element with a repeating bridge, and the λ that gives its bridged layer that U (formulas 2, 3).

    ``permitted`` says whether clause 7.3.3 lets the layer stand for the bridge in a flank.
    """

    material: str
    thickness: float
    U: Bounded
    conductivity: float | None
    permitted: bool


@dataclass(frozen=True)
class Verdict:
    """A result held against a limit: ``"f_rsi"`` must reach it, and ``"psi"`` (external, upper bound) stay under it."""

    name: str
    quantity: Literal["f_rsi", "psi"]
    limit: float
    value: float | None
    passed: bool
    source: str
