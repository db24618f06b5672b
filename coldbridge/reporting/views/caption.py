"""The numbers that stand beside a picture of a result, in PyVista and in Gmsh."""

from collections.abc import Mapping
from typing import Any

from coldbridge.analysis.bounded import Bounded, briefly
from coldbridge.constructions.dimensions import SYSTEMS
from coldbridge.reporting.measuring import is_weighted, leading


def _bounded(number: Mapping[str, float | None], symbol: str) -> str:
    value, lower, upper = (number[key] for key in ("value", "lower", "upper"))
    if value is None:
        return "infinite"
    if lower is None or upper is None:
        return f"{value:.4g}, not bounded"
    return briefly(Bounded(value, lower, upper), symbol) if symbol else str(Bounded(value, lower, upper))


def figures(result: Mapping[str, Any]) -> list[tuple[str, str]]:
    """The name and the text of each main value of ``Result.to_dict()`` that exists. Older files lack some keys."""
    bay, opening, ground = (result.get(key) or {} for key in ("repeats", "opening", "ground"))
    unit, word = "W/(m·K)" if result["dimension"] == 2 else "W/K", "effective " * is_weighted(result)
    symbol, per = ("ψ", "W/(m·K)") if result["dimension"] == 2 or bay else ("χ", "W/K")
    bridge = leading(result)[1]
    numbers = [(f"{word}{symbol} {system.replace('_', ' ')}, {per}", bridge[system], symbol) for system in SYSTEMS]
    numbers.insert(0 if symbol == "ψ" else 3, ("U, W/(m²K)", None if result["frame"] else result.get("U"), ""))
    numbers += [
        (f"ψ external by option A, {per}", (ground.get("psi_by_option_a") or {}).get("external"), symbol),
        ("U_f, W/(m²K)", result["frame"] and result["frame"]["U_f"], ""),
        (f"{word}L{result['dimension']}D, {unit}", (result["effective"] if word else result)["L"], ""),
        ("L3D for each metre, W/(m·K)", bay.get("L"), ""),
        ("λ_eq of the break, W/(m·K)", (bay.get("thermal_break") or {}).get("conductivity"), ""),
        (f"L of the opening, {unit}", opening.get("L"), ""),
    ]
    rows = [(name, _bounded(number, rounded_as)) for name, number, rounded_as in numbers if number is not None]
    if result["f_rsi"] is not None:
        unfit = any(message["code"] == "check.low_resistance" for message in result.get("messages", ()))
        rows.append(("f_Rsi", f"{result['f_rsi']:.3f}" + ", not valid for the limit" * unfit))
    return rows if opening.get("f_rsi") is None else [*rows, ("f_Rsi of the opening", f"{opening['f_rsi']:.3f}")]


def verdict(result: Mapping[str, Any]) -> str:
    """Whether the checks have passed, or which have not."""
    failed = [name for name, check in result["checks"].items() if not check["passed"]]
    return f"FAILED: {', '.join(failed)}" if failed else "All checks passed"
