"""A window maker's drawing: thin-walled parts, hatched on layers whose names say nothing."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge.formats.cad.content import Mark
from coldbridge.formats.cad.drawings.loops import clusters
from coldbridge.formats.cad.inspection.details import box_of
from coldbridge.formats.cad.inspection.inventory import Item
from coldbridge.formats.cad.inspection.words import FITTINGS, GASKETS, INSULATING
from coldbridge.formats.cad.planar import grown, parts_of, thickness_of, united
from coldbridge.geometry.detail.shapes import Polygons

_JOINERY = ("aluminium", "steel", "stainless_steel", "pvc", "polyamide", "glass", *GASKETS, *FITTINGS, *INSULATING)
# All in metres. They allow for a drawing at 2:1.
_LARGEST, _WALL, _TOUCH = 0.7, 0.005, 3e-4


def hatched_walls(marks: Sequence[Mark], kinds: dict[str, str | None]) -> list[Mark]:
    """The hatches among marks, if they are the thin walls of profiles and some have no name. Otherwise none."""
    marks = [mark for mark in marks if kinds[mark.tag.name] != "ignore"]
    areas = [mark for mark in marks if mark.shape.area]
    nameless = [mark.shape for mark in areas if not kinds[mark.tag.name]]
    if len(nameless) < 3 or any(kinds[mark.tag.name] not in (None, *_JOINERY) for mark in marks):
        return []
    small = np.ptp(box_of([mark.shape for mark in areas]), axis=0).min() < _LARGEST / 2
    slender = sum(shape.area for shape in nameless if thickness_of(shape) < min(_WALL, shape.length / 50))
    chambered = any(part.interiors for part in parts_of(united(grown(np.array(nameless), _TOUCH)), 2))
    return areas if small and chambered and slender > 0.7 * sum(shapely.area(nameless)) else []


def largest_of(walls: Sequence[Mark]) -> Floats | None:
    """The box round the largest profile, if several stand side by side, as the two jambs of a window do."""
    shapes = np.array([mark.shape for mark in walls], dtype=object)
    groups = sorted(clusters(list(shapes), 0.008), key=lambda group: -round(shapely.area(shapes[group]).sum(), 6))
    if len(groups) < 2 or shapely.area(shapes[groups[1]]).sum() < 0.3 * shapely.area(shapes[groups[0]]).sum():
        return None
    return np.asarray(np.round(box_of(shapes[groups[0]]) + np.array([[-0.004], [0.004]]), 3))


def enlargement(walls: Sequence[Mark], sheet: Sequence[Mark]) -> float:
    """How many times as large the blocks of a detail are as they mostly are on its sheet."""

    def sizes_of(marks: Sequence[Mark]) -> dict[str, Counter[float]]:
        sizes: dict[str, Counter[float]] = defaultdict(Counter)
        for mark in marks:
            if mark.tag.block and mark.shape.area:
                sizes[mark.tag.block[-1]][float(f"{mark.shape.area:.2g}")] += 1
        return sizes

    def usual(sizes: Counter[float]) -> float:
        return max(size for size, count in sizes.items() if 2 * count > max(sizes.values()))

    everywhere = sizes_of(sheet)
    ratios = [usual(sizes) / usual(everywhere[block]) for block, sizes in sizes_of(walls).items()]
    return float(round(2 * np.sqrt(np.median(ratios))) / 2) if ratios and np.median(ratios) > 2 else 1.0


def name_parts(items: Sequence[Item], walls: Sequence[Mark]) -> None:
    """Give each nameless layer, or each hatch pattern of one, the kind that its place in the profile suggests."""
    nameless = [item for item in items if not item.kind and item.shapes]
    for item in nameless:
        area = united(item.shapes)
        twins = (o for o in items if o.kind in _JOINERY and united(o.shapes).intersection(area).area > 0.7 * area.area)
        item.kind = next((other.kind for other in twins), None)
    filled = united([mark.shape for mark in walls if "SOLID" in map(str.upper, mark.tag.hatch)])
    nameless = [item for item in nameless if not item.kind]
    # Makers blacken the metal, and hatch the bars between its shells.
    shells = [item for item in nameless if united(item.shapes).intersection(filled).area > 0.7 * item.size]
    metal = parts_of(
        united([s for item in items if item in shells or item.kind == "aluminium" for s in item.shapes]), 2
    )
    bars = [item for item in nameless if item not in shells and _bridging(item.shapes, metal) > 0.6 * item.size]
    for item in bars:
        item.kind = "polyamide"
    for item in shells if bars or any(item.kind == "polyamide" for item in items) else []:
        item.kind = "aluminium"


def is_outline(marks: Sequence[Mark], walls: Sequence[Mark]) -> bool:
    """Whether the lines of a layer only go round hatched parts."""
    own = [mark.shape for mark in marks]
    along = grown(united([mark.shape for mark in walls]), _TOUCH)
    return bool(shapely.length(shapely.difference(own, along)).sum() <= 0.2 * shapely.length(own).sum())


def _bridging(shapes: Sequence[Polygons], metal: Sequence[Polygons]) -> float:
    """The area of the shapes that join two pieces of metal."""
    return sum(shape.area for shape in shapes if sum(shape.dwithin(piece, _TOUCH) for piece in metal) > 1)
