"""The details that the benchmarks solve."""

from pathlib import Path

import shapely

import coldbridge as cb
from coldbridge.catalog import annex_c

CAST_BRACKET = Path(__file__).parents[2] / "shared" / "practice" / "solids" / "bracket.toml"
CONCRETE, WOOL, STEEL = cb.Material("concrete", 2.3), cb.Material("wool", 0.035), cb.Material("steel", 50)
SOIL = cb.Material("soil", 2.0)
INSIDE, OUTSIDE = cb.Environment("inside", "internal", 20), cb.Environment("outside", "external", -10)


def case(name: str) -> cb.Detail:
    """A case of Annex C by its number, or the connector."""
    cases = {"2": annex_c.roof, "3": annex_c.corner, "4": annex_c.iron_bar}
    return cases[name]().detail if name in cases else connector()


def _wall() -> list[tuple]:
    """A square metre of insulated concrete, with y outwards."""
    return [
        (INSIDE, cb.Box((0, -0.1, 0), (1, 0, 1))),
        (OUTSIDE, cb.Box((0, 0.4, 0), (1, 0.6, 1))),
        (CONCRETE, cb.Box((0, 0, 0), (1, 0.2, 1))),
        (WOOL, cb.Box((0, 0.2, 0), (1, 0.4, 1))),
    ]


def bracket() -> cb.Detail:
    """A steel angle of 2 mm, 100 mm high, screwed to the concrete and reaching through the insulation."""
    foot, web = cb.Box((0.5, 0.2, 0.45), (0.56, 0.202, 0.55)), cb.Box((0.5, 0.2, 0.45), (0.502, 0.45, 0.55))
    return cb.Detail([*_wall(), (STEEL, foot), (STEEL, web)])


def pin() -> cb.Detail:
    """A round steel pin of 6 mm."""
    return cb.Detail([*_wall(), (STEEL, cb.Cylinder((0.5, 0.14, 0.5), (0.5, 0.4, 0.5), 0.003))])


def slanted_bar() -> cb.Detail:
    """A steel bar of 12 mm at an angle to every axis, so that no grid fits."""
    return cb.Detail([*_wall(), (STEEL, cb.Cylinder((0.4, 0.1, 0.4), (0.55, 0.45, 0.6), 0.006))])


def connector() -> cb.Detail:
    """One bay of a balcony connector: two tension bars, a diagonal shear bar and a compression pad."""
    room = cb.Environment("inside", "internal", 20, resistance=0.13)
    air = cb.Environment("outside", "external", 0, resistance=0.04)
    stainless = cb.Material("stainless steel", 15)
    regions = [
        (air, cb.Box((0, 0.36, -1.2), (0.3, 1.7, 1.4))),
        (room, cb.Box((0, -1.5, -1.2), (0.3, 0, 1.4))),
        (CONCRETE, cb.Box((0, 0, -1.2), (0.3, 0.2, 1.4))),
        (WOOL, cb.Box((0, 0.2, -1.2), (0.3, 0.36, 1.4))),
        (CONCRETE, cb.Box((0, -1.5, 0), (0.3, 1.5, 0.2))),
        (cb.Material("foam", 0.031), cb.Box((0, 0.2, 0), (0.3, 0.32, 0.2))),
        (cb.Material("pad", 0.8), cb.Box((0.13, 0.2, 0.02), (0.17, 0.32, 0.06))),
        *((stainless, cb.Cylinder((x, -0.4, 0.16), (x, 0.9, 0.16), 0.006)) for x in (0.075, 0.225)),
        (stainless, cb.Cylinder((0.15, 0.17, 0.07), (0.15, 0.35, 0.15), 0.004)),
    ]
    return cb.Detail(regions, symmetry=[{"x": 0}, {"x": 0.3}])


def cast_bracket() -> cb.Detail:
    """A STEP bracket with a boss and holes, in six square metres of wall. It lies beside the clone."""
    return cb.read(CAST_BRACKET)


def ground_corner() -> cb.Detail:
    """A quarter of a house of 8 m × 8 m on an insulated slab, with 20 m of soil beside and below it."""
    return cb.Detail(
        [
            (OUTSIDE, cb.Box((-20.4, -20.4, 0), (4, 4, 1.5))),
            (SOIL, cb.Box((-20.4, -20.4, -20), (4, 4, 0))),
            (WOOL, cb.Box((-0.4, -0.4, -0.6), (4, 4, 1.5))),
            (CONCRETE, cb.Box((-0.25, -0.25, -0.8), (4, 4, 1.5))),
            (SOIL, cb.Box((0, 0, -0.8), (4, 4, -0.1))),
            (WOOL, cb.Box((0, 0, -0.1), (4, 4, 0))),
            (INSIDE, cb.Box((0, 0, 0.2), (4, 4, 1.5))),
        ],
        symmetry=[{"x": 4}, {"y": 4}],
    )


def bestest(inside: float = 100, outside: float = 100) -> cb.Detail:
    """A quarter of the slab of IEA BESTEST GC30b, or with other surface coefficients that of GC60b or GC65b."""
    room = cb.Environment("inside", "internal", 30, resistance=1 / inside)
    air = cb.Environment("outside", "external", 10, resistance=1 / outside)
    far = 21.24
    bottom = cb.Surface(air, [(0, 0, -15), (far, 0, -15), (far, far, -15), (0, far, -15)], resistance=0)
    regions = [
        (air, cb.Box((0, 0, 0), (far, far, 1))),
        (None, cb.Box((0, 0, 0), (6.24, 6.24, 1))),
        (room, cb.Box((0, 0, 0), (6, 6, 1))),
        (cb.Material("soil", 1.9), cb.Box((0, 0, -15), (far, far, 0))),
    ]
    return cb.Detail(regions, surfaces=[bottom], symmetry=[{"x": 0}, {"y": 0}])


def studs(count: int) -> cb.Detail:
    """A 2D wall with ``count`` steel studs, no two alike, of three regions each."""
    width = 0.4 * count
    regions = [
        (INSIDE, shapely.box(0, -0.1, width, 0)),
        (OUTSIDE, shapely.box(0, 0.2, width, 0.3)),
        (cb.Material("board", 0.25), shapely.box(0, 0, width, 0.2)),
        (WOOL, shapely.box(0, 0.0125, width, 0.1875)),
    ]
    for index in range(count):
        x, top = 0.4 * index + 0.17, 0.1 + 0.08 * (index * 0.618 % 1)
        parts = [(x, 0.0125, x + 0.002, top), (x, 0.0125, x + 0.05, 0.0145), (x, top - 0.002, x + 0.05, top)]
        regions += [(STEEL, shapely.box(*part)) for part in parts]
    return cb.Detail(regions)
