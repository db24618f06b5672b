"""The working of closed-form calculations as headings, tables and lines of text, for any medium to set.

Words are messages, and numbers, symbols and units are `Figures`. A plain string is the user's own.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from coldbridge._base.messages import Figures, Joined, Message
from coldbridge.constructions.climate import MONTHS
from coldbridge.reporting.cells import Grid, figure
from coldbridge.reporting.schedule import SYSTEM_NAMES, envelope_blocks
from coldbridge.standards.iso6946 import round_u

__all__ = ["Calculation", "Grid", "Working", "calculation", "calculations", "figure"]

Working = Mapping[str, Any]
_U, _R, _H = "W/(m²K)", "m²K/W", "W/K"
_FLOWS = {
    "horizontal": Message("working.horizontal"),
    "up": Message("working.upwards"),
    "down": Message("working.downwards"),
}
_SHAPES = {
    "rectangle": Message("working.rectangle"),
    "thickest-at-apex": Message("working.thickest_at_apex"),
    "thinnest-at-apex": Message("working.thinnest_at_apex"),
    "triangle": Message("working.triangle"),
}
_FLOORS = {"slab": Message("working.slab"), "suspended": Message("working.suspended")}
_BASEMENTS = {1: Message("working.heated_basement"), 0: Message("working.unheated_basement")}


@dataclass(frozen=True)
class Calculation:
    """One item: its title, and its tables and lines in order. All of it is text, and holds users' names."""

    title: str
    blocks: Sequence[Grid | str]


def _ours(*texts: str) -> list[str]:
    """Headings or cells that hold no name of the user's: what is no message is a symbol or a unit."""
    return [text if isinstance(text, Message) else Figures(text) for text in texts]


def _final(u: float) -> str:
    return Figures(f"{round_u(u):#.2g}".rstrip(".") if u < 99 else f"{round_u(u):.0f}")


def _air(layer: Working) -> str:
    """Every input that the resistance of an air layer depends on."""
    codes = {
        "width": "working.air_width",
        "pitch": "working.air_pitch",
        "temperature": "working.air_temperature",
        "temperature_difference": "working.air_difference",
    }
    parts = [Message("working.air_openings", openings=layer["openings"])] if layer.get("openings") else []
    if pair := layer.get("emissivities"):
        parts.append(Message("working.air_emissivities", first=pair[0], second=pair[1]))
    return Joined([*parts, *(Message(code, value=layer[key]) for key, code in codes.items() if key in layer)], ", ")


def _construction(item: Working) -> Calculation:
    rows = [["", Message("working.inner_surface"), "", "", figure(item["R_si"]), ""]]
    for number, layer in enumerate(item["layers"], 1):
        remark = _air(layer) if layer["kind"] == "air" else layer.get("source", "")
        size = figure(layer["thickness"] or None, "g", 1e3)
        resistance = figure(layer["R"]) or Message("working.left_out")
        rows.append([str(number), layer["name"], size, figure(layer["conductivity"], ".4g"), resistance, remark])
        for part in layer.get("parts", ()):
            name = Joined(["  ", figure(part["fraction"], ".1%"), " ", part["name"]], "")
            rows.append(
                ["", name, "", figure(part["conductivity"], ".4g"), Figures(f"({part['R']:.3f})"), part["source"]]
            )
    rows.append(["", Message("working.outer_surface"), "", "", figure(item["cases"][-1]["R_se"]), ""])
    blocks: list[Grid | str] = [
        Grid(
            _ours("", Message("working.layer"), "d, mm", "λ, W/(m·K)", f"R, {_R}", Message("working.remark")),
            "rlrrrl",
            rows,
        )
    ]
    if item["sections"]:
        sections = [[s["name"], figure(s["fraction"], ".1%"), figure(s["R_total"])] for s in item["sections"]]
        blocks.append(
            Grid(_ours(Message("working.section"), Message("working.share"), f"R_total, {_R}"), "lrr", sections)
        )
    if len(item["cases"]) > 1:
        cases = [
            [
                Message("working.through_layer", number=case["layers"]),
                *(figure(case[key]) for key in ("R_se", "R_total", "weight")),
            ]
            for case in item["cases"]
        ]
        blocks.append(
            Grid(_ours(Message("working.case"), "R_se", f"R_total, {_R}", Message("working.weight")), "lrrr", cases)
        )
    if item["sections"]:
        blocks.append(
            Message("working.limits", upper=item["R_upper"], lower=item["R_lower"], percent=100 * item["error"])
        )
    blocks.append(Figures(f"R_total = {item['R_total']:.2f} {_R}"))
    if item["corrections"]:
        terms = [[term["kind"], figure(term["delta_U"], ".4f"), term["working"]] for term in item["corrections"]]
        blocks += [
            Figures(f"U = {item['U']:.4f} {_U}"),
            Grid(_ours(Message("working.correction"), f"ΔU, {_U}", Message("working.from")), "lrl", terms),
        ]
    blocks.append(_result("working.u_c" if item["corrections"] else "working.u", item["U_c"]))
    return Calculation(Message("working.construction", name=item["name"], flow=_FLOWS[item["flow"]]), blocks)


def _result(code: str, u: float) -> str:
    return Message(code, rounded=_final(u), u=u)


def _tapered_roof(item: Working) -> Calculation:
    rows = [
        [
            _SHAPES[part["shape"]],
            figure(part["area"], "g"),
            Joined((figure(part[key], ".4g", 1e3) for key in ("least", "middle", "greatest")), " / "),
            figure(part["U"], ".4f"),
        ]
        for part in item["parts"]
    ]
    blocks: list[Grid | str] = [
        Message("working.taper_base", base=item["base"], resistance=item["R_0"], conductivity=item["conductivity"]),
        Grid(
            _ours(Message("working.part"), Message("working.area_heading"), Message("working.thickness"), f"U, {_U}"),
            "lrrr",
            rows,
        ),
        _result("working.u", item["U"]),
    ]
    if item["U_c"] != item["U"]:
        blocks.append(_result("working.u_c_tapered", item["U_c"]))
    return Calculation(Message("working.tapered_roof", name=item["name"], flow=_FLOWS[item["flow"]]), blocks)


_QUANTITIES = {
    "area": ("A", "m²", Message("working.meaning_area")),
    "perimeter": ("P", "m", Message("working.meaning_perimeter")),
    "B": ("B", "m", Message("working.meaning_b_dimension")),
    "soil": ("λ", "W/(m·K)", Message("working.meaning_soil")),
    "depth": ("z", "m", Message("working.meaning_depth")),
    "heated": ("", "", Message("working.meaning_heated")),
    "R_f": ("R_f", _R, Message("working.meaning_r_f")),
    "d_f": ("d_f", "m", Message("working.meaning_d_f")),
    "d_g": ("d_g", "m", Message("working.meaning_d_g")),
    "R_w": ("R_w", _R, Message("working.meaning_r_w")),
    "d_w": ("d_w", "m", Message("working.meaning_d_w")),
    "U_0": ("U_0", _U, Message("working.meaning_u_0")),
    "d_extra": ("d′", "m", Message("working.meaning_d_extra")),
    "psi_edge": ("ψ_ed", "W/(m·K)", Message("working.meaning_psi_edge")),
    "U_bf": ("U_bf", _U, Message("working.meaning_u_bf")),
    "U_bw": ("U_bw", _U, Message("working.meaning_u_bw")),
    "U_g": ("U_g", _U, Message("working.meaning_u_g")),
    "U_f": ("U_f", _U, Message("working.meaning_u_f")),
    "U_w": ("U_w", _U, Message("working.meaning_u_w")),
    "ventilation": ("V", "m³/s", Message("working.meaning_ventilation")),
    "U_x": ("U_x", _U, Message("working.meaning_u_x")),
    "H_iu": ("H_iu", _H, Message("working.meaning_h_iu")),
    "H_ue": ("H_ue", _H, Message("working.meaning_h_ue")),
    "b": ("b", "", Message("working.meaning_b")),
    "H_U": ("H_U", _H, Message("working.meaning_h_u")),
    "H_ground": ("", _H, Message("working.meaning_h_ground")),
    "H_unheated": ("", _H, Message("working.meaning_h_unheated")),
    "psi": ("ψ", "W/(m·K)", Message("working.meaning_psi")),
    "H_g": ("H_g", _H, Message("working.meaning_h_g")),
    "delta": ("δ", "m", Message("working.meaning_delta")),
    "H_pi": ("H_pi", _H, Message("working.meaning_h_pi")),
    "H_pe": ("H_pe", _H, Message("working.meaning_h_pe")),
    "alpha": ("α", Message("working.months"), Message("working.meaning_alpha")),
    "beta": ("β", Message("working.months"), Message("working.meaning_beta")),
    "peak_heat_flow": ("Φ_max", "W", Message("working.meaning_peak_heat_flow")),
    "season_heat_flow": ("Φ", "W", Message("working.meaning_season_heat_flow")),
}


def _quantities(item: Working, omit: Iterable[str] = ()) -> Grid:
    rows = [
        _ours(symbol, figure(item[key], ".4g" if abs(item[key]) < 1000 else ".0f"), unit, meaning)
        for key, (symbol, unit, meaning) in _QUANTITIES.items()
        if item.get(key) is not None and key not in omit
    ]
    return Grid(_ours("", Message("working.value"), Message("working.unit"), Message("working.meaning")), "lrll", rows)


def _floor(item: Working) -> Calculation:
    blocks: list[Grid | str] = [_quantities(item, omit=() if "peak_heat_flow" in item else ("alpha", "beta"))]
    if flows := item.get("monthly_heat_flows"):
        blocks.append(
            Grid(_ours("", *MONTHS), "l" + "r" * 12, [[Figures("Φ, W"), *(figure(flow, ".0f") for flow in flows)]])
        )
    if item["U"] is not None:
        blocks.append(_result("working.u_basement" if item.get("heated") else "working.u", item["U"]))
    heated = item.get("heated")
    kind = (
        _FLOORS[item["type"]] if heated is None else _BASEMENTS.get(heated, Message("working.partly_heated_basement"))
    )
    return Calculation(Message("working.floor", name=item["name"], kind=kind), blocks)


def _envelope(item: Working) -> Calculation:
    title = Message("working.envelope", name=item["name"], system=SYSTEM_NAMES[item["dimensions"]])
    return Calculation(title, list(envelope_blocks(item)))


def _unheated_space(item: Working) -> Calculation:
    blocks: list[Grid | str] = [_quantities(item)]
    if item["temperature"] is not None:
        blocks.append(
            Message(
                "working.space_temperature",
                inside=item["inside"],
                outside=item["outside"],
                temperature=item["temperature"],
            )
        )
    return Calculation(Message("working.unheated_space", name=item["name"]), blocks)


def _surface_humidity(item: Working) -> Calculation:
    forms = {"outside": ".1f", "inside": ".1f", "humidity": ".0%", "saturation_pressure": ".0f", "pressure": ".0f"}
    forms |= {"dew_point": ".1f", "min_surface_temperature": ".1f", "f_rsi_min": ".3f"}
    rows = [[MONTHS[m["month"] - 1], *(figure(m[key], form) for key, form in forms.items())] for m in item["months"]]
    header = _ours(
        "", "θ_e, °C", "θ_i, °C", "φ_i", "p_sat, Pa", "p_i, Pa", Message("working.dew_point"), "θ_si,min", "f_Rsi,min"
    )
    result = Message("working.least_f_rsi", f_rsi_min=item["f_rsi_min"], month=MONTHS[item["critical_month"] - 1])
    title = Message("working.surface_humidity", name=item["name"], percent=100 * item["surface_humidity"])
    return Calculation(title, [Grid(header, "l" + "r" * 8, rows), result])


def _glaser(item: Working) -> Calculation:
    layers = [
        [str(number), layer["name"], figure(layer["R"]), figure(layer["sd"], ".4g") or Message("working.tight")]
        for number, layer in enumerate(item["layers"], 1)
    ]
    blocks: list[Grid | str] = [Grid(_ours("", Message("working.layer"), f"R, {_R}", "s_d, m"), "rlrr", layers)]
    forms = {"temperature": ".1f", "saturation_pressure": ".0f", "pressure": ".0f"}
    profile = [[p["place"], *(figure(p[key], form) for key, form in forms.items())] for p in item["profile"]["planes"]]
    month = MONTHS[item["profile"]["month"] - 1]
    blocks.append(
        Grid(_ours(Message("working.place_in_month", month=month), "θ, °C", "p_sat, Pa", "p, Pa"), "lrrr", profile)
    )
    if item["condenses"]:
        months = [
            [MONTHS[m["month"] - 1], figure(m["rate"], ".2f", 1e3), figure(m["stored"], ".2f", 1e3)]
            for m in item["months"]
        ]
        planes = [[plane["place"], figure(plane["peak"], ".2f", 1e3)] for plane in item["planes"]]
        blocks.append(Grid(_ours("", Message("working.rate"), Message("working.held")), "lrr", months))
        blocks.append(Grid(_ours(Message("working.condenses_at"), Message("working.peak")), "lr", planes))
    return Calculation(Message("working.condensation", name=item["name"], construction=item["construction"]), blocks)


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
    closing = [Message("working.note", note=note) for note in item.get("notes", ())]
    closing += [Message("schedule.warning", warning=warning) for warning in item.get("warnings", ())]
    if check := item.get("check"):
        closing.append(Message("working.passed" if check["passed"] else "working.failed", message=check["message"]))
    return Calculation(shown.title, [*shown.blocks, *closing])


def calculations(results: Mapping[str, Mapping[str, Working]]) -> list[Calculation]:
    """The working of every item in ``UValues.results``."""
    return [calculation(kind, item) for kind, items in results.items() for item in items.values()]
