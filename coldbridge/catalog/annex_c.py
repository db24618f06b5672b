"""The four test cases of ISO 10211:2017, Annex C, with the standard's values and tolerances."""

from collections.abc import Mapping
from dataclasses import dataclass

import shapely

from coldbridge.constructions.materials import Material
from coldbridge.geometry.detail.detail import Detail, Region
from coldbridge.geometry.detail.fills import Environment, Fill
from coldbridge.geometry.detail.shapes import Box


@dataclass(frozen=True)
class Case:
    """A detail, and for dotted paths into its JSON result the reference value and the tolerance."""

    detail: Detail
    expected: Mapping[str, tuple[float, float]]


def _box(fill: Fill, *millimetres: float) -> Region:
    at = [value / 1000 for value in millimetres]
    return Region(fill, shapely.box(*at) if len(at) == 4 else Box(tuple(at[:3]), tuple(at[3:])))


def _airs(inside: float, r_si: float, r_se: float) -> tuple[Environment, Environment]:
    return (
        Environment("inside", "internal", inside, resistance=r_si),
        Environment("outside", "external", 0, resistance=r_se),
    )


def column() -> Case:
    """Case 1: half a square column with fixed surface temperatures."""
    inside, outside = _airs(20, 0, 0)
    rows = [
        (9.7, 13.4, 14.7, 15.1),
        (5.3, 8.6, 10.3, 10.8),
        (3.2, 5.6, 7.0, 7.5),
        (2.0, 3.6, 4.7, 5.0),
        (1.3, 2.3, 3.0, 3.2),
        (0.7, 1.4, 1.8, 1.9),
        (0.3, 0.6, 0.8, 0.9),
    ]
    grid = {f"r{i}c{j}": ((j / 4, 2 - i / 4), t) for i, row in enumerate(rows, 1) for j, t in enumerate(row, 1)}
    regions = [
        _box(outside, -100, -100, 1000, 2000),
        _box(inside, 0, 2000, 1000, 2100),
        _box(Material("column", 1), 0, 0, 1000, 2000),
    ]
    probes = {name: point for name, (point, _) in grid.items()}
    detail = Detail(regions, name="Case 1", symmetry=[{"x": 1}], probes=probes)
    return Case(detail, {f"probes.{name}": (temperature, 0.1) for name, (_, temperature) in grid.items()})


def roof() -> Case:
    """Case 2: a roof with an aluminium profile."""
    inside, outside = _airs(20, 0.11, 0.06)
    aluminium = Material("aluminium", 230)
    regions = [
        _box(inside, 0, -10, 500, 0),
        _box(outside, 0, 47.5, 500, 60),
        _box(Material("insulation", 0.029), 0, 0, 500, 41.5),
        _box(Material("concrete", 1.15), 0, 41.5, 500, 47.5),
        _box(Material("wood", 0.12), 0, 36.5, 15, 41.5),
        _box(aluminium, 0, 0, 500, 1.5),
        _box(aluminium, 0, 0, 1.5, 36.5),
        _box(aluminium, 0, 35, 15, 36.5),
    ]
    points = {
        "A": (0, 47.5, 7.1),
        "B": (500, 47.5, 0.8),
        "C": (0, 41.5, 7.9),
        "D": (15, 41.5, 6.3),
        "E": (500, 41.5, 0.8),
        "F": (0, 36.5, 16.4),
        "G": (15, 36.5, 16.3),
        "H": (0, 0, 16.8),
        "I": (500, 0, 18.3),
    }
    probes = {name: (x / 1000, y / 1000) for name, (x, y, _) in points.items()}
    expected = {f"probes.{name}": (temperature, 0.1) for name, (*_, temperature) in points.items()}
    detail = Detail(regions, name="Case 2", symmetry=[{"x": 0}, {"x": 0.5}], probes=probes)
    return Case(detail, {**expected, "environments.inside.heat_flow": (9.5, 0.1)})


def corner() -> Case:
    """Case 3: a corner of two rooms, with a balcony."""
    outside = Environment("outside", "external", 0, resistance=0.05)
    regions = [
        _box(outside, -100, -700, 0, 1300, 1300, 2150),
        _box(Material("outer leaf", 1), 0, 0, 0, 1300, 1300, 2150),
        _box(Material("insulation", 0.04), 100, 100, 0, 1300, 1300, 2150),
        _box(Material("inner leaf", 0.7), 150, 150, 0, 1300, 1300, 2150),
        _box(Environment("alpha", "internal", 20, resistance=0.2), 300, 300, 0, 1300, 1300, 1000),
        _box(Environment("beta", "internal", 15, resistance=0.2), 300, 300, 1200, 1300, 1300, 2150),
        _box(Material("screed", 1), 300, 300, 1150, 1300, 1300, 1200),
        _box(Material("slab", 2.5), 150, -600, 1000, 1300, 1300, 1150),
    ]
    flows = {
        "coupling.alpha.outside.value": 1.781,
        "coupling.beta.outside.value": 1.624,
        "coupling.alpha.beta.value": 2.094,
        "environments.alpha.heat_flow": 46.09,
        "environments.beta.heat_flow": 13.89,
        "environments.outside.heat_flow": -59.98,
    }
    expected = {path: (value, abs(value) / 100) for path, value in flows.items()}
    expected.update({"environments.alpha.min_temperature": (11.32, 0.1)})
    expected.update({"environments.beta.min_temperature": (11.11, 0.1)})
    return Case(Detail(regions, name="Case 3"), expected)


def iron_bar() -> Case:
    """Case 4: an iron bar through insulation."""
    inside, outside = _airs(1, 0.1, 0.1)
    regions = [
        _box(outside, 0, -100, 0, 1000, 0, 1000),
        _box(inside, 0, 200, 0, 1000, 700, 1000),
        _box(Material("insulation", 0.1), 0, 0, 0, 1000, 200, 1000),
        _box(Material("iron", 50), 450, 0, 475, 550, 600, 525),
    ]
    expected = {"environments.inside.heat_flow": (0.54, 0.0054), "environments.outside.max_temperature": (0.805, 0.005)}
    return Case(Detail(regions, name="Case 4"), expected)


CASES = (column, roof, corner, iron_bar)
