"""An inventory as tables for the terminal, and as JSON."""

from collections import defaultdict
from typing import Any

from coldbridge.formats.cad.inspection.inventory import Inventory, Item
from coldbridge.formats.cad.inspection.starter import fill_name
from coldbridge.formats.cad.units import millimetres
from coldbridge.formats.detail.preview import Preview
from coldbridge.plugin.cli.printing import error_as_data
from coldbridge.reporting.figures.inventory import numbered
from coldbridge.reporting.working import Grid


def _guess(found: Inventory, item: Item) -> str:
    return next((fill_name(own) for own in found.fills + found.faces if own.name == item.name), "")


def blocks_of(found: Inventory) -> list[Grid | str]:
    """The lines and tables to print."""
    unit, size = found.unit, "area" if found.dimension == 2 else "volume"
    source = "a guess" if found.unit_guessed else "as given" if found.request.unit else "from the file"
    blocks: list[Grid | str] = [f'{found.dimension}D, in the unit "{unit.name}" ({source}), {unit.span(*found.bounds)}']

    def extent(item: Item) -> str:
        return (
            ""
            if item.low is None or item.high is None
            else f"{unit.place(item.low)} to {unit.place(item.high)}".replace(f" {unit.shown}", "")
        )

    rows = [
        (
            label,
            item.name,
            millimetres(item.size, found.dimension) if item.size else "",
            extent(item),
            _guess(found, item),
            ", ".join(item.remarks),
        )
        for label, item in numbered(found).items()
    ]
    blocks.append(Grid(("", found.part, size, f"extents, {unit.shown}", "guess", "holds"), "llrlll", rows))
    if len(found.details) > 1:
        blocks.append(
            f"The sheet holds {len(found.details)} details. --detail picks another than number {found.chosen + 1}."
        )
        blocks += [f"  detail {number}: {unit.span(*box)}" for number, box in enumerate(found.details, 1)]
    return blocks + [f"Note: {note}" for note in found.notes]


def as_dict(found: Inventory) -> dict[str, Any]:
    """The inventory in SI units."""

    def entry(item: Item) -> dict[str, Any]:
        return {
            "name": item.name,
            "area" if found.dimension == 2 else "volume": item.size,
            "extents": None if item.low is None or item.high is None else [item.low.tolist(), item.high.tolist()],
            "guess": _guess(found, item) or None,
            "loose_ends": [end.tolist() for end in item.loose],
        }

    return {
        "format": 1,
        "dimension": found.dimension,
        "unit": found.unit.name,
        "unit_is_guess": found.unit_guessed,
        "extents": found.bounds.tolist(),
        "parts": [entry(item) for item in found.items],
        "faces": [entry(face) for face in found.faces],
        "details": [box.tolist() for box in found.details],
        "notes": found.notes,
    }


def _areas(found: Preview) -> dict[str, float]:
    """The area of each material of a 2D model."""
    layout, areas = found.model.layout if found.model else None, defaultdict[str, float](float)
    for fill, polygon in zip(layout.fills, layout.polygons, strict=True) if layout else []:
        areas[fill.name] += polygon.area
    return areas


def preview_blocks(found: Preview) -> list[Grid | str]:
    """The lines and tables to print for a detail file."""
    rows = [(name, millimetres(area, 2)) for name, area in _areas(found).items()]
    blocks: list[Grid | str] = [Grid(("material", "area"), "lr", rows)] if rows else []
    blocks += [f"Note: {note}" for note in found.notes]
    return blocks + ([f"It cannot be solved: {found.fault}"] if found.fault else [])


def preview_dict(found: Preview) -> dict[str, Any]:
    """The same in SI units."""
    parts = [{"name": name, "area": area} for name, area in _areas(found).items()]
    return {"format": 1, "parts": parts, "error": found.fault and error_as_data(found.fault), "notes": found.notes}
