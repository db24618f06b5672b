"""The working of closed-form calculations as headings, tables and lines of text, for any medium to set."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from coldbridge.constructions.climate import MONTHS
from coldbridge.standards.iso6946 import round_u

Working = Mapping[str, Any]
_U, _R, _H = "W/(m²K)", "m²K/W", "W/K"


@dataclass(frozen=True)
class Grid:
    """A table of text. ``align`` has an "l" or an "r" for each column."""

    header: Sequence[str]
    align: str
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Calculation:
    """One item: its title, and its tables and lines in order. All of it is plain text, and holds users' names."""

    title: str
    blocks: Sequence[Grid | str]


def figure(value: float | None, form: str = ".3f", factor: float = 1) -> str:
    """A number for a cell; empty for None."""
    return "" if value is None else format(value * factor, form)


def _final(u: float) -> str:
    return f"{round_u(u):#.2g}".rstrip(".") if u < 99 else f"{round_u(u):.0f}"


def _air(layer: Working) -> str:
    """Every input that the resistance of an air layer depends on."""
    forms = {
        "openings": "openings {:g} mm²",
        "emissivities": "emissivities {0[0]:g} and {0[1]:g}",
        "width": "{:g} m wide",
        "pitch": "pitch {:g}°",
        "temperature": "at {:g} °C",
        "temperature_difference": "{:g} K across",
    }
    given = [key for key in forms if key in layer and (key != "openings" or layer[key])]
    return ", ".join(forms[key].format(layer[key]) for key in given)


def _construction(item: Working) -> Calculation:
    rows = [["", "inner surface", "", "", figure(item["R_si"]), ""]]
    for number, layer in enumerate(item["layers"], 1):
        remark = _air(layer) if layer["kind"] == "air" else layer.get("source", "")
        size = figure(layer["thickness"] or None, "g", 1e3)
        resistance = figure(layer["R"]) or "left out"
        rows.append([str(number), layer["name"], size, figure(layer["conductivity"], ".4g"), resistance, remark])
        for part in layer.get("parts", ()):
            name = f"  {part['fraction']:.1%} {part['name']}"
            rows.append(["", name, "", figure(part["conductivity"], ".4g"), f"({part['R']:.3f})", part["source"]])
    rows.append(["", "outer surface", "", "", figure(item["cases"][-1]["R_se"]), ""])
    blocks: list[Grid | str] = [Grid(("", "Layer", "d, mm", "λ, W/(m·K)", f"R, {_R}", "Remark"), "rlrrrl", rows)]
    if item["sections"]:
        sections = [[s["name"], f"{s['fraction']:.1%}", figure(s["R_total"])] for s in item["sections"]]
        blocks.append(Grid(("Section", "Share", f"R_total, {_R}"), "lrr", sections))
    if len(item["cases"]) > 1:
        cases = [
            [f"through layer {case['layers']}", *(figure(case[key]) for key in ("R_se", "R_total", "weight"))]
            for case in item["cases"]
        ]
        blocks.append(Grid(("Case", "R_se", f"R_total, {_R}", "Weight"), "lrrr", cases))
    if item["sections"]:
        blocks.append(f"R_upper = {item['R_upper']:.3f}, R_lower = {item['R_lower']:.3f}, error {item['error']:.1%}")
    blocks.append(f"R_total = {item['R_total']:.2f} {_R}")
    if item["corrections"]:
        terms = [[term["kind"], figure(term["delta_U"], ".4f"), term["working"]] for term in item["corrections"]]
        blocks += [f"U = {item['U']:.4f} {_U}", Grid(("Correction", f"ΔU, {_U}", "From"), "lrl", terms)]
    blocks.append(_result("U_c" if item["corrections"] else "U", item["U_c"]))
    return Calculation(f"Construction {item['name']}: ISO 6946, heat flow {item['flow']}", blocks)


def _result(symbol: str, u: float) -> str:
    return f"{symbol} = {_final(u)} {_U}  ({u:.4f} before rounding)"


def _tapered_roof(item: Working) -> Calculation:
    rows = [
        [
            part["shape"],
            figure(part["area"], "g"),
            " / ".join(
                figure(part[key], ".4g", 1e3) for key in ("least", "middle", "greatest") if part[key] is not None
            ),
            figure(part["U"], ".4f"),
        ]
        for part in item["parts"]
    ]
    blocks: list[Grid | str] = [
        f"Base {item['base']}: R_0 = {item['R_0']:.3f} {_R}. Tapered layer: λ = {item['conductivity']:g} W/(m·K)",
        Grid(("Part", "Area, m²", "Thickness, mm", f"U, {_U}"), "lrrr", rows),
        _result("U", item["U"]),
    ]
    if item["U_c"] != item["U"]:
        blocks.append(_result("With the corrections of the base, U_c", item["U_c"]))
    return Calculation(f"Tapered roof {item['name']}: ISO 6946, heat flow {item['flow']}", blocks)


_QUANTITIES = {
    "area": ("A", "m²", "floor area"),
    "perimeter": ("P", "m", "exposed perimeter"),
    "B": ("B", "m", "characteristic dimension"),
    "soil": ("λ", "W/(m·K)", "of the ground"),
    "depth": ("z", "m", "depth below ground"),
    "heated": ("", "", "heated share"),
    "R_f": ("R_f", _R, "resistance of the floor"),
    "d_f": ("d_f", "m", "equivalent thickness of the floor"),
    "d_g": ("d_g", "m", "equivalent thickness of the ground's cover"),
    "R_w": ("R_w", _R, "resistance of the wall below ground"),
    "d_w": ("d_w", "m", "equivalent thickness of that wall"),
    "U_0": ("U_0", _U, "without edge insulation"),
    "d_extra": ("d′", "m", "extra thickness from the best edge insulation"),
    "psi_edge": ("ψ_ed", "W/(m·K)", "of that edge insulation"),
    "U_bf": ("U_bf", _U, "floor below ground"),
    "U_bw": ("U_bw", _U, "wall below ground"),
    "U_g": ("U_g", _U, "through the ground"),
    "U_f": ("U_f", _U, "floor over the unheated space"),
    "U_w": ("U_w", _U, "wall above ground"),
    "ventilation": ("V", "m³/s", "air through the crawl space"),
    "U_x": ("U_x", _U, "through that wall and by outside air"),
    "H_iu": ("H_iu", _H, "from the heated space, air included"),
    "H_ue": ("H_ue", _H, "to outside, air included"),
    "b": ("b", "", "share of the temperature difference up to the unheated space"),
    "H_U": ("H_U", _H, "transmission through the unheated space"),
    "H_ground": ("", _H, "through the floor and walls below ground"),
    "H_unheated": ("", _H, "of the whole basement, unheated"),
    "psi": ("ψ", "W/(m·K)", "junction of wall and floor"),
    "H_g": ("H_g", _H, "steady coefficient"),
    "delta": ("δ", "m", "periodic penetration depth"),
    "H_pi": ("H_pi", _H, "internal periodic coefficient"),
    "H_pe": ("H_pe", _H, "external periodic coefficient"),
    "alpha": ("α", "months", "lead on the inside temperature"),
    "beta": ("β", "months", "lag behind the outside temperature"),
    "peak_heat_flow": ("Φ_max", "W", "greatest monthly heat flow, at a steady inside temperature"),
    "season_heat_flow": ("Φ", "W", "mean heat flow of the heating season"),
}


def _quantities(item: Working, omit: Iterable[str] = ()) -> Grid:
    rows = [
        [symbol, figure(item[key], ".4g" if abs(item[key]) < 1000 else ".0f"), unit, meaning]
        for key, (symbol, unit, meaning) in _QUANTITIES.items()
        if item.get(key) is not None and key not in omit
    ]
    return Grid(("", "Value", "Unit", "Meaning"), "lrll", rows)


def _floor(item: Working) -> Calculation:
    blocks: list[Grid | str] = [_quantities(item, omit=() if "peak_heat_flow" in item else ("alpha", "beta"))]
    if flows := item.get("monthly_heat_flows"):
        blocks.append(Grid(("", *MONTHS), "l" + "r" * 12, [["Φ, W", *(figure(flow, ".0f") for flow in flows)]]))
    if item["U"] is not None:
        blocks.append(_result("Over floor and walls, U" if item.get("heated") else "U", item["U"]))
    kind = {1: "heated basement", 0: "unheated basement", None: item["type"]}.get(item.get("heated"))
    return Calculation(f"Floor {item['name']}: ISO 13370, {kind or 'partly heated basement'}", blocks)


def _envelope(item: Working) -> Calculation:
    units = {"area": (_U, "m²"), "line": ("W/(m·K)", "m"), "point": (_H, "×")}
    rows = [
        [
            term["name"] or term["kind"],
            *(figure(term["value"], ".4g"), units[term["kind"]][0]),
            *(figure(term["quantity"], "g"), units[term["kind"]][1]),
            figure(term["H"]),
        ]
        for term in item["items"]
    ]
    grid = Grid(("Item", "U, ψ or χ", "", "Amount", "", f"H, {_H}"), "lrlrlr", rows)
    title = f"Envelope {item['name']}: ISO 13789, {item['dimensions'].replace('_', ' ')} dimensions"
    return Calculation(title, [grid, f"H_D = {item['H_D']:.2f} {_H}"])


def _unheated_space(item: Working) -> Calculation:
    blocks: list[Grid | str] = [_quantities(item)]
    if item["temperature"] is not None:
        air = f"{item['inside']:g} °C inside and {item['outside']:g} °C outside"
        blocks.append(f"At {air}, the space is at {item['temperature']:.1f} °C.")
    return Calculation(f"Unheated space {item['name']}: ISO 13789", blocks)


def _surface_humidity(item: Working) -> Calculation:
    forms = {"outside": ".1f", "inside": ".1f", "humidity": ".0%", "saturation_pressure": ".0f", "pressure": ".0f"}
    forms |= {"dew_point": ".1f", "min_surface_temperature": ".1f", "f_rsi_min": ".3f"}
    rows = [[MONTHS[m["month"] - 1], *(figure(m[key], form) for key, form in forms.items())] for m in item["months"]]
    header = ("", "θ_e, °C", "θ_i, °C", "φ_i", "p_sat, Pa", "p_i, Pa", "Dew point", "θ_si,min", "f_Rsi,min")
    result = f"f_Rsi,min = {item['f_rsi_min']:.3f}, in {MONTHS[item['critical_month'] - 1]}"
    title = f"Surface humidity {item['name']}: ISO 13788, critical at {item['surface_humidity']:.0%}"
    return Calculation(title, [Grid(header, "l" + "r" * 8, rows), result])


def _glaser(item: Working) -> Calculation:
    layers = [
        [str(number), layer["name"], figure(layer["R"]), figure(layer["sd"], ".4g") or "tight"]
        for number, layer in enumerate(item["layers"], 1)
    ]
    blocks: list[Grid | str] = [Grid(("", "Layer", f"R, {_R}", "s_d, m"), "rlrr", layers)]
    forms = {"temperature": ".1f", "saturation_pressure": ".0f", "pressure": ".0f"}
    profile = [[p["place"], *(figure(p[key], form) for key, form in forms.items())] for p in item["profile"]["planes"]]
    month = MONTHS[item["profile"]["month"] - 1]
    blocks.append(Grid((f"In {month}, at", "θ, °C", "p_sat, Pa", "p, Pa"), "lrrr", profile))
    if item["condenses"]:
        months = [
            [MONTHS[m["month"] - 1], figure(m["rate"], ".2f", 1e3), figure(m["stored"], ".2f", 1e3)]
            for m in item["months"]
        ]
        planes = [[plane["place"], figure(plane["peak"], ".2f", 1e3)] for plane in item["planes"]]
        blocks.append(Grid(("", "Rate, g/m² a month", "Held, g/m²"), "lrr", months))
        blocks.append(Grid(("Condenses at", "Peak, g/m²"), "lr", planes))
    return Calculation(f"Interstitial condensation {item['name']}: ISO 13788, in {item['construction']}", blocks)


_KINDS: dict[str, Callable[[Working], Calculation]] = {
    "constructions": _construction,
    "tapered_roofs": _tapered_roof,
    "floors": _floor,
    "envelopes": _envelope,
    "unheated_spaces": _unheated_space,
    "surface_humidity": _surface_humidity,
    "glaser": _glaser,
}


def calculation(kind: str, item: Working) -> Calculation:
    """The working of one item, from its ``to_dict()``. ``kind`` is its table in the file, such as "constructions"."""
    shown = _KINDS[kind](item)
    closing = [f"Note: {note}" for note in item.get("notes", ())]
    if check := item.get("check"):
        closing.append(f"{'Passed' if check['passed'] else 'FAILED'}: {check['message']}")
    return Calculation(shown.title, [*shown.blocks, *closing])


def calculations(results: Mapping[str, Mapping[str, Working]]) -> list[Calculation]:
    """The working of every item in ``UValues.results``."""
    return [calculation(kind, item) for kind, items in results.items() for item in items.values()]
