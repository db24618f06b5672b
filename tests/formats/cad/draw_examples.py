"""Draws the CAD files of the examples again: python tests/cad/draw_examples.py."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2]))

from formats.cad.models import boxes, write
from formats.cad.samples import Sheet, box

EXAMPLES = Path(__file__).parents[3] / "examples"
FLOOR_EDGE = {
    "A-WALL-INSUL": [(-400, -1200, -250, 1420)],
    "A-WALL-BRICK": [(-250, -1200, 0, 0), (-250, 220, 0, 1420)],
    "A-SLAB-CONC": [(-250, 0, 1200, 220)],
}
CORES = [(x, 40, x + 120, 180) for x in (200, 400, 600)]
BRACKET = {
    "Concrete wall": (0, 0, 0, 200, 600, 600),
    "Mineral wool": (200, 0, 0, 360, 600, 600),
    "Stainless bracket": (200, 295, 270, 360, 305, 330),
}


def draw(folder):
    """A floor edge with hatches, loose lines that miss by 0.03 mm, cores and a dimension; and a facade bracket."""
    sheet = Sheet(folder)
    sheet.path = folder / "floor-edge.dxf"
    for corners in FLOOR_EDGE["A-WALL-BRICK"]:
        sheet.hatch("A-WALL-BRICK", box(*corners))
        sheet.outline("A-WALL-BRICK", box(*corners))
    sheet.lines("A-WALL-INSUL", box(-400, -1200, -250.03, 1420))
    for corners in FLOOR_EDGE["A-SLAB-CONC"] + CORES:
        sheet.outline("A-SLAB-CONC", box(*corners))
    sheet.lines("A-ANNO-DIMS", [(-400, 1450), (-400, 1550), (0, 1550), (0, 1450)], close=False)
    sheet.space.add_text("400", height=50, dxfattribs={"layer": "A-ANNO-DIMS", "insert": (-260, 1570)})
    sheet.save()
    write(folder / "bracket.step", boxes(*BRACKET.values()), list(BRACKET))


if __name__ == "__main__":
    draw(EXAMPLES)
