"""Draw the pictures of the worked junctions and of the rules for input: ``python docs/make_figures.py [NAME ...]``."""

import re
import sys
import tomllib
from collections.abc import Callable
from functools import partial
from pathlib import Path

import shapely
from make_conventions import DOCS, save
from matplotlib.figure import Figure

import coldbridge as cb
from coldbridge.formats.detail.document import Document
from coldbridge.formats.detail.reader import build
from coldbridge.geometry.build import build_geometry
from coldbridge.reporting.figures.drawing import drawing_of, scene_of
from coldbridge.reporting.figures.fields import scene_for
from coldbridge.reporting.figures.measured import measuring_line
from coldbridge.reporting.languages import language_of

EXAMPLES, WORDS = DOCS.parent / "examples", language_of("en")
WORKED = [
    *sorted((EXAMPLES / "worked").glob("*.toml")),
    *(EXAMPLES / f"{name}.toml" for name in ("balcony", "ground-floor", "party-wall", "from_dxf")),
]
BRICK, EPS, CONCRETE = cb.Material("brick", 0.77), cb.Material("EPS", 0.036), cb.Material("concrete", 2.3)
WALL, SLAB = cb.Construction([(BRICK, 0.25), (EPS, 0.15)]), cb.Construction([(CONCRETE, 0.2)])


def drawn(detail: cb.Detail, height: float = 290) -> Figure:
    """The dimensioned drawing with its materials."""
    return drawing_of(scene_of(build_geometry(detail).model, WORDS), legend=True, height=height)


def worked(file: Path) -> list[Figure]:
    """The drawing of a file, and its measuring line."""
    result = cb.solve(cb.read(file))
    scene = scene_for(result, WORDS)
    return [drawing_of(scene, legend=True, height=270), measuring_line(result, scene, height=290)]


def layers() -> list[Figure]:
    """One roof on walls that are insulated outside, in a cavity and inside."""
    roof = cb.Construction([(CONCRETE, 0.2), (EPS, 0.2)], flow="up")
    walls = [WALL.layers, [(BRICK, 0.18), (EPS, 0.14), (BRICK, 0.115)], [(EPS, 0.1), (BRICK, 0.25)]]
    return [drawn(cb.catalog.flat_roof(cb.Construction(wall), roof), 200) for wall in walls]


def painted() -> list[Figure]:
    """The balcony of docs/junctions.md, without its ring beam and with it."""
    balcony = cb.catalog.balcony(WALL, SLAB, projection=1.5, thermal_break=(cb.Material("connector", 0.12), 0.08))
    return [drawn(each, 220) for each in (balcony, balcony.paint(CONCRETE, shapely.box(-0.25, -0.15, 0, 0)))]


def file_block() -> list[Figure]:
    """The first file of docs/file-format.md, as it is drawn and as it is extended."""
    text = re.findall(r"```toml\n(.*?)```", (DOCS / "file-format.md").read_text("utf-8"), re.DOTALL)[0]
    detail = build(Document(Path("corner.toml"), text, tomllib.loads(text)))
    return [drawn(each, 220) for each in (detail.replace(extend=False), detail)]


def shapes() -> list[Figure]:
    """A wall of one box, with a prism along y and a cylinder on it."""
    steel, wood = cb.Material("cylinder", 50), cb.Material("prism", 0.13)
    parts = [
        (cb.Environment("outside", "external", -20), cb.Box((-0.3, 0, 0), (0, 1, 1))),
        (cb.Environment("inside", "internal", 20), cb.Box((0, 0, 0), (0.6, 1, 1))),
        (cb.Material("box", 0.77), cb.Box((-0.2, 0, 0), (0, 1, 1))),
        (wood, cb.Prism(shapely.Polygon([(0, 0.1), (0.3, 0.1), (0, 0.4)]), 0.2, 0.8, axis="y")),
        (steel, cb.Cylinder((0, 0.5, 0.7), (0.4, 0.5, 0.7), 0.08)),
    ]
    return [drawn(cb.Detail(parts))]


def edge_insulation() -> list[Figure]:
    """A vertical strip and a horizontal one, each with an extent of 600 mm."""
    floor = cb.Construction([(CONCRETE, 0.15)], flow="down")
    edge = {"foundation": CONCRETE, "edge_insulation": (EPS, 0.1), "edge_extent": 0.6}
    places = ("outside", "under-floor")
    return [drawn(cb.catalog.slab_on_ground(WALL, floor, edge_position=place, **edge), 240) for place in places]


FIGURES: dict[str, Callable[[], list[Figure]]] = {
    **{f"worked-{file.stem}": partial(worked, file) for file in WORKED},
    "catalog-layers": layers,
    "catalog-painted": painted,
    "file-corner": file_block,
    "file-shapes": shapes,
    "floor-edge-insulation": edge_insulation,
}

if __name__ == "__main__":
    for name in sys.argv[1:] or FIGURES:
        save(name, *FIGURES[name]())
