"""A result as the terminal shows it."""

import math
from collections.abc import Iterator, Sequence

from coldbridge._base.points import Point
from coldbridge.analysis.bounded import Bounded, BySystem
from coldbridge.analysis.records import Term
from coldbridge.analysis.result import Result
from coldbridge.constructions.dimensions import SYSTEMS
from coldbridge.reporting.working import Grid, figure

Blocks = Iterator[Grid | str]
_SYSTEMS = tuple(system.replace("_", " ") for system in SYSTEMS)
_ORIGINS = {"given": "given", "section": "2D section", "iso13370": "ISO 13370", "second_model": "second model"}
_MOST_MATERIALS = 6


def summary(result: Result) -> Blocks:
    """The values first, then their working, then the checks."""
    for part in (_headline, _subtraction, _pairs, _environments, _sensitivity, _ground, _checks):
        yield from part(result)


def _symbols(result: Result) -> tuple[str, str, BySystem]:
    return ("ψ", "W/(m·K)", result.psi) if result.dimension == 2 else ("χ", "W/K", result.chi)


def _shown(value: Bounded | None) -> str:
    return "none" if value is None else str(value)


def _place(point: Point) -> str:
    return "(" + ", ".join(f"{round(c, 4) + 0.0:.10g}" for c in point) + ")"


def _headline(result: Result) -> Blocks:
    symbol, unit, bridge = _symbols(result)
    rows = [] if result.L is None else [(f"L{result.dimension}D", str(result.L), unit)]
    if any(bridge[system] is not None for system in SYSTEMS):
        rows += [(f"{symbol} {name}", _shown(bridge[s]), unit) for s, name in zip(SYSTEMS, _SYSTEMS, strict=True)]
    elif not result.frame:
        rows.append((symbol, "none: see the check of the flanks", ""))
    if frame := result.frame:
        rows.append((f"{'U_f' if frame.panel_width else 'U'} over {frame.width:g} m", str(frame.U_f), "W/(m²K)"))
        if frame.psi_g is not None:
            rows += [("U_g", figure(frame.U_g, ".3f"), "W/(m²K)"), ("ψ_g", str(frame.psi_g), "W/(m·K)")]
        whole = {"U_w": frame.U_w, "U_w installed": frame.U_w_installed}
        rows += [(name, str(value), "W/(m²K)") for name, value in whole.items() if value is not None]
    if layer := result.equivalent_layer:
        rows.append(("U with the bridge", str(layer.U), "W/(m²K)"))
        use = "W/(m·K)" if layer.permitted else "W/(m·K), too high to stand for the bridge in a flank"
        rows.append((f"λ′ of {layer.material}", figure(layer.conductivity, ".4g"), use))
    if result.f_rsi is not None:
        rows.append(("f_Rsi", f"{result.f_rsi:.3f}", ""))
    yield Grid(("", "value [lower, upper]", ""), "lll", rows)


def _term_rows(terms: Sequence[Term]) -> Iterator[tuple[str, ...]]:
    for term in terms:
        sizes, unit = (term.length, "m") if term.length else (term.area or {}, "m²")
        cells = []
        for system in SYSTEMS:
            factor, size = term.psi[system] if term.psi else term.U, sizes[system]
            cells.append("unknown" if factor is None or size is None else f"{factor:.4f} × {size:.4g} {unit}")
        what = term.kind.replace("_", " ") + (f" ({_ORIGINS[term.origin]})" if term.origin in _ORIGINS else "")
        yield (f"{what} at {_place(term.at)}", *cells)


def _subtraction(result: Result) -> Blocks:
    if result.flanks:
        heading = "Subtracted: U × length" if result.dimension == 2 else "Subtracted: U × area, ψ × length"
        yield Grid((heading, *_SYSTEMS), "lrrr", list(_term_rows(result.flanks)))


def _pairs(result: Result) -> Blocks:
    if len(result.pairs) == 1 and result.L is not None:
        return
    symbol, unit, _ = _symbols(result)
    rows = []
    for pair in result.pairs:
        bridge = pair.psi or pair.chi or BySystem()
        rows.append((" – ".join(pair.between), str(pair.coupling), *(figure(bridge[s], ".4f") for s in SYSTEMS)))
    if rows:
        yield Grid(("Between", f"L, {unit}", f"{symbol} {_SYSTEMS[0]}", *_SYSTEMS[1:]), "llrrr", rows)


def _environments(result: Result) -> Blocks:
    rows = [
        (
            name,
            f"{room.temperature:.2f}{' (balance)' if room.from_balance else ''}",
            "infinite" if room.heat_flow is None else f"{room.heat_flow:#.4g}".rstrip("."),
            f"{room.min_temperature:.2f} to {room.max_temperature:.2f}",
            _place(room.coldest_point),
        )
        for name, room in result.environments.items()
    ]
    flow = "Loses, W/m" if result.dimension == 2 else "Loses, W"
    yield Grid(("Environment", "Air, °C", flow, "Surface, °C", "Coldest at, m"), "lrrrl", rows)
    for name, room in result.environments.items():
        if room.kind == "internal" and len(result.environments) > 2:
            yield f"{name}: the weights g are " + ", ".join(f"{other} {g:.3f}" for other, g in room.weights.items())
        if room.mould_humidity is not None and room.condensation_humidity is not None:
            mould, dew = (math.floor(100 * each) for each in (room.mould_humidity, room.condensation_humidity))
            yield f"{name}: mould can grow from {mould} % relative humidity, and water condenses from {dew} %."
    if result.probes:
        yield Grid(("Probe", "°C"), "lr", [(name, f"{value:.2f}") for name, value in result.probes.items()])
    if result.cavities:
        cavities = [
            (
                c.name,
                _place(c.at),
                f"{1000 * c.depth:.1f} × {1000 * c.width:.1f}",
                f"{c.conductivity:.4f}",
                _place(tuple(round(part, 2) for part in c.direction)),
                c.origin + ", ventilated" * c.slightly_ventilated,
            )
            for c in result.cavities
        ]
        yield Grid(("Cavity", "At, m", "Depth × width, mm", "λ", "Flow", ""), "llrrll", cavities)


def _sensitivity(result: Result) -> Blocks:
    rows = []
    for name, each in list(result.sensitivity.items())[:_MOST_MATERIALS]:
        slopes = [each.coupling, *([each.psi["external"]] if each.psi and result.flanks else [])]
        rows.append((name, f"{each.conductivity:.4g}", *(figure(s, "+.4f", -0.1 * each.conductivity) for s in slopes)))
    if len(rows) > 1:
        header = ("With 10 % less λ", "λ", "L changes by about", "ψ external by")[: len(rows[0])]
        yield Grid(header, "lrrr"[: len(header)], rows)


def _ground(result: Result) -> Blocks:
    if ground := result.ground:
        second = "" if ground.second_model is None else f", L2D,a = {ground.second_model}"
        yield (
            f"Ground: {ground.floor}, option {ground.option}, B = {ground.floor_width:g} m, h_W = "
            f"{ground.wall_height:g} m, h_f = {ground.floor_height:g} m, w = {ground.wall_thickness:g} m{second}."
        )
        if periodic := ground.periodic:
            yield f"H_pe = {periodic.H_pe:.4f} W/(m·K) for each metre of perimeter, {periodic.lag:.2f} months late."
            yield "From January, the room loses in W/m: " + " ".join(f"{flow:.2f}" for flow in periodic.inner_flows)
        yield ""


def _checks(result: Result) -> Blocks:
    for note in result.notes:
        yield f"Note: {note}"
    for name, check in result.checks.items():
        yield f"{'passed' if check.passed else 'FAILED'}  {name}: {check.message}"
