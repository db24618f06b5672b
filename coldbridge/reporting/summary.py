"""A result as the terminal shows it."""

import math
from collections.abc import Iterator

from coldbridge.analysis.bounded import BySystem, briefly
from coldbridge.analysis.result import Result
from coldbridge.constructions.dimensions import SYSTEMS
from coldbridge.reporting.chain import SYSTEM_NAMES, chain, place
from coldbridge.reporting.headline import bounded_u, bridge_of, paths_of, shows_layer_u, unfit_limits, weighted
from coldbridge.reporting.working import Grid, figure

Blocks = Iterator[Grid | str]
Rows = Iterator[tuple[str, str, str]]
_U = "W/(m²K)"
_MOST_MATERIALS = 6


def summary(result: Result) -> Blocks:
    """The values first, then their working, then the checks."""
    for part in (_headline, _subtraction, _pairs, _effective, _environments, _sensitivity, _ground, _volumes, _checks):
        yield from part(result)


def _unit(result: Result) -> str:
    return "W/(m·K)" if result.dimension == 2 else "W/K"


def _by_system(result: Result, values: BySystem, label: str = "{}") -> Rows:
    bridge = bridge_of(result)
    for system, name in zip(SYSTEMS, SYSTEM_NAMES, strict=True):
        value = values[system]
        shown = "none" if value is None else briefly(value, bridge.symbol)
        yield label.format(f"{bridge.symbol} {name}"), shown, bridge.unit


def _heat(result: Result) -> Rows:
    bridge, coupling = bridge_of(result), f"L{result.dimension}D"
    whole = [] if result.U is None or result.frame else [("U", str(result.U), _U)]
    yield from whole if bridge.symbol == "ψ" else ()
    if bridge.exists:
        yield from _by_system(result, bridge.effective, "effective {}") if bridge.effective else ()
        yield from _by_system(result, bridge.direct, "{}, direct path" if bridge.effective else "{}")
    elif not result.frame and not whole:
        by_pairs = result.L is None and any((p.psi or p.chi or BySystem()) != BySystem() for p in result.pairs)
        yield bridge.symbol, "by pairs of airs: see below" if by_pairs else "none: see the check of the flanks", ""
    yield from whole if bridge.symbol == "χ" else ()
    if result.ground and result.ground.psi_by_option_a:
        yield from _by_system(result, result.ground.psi_by_option_a, "{} by option A")
    if effective := weighted(result):
        yield f"effective {coupling}", str(effective.L), _unit(result)
    if result.L is not None:
        yield coupling + ", direct path" * bool(effective), str(result.L), _unit(result)
    if (bay := result.repeats) and bay.L is not None:
        yield f"L3D / {bay.width:g} m", str(bay.L), "W/(m·K)"
    if block := bay and bay.thermal_break:
        size = f"{1000 * block.thickness:g} × {1000 * block.height:g} mm"
        yield "λ_eq of the thermal break", str(block.conductivity), f"W/(m·K), as a block of {size}"


def _surfaces(result: Result) -> Rows:
    if result.f_rsi is not None:
        remarks = ["of the opaque surfaces"] * bool(result.opening)
        remarks += ["not valid for the limit: R_si is too low"] * any(unfit_limits(result))
        yield "f_Rsi", f"{result.f_rsi:.3f}", ", ".join(remarks)
    if (opening := result.opening) and opening.f_rsi is not None:
        yield "f_Rsi of the opening", f"{opening.f_rsi:.3f}", ""
    if opening and opening.L is not None:
        yield "L of the opening", str(opening.L), _unit(result)


def _headline(result: Result) -> Blocks:
    rows = list(_heat(result))
    if frame := result.frame:
        rows.append((f"{'U_f' if frame.panel_width else 'U'} over {frame.width:g} m", str(frame.U_f), "W/(m²K)"))
        if frame.psi_g is not None:
            rows += [("U_g", figure(frame.U_g, ".3f"), "W/(m²K)"), ("ψ_g", str(frame.psi_g), "W/(m·K)")]
        whole = {"U_w": frame.U_w, "U_w installed": frame.U_w_installed}
        rows += [(name, str(value), "W/(m²K)") for name, value in whole.items() if value is not None]
    if layer := result.equivalent_layer:
        rows += [("U with the bridge", str(layer.U), _U)] * shows_layer_u(result)
        use = "W/(m·K)" if layer.permitted else "W/(m·K), too high to stand for the bridge in a flank"
        rows.append((f"λ′ of {layer.material}", figure(layer.conductivity, ".4g"), use))
    yield Grid(("", "value [lower, upper]", ""), "lll", [*rows, *_surfaces(result)])


def _subtraction(result: Result) -> Blocks:
    yield from chain(result.to_dict(), bridge_of(result).symbol)
    terms = [*result.flanks, *(term for pair in result.pairs for term in pair.flanks if term not in result.flanks)]
    for number, term in enumerate(terms, 1):
        if term.origin == "bay":
            yield f"F{number}: U = {bounded_u(term) or term.U} {_U}, from one solved bay of {term.bay:.4g} m."
        elif term.origin == "taper":
            yield f"F{number}: U = {term.U:.4f} {_U} is the mean over the length of the taper."


def _effective(result: Result) -> Blocks:
    if not (effective := weighted(result)):
        return
    bridge, paths = bridge_of(result), paths_of(result)
    sums = [(f"L{result.dimension}D", effective.L, [pair.coupling for _, pair in paths])]
    for system, name in zip(SYSTEMS, SYSTEM_NAMES, strict=True):
        parts = [(pair.psi or pair.chi or BySystem())[system] for _, pair in paths]
        if bridge.effective and (total := bridge.effective[system]) is not None and None not in parts:
            sums.append((f"{bridge.symbol} {name}", total, [part for part in parts if part is not None]))
    for name, total, values in sums:
        products = (
            f"{value:z.4f}" if weight == 1 else f"{weight:.4f} × {value:z.4f} ({pair.between[1]})"
            for (weight, pair), value in zip(paths, values, strict=True)
        )
        yield f"effective {name} = {' + '.join(products)} = {total:z.4f}"


def _pairs(result: Result) -> Blocks:
    if len(result.pairs) == 1 and result.L is not None:
        return
    symbol, unit = bridge_of(result).symbol, _unit(result)
    rows = []
    for pair in result.pairs:
        bridge = pair.psi or pair.chi or BySystem()
        rows.append((" – ".join(pair.between), str(pair.coupling), *(figure(bridge[s], ".4f") for s in SYSTEMS)))
    if rows:
        yield Grid(("Between", f"L, {unit}", f"{symbol} {SYSTEM_NAMES[0]}", *SYSTEM_NAMES[1:]), "llrrr", rows)


def _environments(result: Result) -> Blocks:
    rows = [
        (
            name,
            f"{room.temperature:.2f}{' (balance)' if room.from_balance else ''}",
            "infinite" if room.heat_flow is None else f"{room.heat_flow:#.4g}".rstrip("."),
            f"{room.min_temperature:.2f} to {room.max_temperature:.2f}",
            place(room.coldest_point),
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
                place(c.at),
                f"{1000 * c.depth:.1f} × {1000 * c.width:.1f}",
                f"{c.conductivity:.4f}",
                place(tuple(round(part, 2) for part in c.direction)),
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
        coupling = "direct L" if weighted(result) else "L"
        header = ("With 10 % less λ", "λ", f"{coupling} changes by about", "ψ external by")[: len(rows[0])]
        yield Grid(header, "lrrr"[: len(header)], rows)


def _ground(result: Result) -> Blocks:
    if ground := result.ground:
        second = "" if ground.second_model is None else f", L2D,a = {ground.second_model}"
        yield (
            f"Ground: {ground.floor}, option {ground.option}, B = {ground.floor_width:g} m, h_W = "
            f"{ground.wall_height:g} m, h_f = {ground.floor_height:g} m, w = {ground.wall_thickness:g} m{second}."
        )
        if ground.external_datum == "underside":
            yield "External lengths run to the underside of the floor."
        if periodic := ground.periodic:
            yield f"H_pe = {periodic.H_pe:.4f} W/(m·K) for each metre of perimeter, {periodic.lag:.2f} months late."
            yield "From January, the room loses in W/m: " + " ".join(f"{flow:.2f}" for flow in periodic.inner_flows)
        yield ""


def _volumes(result: Result) -> Blocks:
    rows = [
        (
            name,
            *(f"{1e6 * size:.3f}" for size in (each.cad, each.meshed)),
            f"{100 * (each.meshed / each.cad - 1):+z.3f}",
        )
        for name, each in result.volumes.items()
    ]
    if rows:
        yield Grid(("Volume", "In CAD, cm³", "Meshed, cm³", "Off by, %"), "lrrr", rows)


def _checks(result: Result) -> Blocks:
    for note in result.notes:
        yield f"Note: {note}"
    for name, check in result.checks.items():
        yield f"{'passed' if check.passed else 'FAILED'}  {name}: {check.message}"
