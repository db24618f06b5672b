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
FRAME = {
    "PVC": [
        [(0, 0), (72, 0), (72, 14), (52, 14), (52, 50), (72, 50), (72, 70), (14, 70), (14, 62), (9, 62), (9, 70),
         (0, 70), (0, 52), (5, 52), (5, 18), (0, 18)],
        box(3, 3, 49, 13),
        box(52, 3, 69, 11),
        [(8, 16), (49, 16), (49, 31), (29, 31), (29, 33), (49, 33), (49, 48), (8, 48), (8, 33), (27.5, 33), (27.5, 31),
         (8, 31)],
        box(17, 51, 49, 67),
        box(52, 53, 69, 67),
    ],
    "EPDM": [box(62, 14, 72, 18), box(62, 46, 72, 50)],
}  # fmt: skip


def draw_frame(folder):
    """A fixed frame of PVC with a throat, a groove, and a pocket towards the wall."""
    sheet = Sheet(folder)
    sheet.path = folder / "frame.dxf"
    for layer, outlines in FRAME.items():
        for outline in outlines:
            sheet.outline(layer, outline)
    sheet.save()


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
    draw_frame(EXAMPLES)
