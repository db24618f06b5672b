"""Seeded random constructions, and arguments for every junction."""

import random
from collections.abc import Callable
from typing import Any

import coldbridge as cb
from coldbridge.elements import AirLayer, MixedLayer

PLASTER, BRICK, CONCRETE = cb.Material("plaster", 0.4), cb.Material("brick", 0.77), cb.Material("concrete", 2.3)
EPS, WOOD, STEEL = cb.Material("eps", 0.036), cb.Material("wood", 0.13), cb.Material("steel", 50)
WALL = cb.Construction([(PLASTER, 0.015), (BRICK, 0.25), (EPS, 0.15)])
SLAB = cb.Construction([(CONCRETE, 0.2)])
WALLS = ("outside", "core", "inside", "light", "solid", "ventilated", "both")


class Dice(random.Random):
    def mm(self, low: float, high: float) -> float:
        """A length in metres, in whole millimetres."""
        return self.randint(round(low), round(high)) / 1000

    def maybe(self, **arguments: Any) -> dict[str, Any]:
        return arguments if self.random() < 0.6 else {}

    def layer(self, kind: str, low: float, high: float) -> tuple[cb.Material, float]:
        ranges = {"insulation": (0.02, 0.05), "masonry": (0.2, 2.5), "finish": (0.2, 1.0), "board": (0.1, 0.3)}
        conductivity = round(self.uniform(*ranges[kind]), 3)
        return cb.Material(f"{kind} {conductivity}", conductivity), self.mm(low, high)

    def finish(self) -> list[Any]:
        return [self.layer("finish", 3, 25) for _ in range(self.choice((0, 1, 1, 2)))]

    def wall(self, kind: str) -> cb.Construction:
        leaf, insulation = self.layer("masonry", 100, 450), self.layer("insulation", 40, 300)
        framed = self.choice((insulation, MixedLayer(insulation[1], [(insulation[0], 0.57), (WOOD, 0.03)])))
        layers = {
            "outside": [leaf, insulation],
            "core": [leaf, insulation, *[AirLayer(0.04)] * self.randint(0, 1), self.layer("masonry", 80, 120)],
            "inside": [insulation, leaf],
            "light": [self.layer("board", 10, 20), framed, self.layer("board", 10, 20)],
            "solid": [leaf],
            "ventilated": [leaf, insulation, AirLayer(0.03, openings=2000), self.layer("board", 10, 20)],
            "both": [self.layer("insulation", 20, 60), leaf, insulation],
        }[kind]
        return cb.Construction([*self.finish(), *layers, *self.finish()])

    def roof(self) -> cb.Construction:
        deck, insulation = self.layer("masonry", 120, 300), self.layer("insulation", 60, 400)
        board, vent = self.layer("board", 10, 25), AirLayer(0.04, openings=2000)
        layers = self.choice(([deck, insulation], [insulation, deck], [board, insulation], [board, insulation, vent]))
        return cb.Construction([*self.finish(), *layers, *self.finish()], flow="up")

    def floor(self) -> cb.Construction:
        deck, screed, board = self.layer("masonry", 100, 300), self.layer("finish", 40, 70), self.layer("board", 18, 25)
        insulation = self.layer("insulation", 20, 250)
        layers = self.choice(([deck], [deck, insulation], [screed, insulation, deck], [board, insulation, deck, board]))
        return cb.Construction([*self.finish(), *layers], flow="down")


def _window(dice: Dice, wall: cb.Construction) -> dict[str, Any]:
    thickness, depth = drawn(wall), dice.mm(40, 58)
    position = dice.choice((0, thickness - depth, dice.mm(0, 1000 * (thickness - depth))))
    lined = dice.maybe(overlap=dice.mm(5, 40), reveal=EPS) if 0 < position < thickness - depth - 1e-4 else {}
    sizes = {"frame_u": dice.uniform(0.6, 3), "frame_width": dice.mm(60, 200), "frame_depth": depth}
    return sizes | dice.maybe(position=position, **lined)


def drawn(wall: cb.Construction) -> float:
    """The thickness up to a ventilated air layer."""
    ventilated = [index for index, layer in enumerate(wall.layers) if getattr(layer, "openings", 0)]
    return sum(layer.thickness for layer in wall.layers[: min(ventilated, default=None)])


def _footing(dice: Dice, _: cb.Construction) -> dict[str, Any]:
    soil = cb.Material("soil", dice.choice((1.5, 2.0, 3.5)))
    ground = cb.Ground(soil, floor_width=dice.mm(4000, 12000), option=dice.choice("AB"))
    course = dice.maybe(thermal_break=(cb.Material("foam glass", 0.05), dice.mm(50, 250)))
    return {"floor": dice.floor(), "foundation": CONCRETE, **course, **dice.maybe(ground=ground)}


def _slab(dice: Dice, wall: cb.Construction) -> dict[str, Any]:
    edge = dice.maybe(
        edge_insulation=(EPS, dice.mm(30, 200)),
        edge_position=dice.choice(("outside", "inside", "under-floor")),
        **dice.maybe(edge_extent=dice.mm(700, 1500)),
    )
    heights = dice.maybe(floor_height=dice.choice((0, dice.mm(10, 800)))) | {"foundation_depth": dice.mm(700, 1500)}
    return _footing(dice, wall) | edge | heights


def _member(dice: Dice, _: cb.Construction) -> dict[str, Any]:
    made = dice.choice(({"material": WOOD}, {"material": STEEL, "sheet_thickness": dice.mm(1, 3)}))
    return {"spacing": dice.mm(300, 1200), "width": dice.mm(35, 120), **made}


def _corner(dice: Dice, _: cb.Construction) -> dict[str, Any]:
    return dice.maybe(other_wall=dice.wall(dice.choice(WALLS))) | dice.maybe(angle=dice.randint(45, 160))


def _embedded(dice: Dice, wall: cb.Construction) -> dict[str, Any]:
    return dice.maybe(embedment=dice.choice((0, drawn(wall), dice.mm(0, 1000 * drawn(wall)))))


ARGUMENTS: dict[str, Callable[[Dice, cb.Construction], dict[str, Any]]] = {
    "outer_corner": _corner,
    "inner_corner": _corner,
    "intermediate_floor": lambda d, w: {"slab": d.floor(), **(_embedded(d, w) or d.maybe(edge_insulation=(EPS, 0.04)))},
    "partition": lambda d, w: {"partition": d.wall(d.choice(("solid", "light"))), **_embedded(d, w)},
    "pillar": lambda d, w: {
        "material": d.choice((CONCRETE, STEEL, WOOD)),
        "width": d.mm(50, 600),
        **d.maybe(depth=d.mm(200, 900), **d.maybe(position=d.mm(-190, 50))),
    },
    "balcony": lambda d, w: {
        "slab": d.floor(),
        "projection": d.mm(300, 3000),
        **d.maybe(thermal_break=(cb.Material("connector", 0.1), d.mm(60, 120)), **d.maybe(break_position=d.mm(0, 200))),
    },
    "flat_roof": lambda d, w: {"roof": d.roof(), **d.maybe(overhang=d.mm(50, 1200))},
    "parapet": lambda d, w: {
        "roof": d.roof(),
        "height": d.mm(150, 1200),
        **d.maybe(insulation=(EPS, d.mm(20, 200))),
        **d.maybe(thermal_break=(cb.Material("foam glass", 0.05), d.mm(50, 150))),
    },
    "eaves": lambda d, w: {"roof": d.roof(), "pitch": d.randint(0, 70), **d.maybe(wall_plate=(WOOD, d.mm(50, 250)))},
    "window_jamb": _window,
    "window_sill": lambda d, w: _window(d, w) | d.maybe(sill=(cb.Material("aluminium", 160), d.mm(1, 3))),
    "window_lintel": lambda d, w: _window(d, w) | d.maybe(lintel=(CONCRETE, d.mm(100, 400))),
    "slab_on_ground": _slab,
    "basement": lambda d, w: (
        _footing(d, w) | {"depth": d.mm(600, 4000), "footing_height": d.choice((0, d.mm(50, 600)))}
    ),
    "suspended_floor": lambda d, w: _footing(d, w) | {"void_height": d.mm(150, 1200)},
    "stud": lambda d, w: _member(d, w) | {"wall": cb.Construction([*d.finish(), d.layer("insulation", 40, 300)])},
    "rafter": lambda d, w: _member(d, w) | {"roof": d.roof()},
    "roof_corner": lambda d, w: {"roof": d.roof()},
    "ground_corner": _slab,
    "fastener": lambda d, w: {
        "material": STEEL,
        "diameter": d.mm(3, 12),
        "embedment": d.mm(0, 70),
        **d.maybe(spacing=d.mm(200, 800)),
    },
    "facade_bracket": lambda d, w: {
        "material": d.choice((STEEL, cb.Material("aluminium", 160))),
        "sheet_thickness": d.mm(2, 5),
        "height": d.mm(40, 160),
        "projection": d.mm(30, 80),
        **d.maybe(pad=(cb.Material("pad", 0.09), d.mm(3, 10))),
        **d.maybe(spacing=d.mm(400, 1000)),
    },
    "balcony_connector": lambda d, w: {
        "slab": cb.Construction([*d.finish(), (CONCRETE, d.mm(180, 280))]),
        "projection": d.mm(800, 2500),
        "tension_diameter": d.mm(8, 14),
        **d.maybe(thermal_break=(EPS, d.mm(60, 120))),
        **d.maybe(tension_count=d.randint(4, 12)),
        **d.maybe(shear_spacing=d.mm(150, 300), shear_angle=45),
        **d.maybe(compression_diameter=d.mm(10, 16)),
    },
    "steel_beam": lambda d, w: {
        "material": STEEL,
        "height": d.mm(100, 400),
        "width": d.mm(60, 200),
        "projection": d.mm(100, 1500),
        **d.maybe(thermal_break=(cb.Material("plate", 0.3), d.mm(10, 30))),
    },
}


def sample(name: str, seed: int) -> dict[str, Any]:
    """Arguments for a junction. Successive seeds go through the kinds of wall."""
    dice = Dice(f"{name} {seed}")
    wall = dice.wall(WALLS[seed % len(WALLS)])
    return ({} if name == "rafter" else {"wall": wall}) | ARGUMENTS[name](dice, wall)
