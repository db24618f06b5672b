"""What was subtracted, as the terminal shows it: a diagram of the measuring line, with the sum under it."""

from collections.abc import Iterator, Sequence

import numpy as np

from coldbridge.constructions.dimensions import SYSTEMS, System
from coldbridge.reporting.measuring import Data, Element, elements_of, in_order, is_weighted, leading
from coldbridge.reporting.working import Grid

SYSTEM_NAMES = tuple(system.replace("_", " ") for system in SYSTEMS)
_ORIGINS = {
    "given": "given",
    "bay": "bay",
    "part_of_bay": "part of a bay",
    "taper": "taper, mean",
    "alone": "solved alone",
    "section": "2D section",
    "iso13370": "ISO 13370",
    "second_model": "second model",
}
Row = tuple[str, ...]


def place(point: Sequence[float], decimals: int = 4) -> str:
    """Coordinates in brackets."""
    return "(" + ", ".join(f"{round(c, decimals) + 0.0:.10g}" for c in point) + ")"


def chain(result: Data, symbol: str) -> Iterator[Grid]:
    """The terms of the leading ψ in their order along the boundary, or those of χ as a list."""
    elements = [element for element in elements_of(result) if element.weight is not None]
    if not elements:
        return
    if symbol == "ψ":
        heading, rows = "Subtracted: U × length", list(_diagram(in_order(elements)))
    else:
        heading, rows = "Subtracted: U × area, ψ × length", [row for each in elements for row in _rows(each, "")]
    yield Grid((heading, *SYSTEM_NAMES), "lrrr", [*rows, *_sum(result, elements, symbol)])


def _diagram(elements: Sequence[Element]) -> Iterator[Row]:
    """A node stands where the inner faces of two elements meet, and a broken line where a length is left out."""

    def node(mark: str, point: Sequence[float]) -> Row:
        return f"{mark} {place(point, 3)}", "", "", ""

    for index, element in enumerate(elements):
        start, end = element.span.tolist()
        if not index or place(start, 3) != place(elements[index - 1].span[1].tolist(), 3):
            yield node("┬", start)
        gaps = [(np.allclose(gap[0], start), float(np.linalg.norm(gap[1] - gap[0]))) for gap in element.gaps()]
        left_out = [(first, ("┊ floor or partition", f"{size:.4g} m left out", "", "")) for first, size in gaps]
        yield from (row for first, row in left_out if first)
        yield from _rows(element, "│ ")
        yield from (row for first, row in left_out if not first)
        goes_on = index + 1 < len(elements) and place(end, 3) == place(elements[index + 1].span[0].tolist(), 3)
        yield node("┼" if goes_on else "┴", end)


def _rows(element: Element, mark: str) -> Iterator[Row]:
    term = element.term
    what = term["kind"].replace("_", " ") + (f" ({_ORIGINS[term['origin']]})" if term["origin"] in _ORIGINS else "")
    remarks = [] if element.lines else [f"at {place(term['at'])}"]
    remarks += [] if element.weight == 1 else [f"to {term['between'][1]}"]
    weight = "" if element.weight == 1 else f"× {element.weight:.3f} "
    losses = ("" if (loss := element.loss(s)) is None else f"{weight}= {loss:z.4f}" for s in SYSTEMS)
    yield f"{mark}{element.name} {what}", *(_product(term, system) for system in SYSTEMS)
    yield f"{mark}   {', '.join(remarks)}", *losses


def _product(term: Data, system: System) -> str:
    sizes, unit = (term["length"], "m") if term["length"] else (term["area"], "m²")
    factor = term["psi"][system] and term["psi"][system]["value"] if term["psi"] else term["U"]
    return "unknown" if factor is None or sizes[system] is None else f"{factor:.4f} × {sizes[system]:.4g} {unit}"


def _sum(result: Data, elements: Sequence[Element], symbol: str) -> Iterator[Row]:
    coupling, bridge = leading(result)
    if coupling is None or not any(bridge.values()):
        return
    effective, bay = "effective " * is_weighted(result), result["repeats"]
    totals = {s: bridge[s] and sum(element.loss(s) or 0.0 for element in elements) for s in SYSTEMS}
    rows = {
        "Sum": totals,
        f"{effective}L{result['dimension']}D" + (f" / {bay['width']:g} m" if bay else ""): {
            s: bridge[s] and coupling for s in SYSTEMS
        },
        f"{effective}{symbol} = L − sum": {s: bridge[s] and bridge[s]["value"] for s in SYSTEMS},
    }
    for name, values in rows.items():
        yield name, *("" if values[s] is None else f"{values[s]:z.4f}" for s in SYSTEMS)
