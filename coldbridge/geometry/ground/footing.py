"""The parts of a 2D model on the ground that clause 12.4 names, and the second model of its option B."""

from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge._base.messages import Message
from coldbridge.constructions.materials import Material
from coldbridge.geometry.detail.detail import Detail, Region
from coldbridge.geometry.envelope.areas import UnclearError
from coldbridge.geometry.envelope.bays import bays
from coldbridge.geometry.envelope.cuts import Crossed, Cut, layers_along
from coldbridge.geometry.envelope.profile import Layers, plane_of
from coldbridge.geometry.ground.footprint import Footprint
from coldbridge.geometry.meshing.surface_mesh import ANGLE, NEAR
from coldbridge.geometry.model.boundaries import Boundary
from coldbridge.geometry.model.model import Model, model_of

THICKEST_LAYER = 0.6
"""A mineral layer that is thicker than this, in m, may well be soil."""


@dataclass(frozen=True, eq=False)
class Storey:
    """The stretch of the wall beside one room: from its floor to its ceiling, and between their middles."""

    room: str
    clear: tuple[float, float]
    overall: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Footing:
    """A wall on its floor, in the model's coordinates.

    Attributes:
        wall: The cut through the wall or the door, at the top. None where a door is left out.
        deck: The cut through a suspended floor, and ``foot`` that through the soil under the building.
        floors: The cuts through the floors above the lowest.
        inner: The wall's inner face, ``outer`` its outer face, ``end`` the floor's inner end, ``far`` the soil's outer.
        floor: The height of the floor's top, ``level`` that of the ground outside.
        base: The height of the solid ground's top under the building: the floor, or the bottom of a crawl space.
        above_base: What that top sees, and ``above_ground`` what the ground outside sees.
        room: What the floor's top sees.
        layers: All-over layers from ``base`` down to the soil.
    """

    model: Model
    footprint: Footprint
    wall: Cut | None
    deck: Cut | None
    foot: Cut
    floors: list[Cut]
    storeys: list[Storey]
    inner: float
    outer: float
    end: float
    far: float
    floor: float
    level: float
    base: float
    above_base: Boundary
    above_ground: Boundary
    room: Boundary
    layers: Layers

    @property
    def top(self) -> float:
        """The height at which the drawing ends."""
        return float(self.model.mesh.points[:, 1].max())

    @property
    def datum(self) -> float:
        """The height from which the wall's external length counts."""
        if self.footprint.ground.external_datum == "ground":
            return min(self.floor, self.level)
        return self.floor - sum(thickness for _, thickness in (self.deck.layers if self.deck else self.layers))

    @property
    def sunken(self) -> bool:
        """Whether the floor lies below the ground outside."""
        return self.level - self.floor > NEAR

    @property
    def open_floor(self) -> float:
        """The width over which the room's air touches the floor."""
        surface_mesh = self.model.surface_mesh
        on_floor = (np.abs(surface_mesh.corners[..., 1] - self.floor) < NEAR).all(axis=1) & (
            self.model.kinds == "internal"
        )
        return float(surface_mesh.sizes[on_floor].sum())

    def wall_layers(self, low: float, high: float) -> tuple[Layers, float]:
        """The layers that most of the wall has between two heights, from the inside out, and their share of it."""
        heights = np.unique(np.clip([low, high, *plane_of(self.model).points[:, 1]], low, high))
        outwards, shares = np.array([np.sign(self.far - self.end), 0.0]), defaultdict[Layers, float](float)
        for bottom, top in pairwise(heights.tolist()):
            layers = _down_to_soil(
                self.model,
                self.footprint,
                np.array([self.end, (bottom + top) / 2]),
                outwards,
                abs(self.end - self.inner),
            )
            shares[layers] += (top - bottom) / (high - low)
        return max(shares.items(), key=lambda item: item[1])


def footing_of(model: Model, footprint: Footprint, cuts: list[Cut]) -> Footing:
    """Find the wall, the floor and the storeys. Raises `UnclearError` if the model is more than a wall on a floor."""
    wall, (x, y) = footprint.walls[0], model.origin
    end, far = footprint.floor_ends[0] - x, wall.outer - wall.sign * footprint.reach - x
    at_end = sorted((c for c in cuts if np.abs(c.ends[:, 0] - end).max() < 10 * NEAR), key=lambda c: c.middle[1])
    at_far = [cut for cut in cuts if np.abs(cut.ends[:, 0] - far).max() < 10 * NEAR]
    walls = [cut for cut in cuts if sorted(cut.ranks) == [0, 2] and cut.inward[1] < -np.cos(ANGLE)]
    decks = [cut for cut in at_end if sorted(cut.ranks) == [1, 2]]
    floors = [cut for cut in at_end if cut.ranks == (2, 2)]
    for cut in (cut for cut in cuts if not walls and sorted(cut.ranks) == [1, 2] and cut.inward[1] < -np.cos(ANGLE)):
        raise UnclearError(Message("ground.wall_to_unheated", at=model.place(cut.middle)))
    if len(walls) > 1 or not (walls or wall.threshold) or len(decks) > 1 or not at_end or not at_far:
        raise UnclearError(Message("ground.not_one_wall"))
    for cut in cuts:
        if cut.separates and cut not in [*walls, *decks, *floors]:
            raise UnclearError(Message("ground.further_flank", at=model.place(cut.middle)))
    base, above_base = _top(at_end[0])
    above_ground = _top(at_far[0])[1]
    on_soil = above_base is not None and above_base.environment.kind == "internal" and base > footprint.floor - y - NEAR
    if above_base is None or above_ground is None or on_soil == bool(decks):
        raise UnclearError(Message("ground.floating_floor", at=model.place(np.array([end, base]))))
    floor, top = footprint.floor - y, float(walls[0].middle[1]) if walls else footprint.floor - y
    spans = [(floor, floor), *(tuple(np.sort(cut.ends[:, 1]).tolist()) for cut in floors), (top, top)]
    rooms = [_top(cut)[1] or above_base for cut in [*(decks or at_end[:1]), *floors]]
    storeys = [
        Storey(room.environment.name, (below[1], above[0]), (sum(below) / 2, sum(above) / 2))
        for room, (below, above) in zip(rooms, pairwise(spans), strict=True)
    ]
    clear = at_end[0].clear.middle if at_end[0].clear and at_end[0].rhythm else 10 * NEAR
    layers = _down_to_soil(model, footprint, np.array([end - wall.sign * clear, base]), np.array([0.0, -1.0]))
    return Footing(
        model=model,
        footprint=footprint,
        wall=walls[0] if walls else None,
        deck=decks[0] if decks else None,
        foot=at_end[0],
        floors=floors,
        storeys=storeys,
        inner=wall.inner - x,
        outer=wall.outer - x,
        end=end,
        far=far,
        floor=floor,
        level=footprint.ground.level - y,
        base=base,
        above_base=above_base,
        above_ground=above_ground,
        room=rooms[0],
        layers=layers,
    )


def _top(cut: Cut) -> tuple[float, Boundary | None]:
    """The height of an upright cut's top, and what the face there sees."""
    end = int(np.argmax(cut.ends[:, 1]))
    return float(cut.ends[end, 1]), cut.faces[end]


def _down_to_soil(model: Model, footprint: Footprint, start: Floats, direction: Floats, beyond: float = 0.0) -> Layers:
    """The layers of the first unbroken solid on a ray that reaches ``beyond`` a distance, less the soil at its end."""
    runs: list[list[Crossed]] = []
    for layer in layers_along(model, start, direction):
        runs[-1].append(layer) if runs and layer[1] - runs[-1][-1][2] < NEAR else runs.append([layer])
    found = next((run for run in runs if run[-1][2] > beyond + NEAR), [])
    x, y = model.origin + start + direction * (found[-1][2] if found else 0.0)
    wall = footprint.walls[0]
    reaches_edge = y < footprint.bottom + 10 * NEAR or wall.sign * (wall.outer - x) > footprint.reach - 10 * NEAR
    while reaches_edge and found and _is_soil(*found[-1], footprint.ground.soil):
        found.pop()
    return tuple((material, round(leave - enter, 9)) for material, enter, leave in found)


def _is_soil(material: Material, enter: float, leave: float, soil: Material) -> bool:
    """Whether a stretch of a ray is soil. Concrete can have the very same conductivity, but is not as thick."""
    return material == soil or (material.conductivity == soil.conductivity and leave - enter > THICKEST_LAYER)


def second_model(footing: Footing) -> Model:
    """The floor and the soil without the wall, where all that the wall touched is adiabatic (12.4.3)."""
    inner, outer, end, far, level = footing.inner, footing.outer, footing.end, footing.far, footing.level
    ground, layers = footing.footprint.ground, footing.layers
    heights = footing.floor - np.cumsum([0.0, *(thickness for _, thickness in layers)])
    underside = float(heights[-1])
    if ground.keep_foundation and layers:
        underside = float(heights[1 + np.argmax([material.conductivity * d for material, d in layers])])
        if not footing.sunken:
            return _without_wall(footing, underside)
    bottom = footing.footprint.bottom - footing.model.origin[1]
    regions = [
        Region(ground.soil, shapely.box(far, bottom, outer, level)),
        Region(ground.soil, shapely.box(outer, bottom, end, underside)),
        *(
            Region(material, shapely.box(inner, low, end, high))
            for (material, _), (high, low) in zip(layers, pairwise(heights), strict=True)
        ),
    ]
    if footing.foot.rhythm:
        # The members of the floor go on up to the wall.
        members, _ = bays(footing.model, footing.foot.rhythm, 0.0, abs(end - inner), as_solved=True)
        regions += [
            replace(each, shape=shapely.transform(each.shape, lambda p: p - footing.model.origin)) for each in members
        ]
    outside = [(far, level), (outer, level), *([(outer, underside)] if underside - level > NEAR else [])]
    floor = [(inner, footing.floor), (end, footing.floor)]
    return model_of(Detail(regions, surfaces=[footing.above_base.along(floor), footing.above_ground.along(outside)]))


def _without_wall(footing: Footing, underside: float) -> Model:
    """The model itself, less all that stands above the floor, above the ground, or in the wall's place."""
    model, layout = footing.model, plane_of(footing.model)
    top = footing.top + 1
    erased = [
        shapely.box(footing.inner, footing.floor, footing.end, top),
        shapely.box(footing.outer, underside, footing.inner, top),
        shapely.box(footing.far, max(footing.level, underside), footing.outer, top),
    ]
    solids = zip(model.face_material, layout.polygons, strict=True)
    regions = [Region(model.materials[material], polygon) for material, polygon in solids]
    faces = zip(model.edge_boundary, layout.points[layout.edges], strict=True)
    surfaces = [boundary.along(line.tolist()) for index, line in faces if (boundary := model.boundaries[index])]
    return model_of(Detail([*regions, *(Region(None, box) for box in erased)], surfaces=surfaces))
