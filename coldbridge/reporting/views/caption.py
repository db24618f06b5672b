"""The numbers that stand beside a picture of a result, in PyVista and in Gmsh."""

from collections.abc import Mapping
from typing import Any

from coldbridge.analysis.bounded import Bounded
from coldbridge.constructions.dimensions import SYSTEMS


def _bounded(number: Mapping[str, float | None]) -> str:
    value, lower, upper = (number[key] for key in ("value", "lower", "upper"))
    if value is None:
        return "infinite"
    return f"{value:.4g}, not bounded" if lower is None or upper is None else str(Bounded(value, lower, upper))


def figures(result: Mapping[str, Any]) -> list[tuple[str, str]]:
    """The name and the text of each main value of ``Result.to_dict()`` that exists."""
    key, symbol, unit = ("psi", "ψ", "W/(m·K)") if result["dimension"] == 2 else ("chi", "χ", "W/K")
    numbers = [(f"{symbol} {system.replace('_', ' ')}, {unit}", result[key][system]) for system in SYSTEMS]
    numbers.append(("U_f, W/(m²K)", result["frame"] and result["frame"]["U_f"]))
    numbers.append((f"L{result['dimension']}D, {unit}", result["L"]))
    rows = [(name, _bounded(number)) for name, number in numbers if number is not None]
    return rows if result["f_rsi"] is None else [*rows, ("f_Rsi", f"{result['f_rsi']:.3f}")]


def verdict(result: Mapping[str, Any]) -> str:
    """Whether the checks have passed, or which have not."""
    failed = [name for name, check in result["checks"].items() if not check["passed"]]
    return f"FAILED: {', '.join(failed)}" if failed else "All checks passed"
