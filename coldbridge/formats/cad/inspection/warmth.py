"""The guess of which spaces round a detail are rooms, and which are outside."""

from collections.abc import Sequence
from itertools import product

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge.formats.cad.inspection.bays import Areas
from coldbridge.formats.cad.inspection.cuts import SIDES, line_along
from coldbridge.formats.cad.inspection.words import INSULATING
from coldbridge.formats.cad.planar import united
from coldbridge.geometry.detail.shapes import Polygons


def with_airs(
    spaces: list[Polygons],
    areas: Areas,
    words: Sequence[tuple[str | None, Sequence[float]]],
    solid: Polygons,
    window: Floats,
) -> list[tuple[str, Polygons]]:
    """Texts say most. Then insulation tends to lie outside and plaster inside. Then outside is left or below.

    A flank that is well insulated has another air on either side, and one that is not has the same.
    """
    middle, size = shapely.get_coordinates(solid.centroid)[0], np.ptp(window, axis=0)
    warmth = np.array([0.1 * float((shapely.get_coordinates(s.centroid)[0] - middle) / size @ [2, 1]) for s in spaces])
    for index, space in enumerate(spaces):
        warmth[index] += sum(10 if kind == "inside" else -10 for kind, at in words if shapely.intersects_xy(space, *at))
    insulation = united([area for kind, area in areas if kind in INSULATING])
    finish = united([area for kind, area in areas if kind in ("plaster", "plasterboard", "screed")])
    cavity, flanks, cut = united([area for kind, area in areas if kind == "cavity"]), [], {}
    heavy, clad = united([area for kind, area in areas if kind in (None, "concrete", "brick", "aerated_concrete")]), []
    for side in SIDES:
        line = line_along(window, side, window[side[1], side[0]] + (1 - 2 * side[1]) * 1e-3)
        beside = [index for index, space in enumerate(spaces) if space.intersects(line)]
        for area, weight in ((insulation, 1.0), (finish, -0.5)):
            if len(beside) == 2 and (layer := area.intersection(line)).length:
                first, second = (layer.centroid.distance(spaces[index].intersection(line)) for index in beside)
                warmth[beside] += weight * (first - second) / (first + second) * np.array([1, -1])
        if len(beside) == 2:
            cut[side] = beside
            layer, core = insulation.intersection(line), heavy.intersection(line)
            if layer.length > 0.075 and core.length > 0.1 and not core.envelope.covers(layer):
                clad.append(beside)
            flanks.append((beside, insulation.intersection(line).length + cavity.intersection(line).length / 4))
    if not 1 < len(spaces) < 9:
        return [("inside" if own > 0 else "outside", space) for own, space in zip(warmth, spaces, strict=True)]
    best = max((thickness for _, thickness in flanks), default=0.0)

    def merit(signs: tuple[int, ...]) -> float:
        parted = sum(
            thickness / best - 0.15 for (one, other), thickness in flanks if best and signs[one] != signs[other]
        )
        # Of three flanks, two are likely to be the wall that runs through.
        through = sum(
            1 if (side[0], 1 - side[1]) in cut else -1
            for side, (one, other) in cut.items()
            if signs[one] != signs[other]
        )
        # Nobody lays thick insulation on a slab between two rooms, though a parapet may well be wrapped in it.
        wasted = sum(signs[one] == signs[other] == 1 for one, other in clad)
        return float(warmth @ signs + 1.5 * parted + 0.15 * through * (len(cut) == 3) - 2 * wasted)

    signs = max((own for own in product((1, -1), repeat=len(spaces)) if len(set(own)) > 1), key=merit)
    return [("inside" if sign > 0 else "outside", space) for sign, space in zip(signs, spaces, strict=True)]
