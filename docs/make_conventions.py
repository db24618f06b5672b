"""Draw the pictures of docs/iso10211.md: ``python docs/make_conventions.py [NAME ...]``. Sizes here are in mm."""

import io
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from matplotlib.figure import Figure
from PIL import Image

import coldbridge as cb
from coldbridge.reporting.figures.fields import scene_for
from coldbridge.reporting.figures.measured import measuring_line
from coldbridge.reporting.languages import language_of

DOCS = Path(__file__).parent
INSIDE, OUTSIDE = cb.Environment("inside", "internal", 20), cb.Environment("outside", "external", 0)
BLOCK, EPS, CONCRETE = cb.Material("block", 0.57), cb.Material("EPS", 0.036), cb.Material("concrete", 2.3)
WOOD, WOOL, BOARD = cb.Material("wood", 0.13), cb.Material("wool", 0.038), cb.Material("board", 0.25)
FRAME, PANEL, SCREED = cb.Material("frame", 0.12), cb.Material("panel", 0.035), cb.Material("screed", 1.4)
WALL, SLAB = cb.Construction([(BLOCK, 0.2), (EPS, 0.15)]), cb.Construction([(CONCRETE, 0.2)])
FLOOR = cb.Construction([(CONCRETE, 0.15), (EPS, 0.2)], flow="down")
Part = tuple[Any, ...]
"""A fill, with the left, bottom, right and top of a box, or with the corners of a polygon."""


def drawn(*parts: Part, **options: Any) -> cb.Detail:
    """Later parts paint over earlier ones."""
    shapes = [shapely.Polygon(rest) if isinstance(rest[0], tuple) else shapely.box(*rest) for _, *rest in parts]
    in_metres = shapely.transform(shapes, lambda points: points / 1000)
    return cb.Detail([(part[0], shape) for part, shape in zip(parts, in_metres, strict=True)], **options)


def wall(bottom: float, top: float) -> list[Part]:
    """With its inner face at x = 0."""
    return [(BLOCK, -200, bottom, 0, top), (EPS, -350, bottom, -200, top)]


def airs(bottom: float, top: float, far: float = 1200, between: float = -200) -> list[Part]:
    """On the two sides of a wall."""
    return [(OUTSIDE, -700, bottom, between, top), (INSIDE, between, bottom, far, top)]


def step() -> cb.Detail:
    """A wall that steps out, so that one element reaches no cut."""
    outline = shapely.Polygon([(0, 1500), (0, 0), (-1200, 0), (-1200, -1200), (400, -1200), (400, 1500)])
    within = shapely.box(-2000, -1200, 400, 1500)
    fills = ((OUTSIDE, 700), (EPS, 350), (BLOCK, 200), (INSIDE, 0))
    grown = [(fill, outline.buffer(depth, join_style="mitre") & within) for fill, depth in fills]
    return drawn(*((fill, *shape.exterior.coords) for fill, shape in grown), section="plan")


def studs() -> cb.Detail:
    """A timber corner. One leg is cut midway between two studs, and the other at an odd place."""
    x, y = 1500, 1980
    layers = [(OUTSIDE, -400), (WOOD, -175), (WOOL, -160), (BOARD, -15), (INSIDE, 0)]
    members = [(WOOD, at - 25, -160, at + 25, -15) for at in (600, 1200)]
    members += [(WOOD, -160, at - 25, -15, at + 25) for at in (600, 1200, 1800)]
    post = (WOOD, -160, -160, -15, -15)
    return drawn(*((fill, face, face, x, y) for fill, face in layers), *members, post, section="plan")


def taper() -> cb.Detail:
    """A flat roof whose insulation is laid to a fall."""
    air = [(OUTSIDE, -700, -1300, 2200, 800), (INSIDE, 0, -1300, 2200, 0)]
    fall = (EPS, (-350, 200), (2200, 200), (2200, 440), (-350, 320))
    return drawn(*air, *wall(-1300, 200), (CONCRETE, -200, 0, 2200, 200), fall)


def lintel() -> cb.Detail:
    """A window of given U, under a lintel and a floor."""
    concrete = [(CONCRETE, -200, 0, 0, 250), (CONCRETE, -200, 250, 1200, 450)]
    window, given = (FRAME, -270, -200, -200, 0), cb.Flank((-0.235, -0.2), U=1.3)
    return drawn(*airs(-200, 1600), *wall(0, 1600), *concrete, window, reference=(0, 0), flanks=[given])


def downstand() -> cb.Detail:
    """A strip of wall between a window and a roof."""
    air = [(OUTSIDE, -700, -1400, 1500, 700), (INSIDE, -200, -1400, 1500, 0)]
    solid = [(EPS, -350, -400, -200, 200), (EPS, -350, 200, 1500, 420), (CONCRETE, -200, 0, 1500, 200)]
    return drawn(*air, *solid, (CONCRETE, -200, -400, 0, 0), (FRAME, -270, -1400, -200, -400), reference=(0, -0.4))


def rooflight() -> cb.Detail:
    """The upstand only carries the frame, and is bridge."""
    air = [(OUTSIDE, 40, 200, 1500, 700), (INSIDE, -300, -300, 40, 700), (INSIDE, -300, -300, 1500, 0)]
    roof = [(CONCRETE, 0, 0, 1500, 200), (EPS, 0, 200, 1500, 400)]
    upstand = [(WOOD, 0, 200, 50, 600), (EPS, 50, 400, 130, 600), (FRAME, 0, 600, 70, 700)]
    return drawn(*air, *roof, *upstand, reference=(0, 0.6), flanks=[cb.Flank((0.035, 0.7), U=1.3)])


def opening() -> cb.Detail:
    """A jamb with a timber frame, its sash and a panel, which are subtracted whole."""
    window = [(FRAME, -280, -70, -200, -10), (FRAME, -260, -130, -180, -50), (PANEL, -238, -400, -202, -115)]
    joint = (WOOL, -280, -10, -200, 0)
    parts = [*airs(-400, 1100, 300, -220), *wall(0, 1100), joint, *window]
    return drawn(*parts, section="plan", opening=cb.Opening([FRAME, PANEL]))


def pier() -> cb.Detail:
    """A wall between two windows of given U, which reaches no cut."""
    windows = [(FRAME, -270, -400, -200, 0), (FRAME, -270, 600, -200, 1000)]
    flanks = [cb.Flank((-0.235, at), U=1.33) for at in (-0.4, 1)]
    return drawn(*airs(-400, 1000, 300), *wall(0, 600), *windows, section="plan", flanks=flanks)


def post() -> cb.Detail:
    """The windows of a corner, which end at the reference."""
    air = [(OUTSIDE, -300, -300, 500, 500), (INSIDE, -30, -30, 500, 500)]
    solid = [(FRAME, 0, -90, 500, -20), (FRAME, -90, 0, -20, 500), (WOOD, -120, -120, 0, 0)]
    flanks = [cb.Flank(at, U=1.33) for at in ((0.5, -0.05), (-0.05, 0.5))]
    return drawn(*air, *solid, section="plan", reference=(0, 0), flanks=flanks)


def loft() -> cb.Detail:
    """A ceiling under a loft of given temperature, beside a gable."""
    air = [*airs(-1300, 1500, 1800), (cb.Environment("loft", "unheated", 4), -200, 100, 1800, 1500)]
    return drawn(*air, *wall(-1300, 1500), (BOARD, 0, 0, 1800, 15), (WOOL, 0, 15, 1800, 300))


def ground(**options: Any) -> cb.Detail:
    """A slab whose top is 200 mm above the ground."""
    soil = cb.Ground(option="A", floor_width=6, **options)
    edge = {"foundation": CONCRETE, "edge_insulation": (EPS, 0.1), "floor_height": 0.2}
    return cb.catalog.slab_on_ground(WALL, FLOOR, ground=soil, inside=INSIDE, outside=OUTSIDE, **edge)


def threshold() -> cb.Detail:
    """A door on its plinth. The reference is in line with the inner face of the wall beside it."""
    plinth = [(CONCRETE, -200, -700, 0, 90), (EPS, -350, -700, -200, 150)]
    floor = [(SCREED, -200, 90, 1500, 150), (EPS, 0, -60, 1500, 90), (CONCRETE, 0, -210, 1500, -60)]
    parts = [(INSIDE, -200, 150, 1500, 1350), *plinth, *floor, (FRAME, -270, 150, -200, 1350)]
    return drawn(*parts, reference=(0, 0.15), ground=cb.Ground(option="A", floor_width=6, outside=OUTSIDE))


_AIRS: dict[str, Any] = {"inside": INSIDE, "outside": OUTSIDE}
DETAILS: dict[str, Callable[[], cb.Detail]] = {
    "corner": lambda: cb.catalog.outer_corner(WALL, **_AIRS),
    "floor": lambda: cb.catalog.intermediate_floor(WALL, SLAB, **_AIRS),
    **{make.__name__: make for make in (step, studs, taper, lintel, downstand, rooflight, opening, loft, ground)},
    "pier": pier,
    "post": post,
    "underside": lambda: ground(external_datum="underside"),
    "threshold": threshold,
    "party-wall": lambda: cb.read(DOCS.parent / "examples" / "party-wall.toml"),
    "bay": lambda: cb.catalog.balcony_connector(WALL, SLAB, projection=1.0, **_AIRS),
}


def save(name: str, *figures: Figure) -> None:
    """Write figures side by side, without their margins, as one picture of the manual."""
    parts = []
    for figure in figures:
        figure.savefig(picture := io.BytesIO(), format="png", dpi=110, facecolor="white", bbox_inches="tight")
        image = Image.open(picture).convert("RGB")
        rows, columns = np.nonzero(np.asarray(image).min(axis=2) < 250)
        parts.append(image.crop((columns.min(), rows.min(), columns.max() + 1, rows.max() + 1)))
    lefts = np.cumsum([6, *(part.width + 60 for part in parts)]).tolist()
    sheet = Image.new("RGB", (lefts.pop() - 54, max(part.height for part in parts) + 12), "white")
    for left, part in zip(lefts, parts, strict=True):
        sheet.paste(part, (left, (sheet.height - part.height) // 2))
    sheet.quantize(255, Image.Quantize.MAXCOVERAGE).save(DOCS / "images" / f"{name}.png", optimize=True)


def main(names: list[str]) -> None:
    """Renew these pictures, or all."""
    for name in names or DETAILS:
        result = cb.solve(DETAILS[name]())
        print(name, ascii(result))
        if not result.passed:
            sys.exit(ascii([check.message for check in result.checks.values() if not check.passed]))
        save(f"conventions-{name}", measuring_line(result, scene_for(result, language_of("en")), height=290))


if __name__ == "__main__":
    main(sys.argv[1:])
