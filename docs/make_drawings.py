"""Draw the pictures of docs/cad.md: ``python docs/make_drawings.py``. Sizes here are in mm."""

import tempfile
from itertools import pairwise
from pathlib import Path

import ezdxf
import numpy as np
import shapely
from PIL import Image

from coldbridge.plugin.cli.commands.inspect import command

IMAGES = Path(__file__).parent / "images"


def line_work(path: Path) -> None:
    """A floor edge on one layer, with open ends, hatching, an axis, a leader and a gap."""
    document = ezdxf.new(units=4, setup=["linetypes"])
    space = document.modelspace()

    def line(*points: tuple[float, float]) -> None:
        for start, end in pairwise(points):
            space.add_line(start, end)

    for x in (0, 140):
        line((x, -500), (x, 700))
    line((380, -500), (380, 0))
    line((380, 200), (380, 700))
    line((140, 0), (1100, 0))
    line((140, 200), (700, 200))
    line((740, 200), (1100, 200))
    space.add_line((260, -620), (260, 820), dxfattribs={"linetype": "CENTER"})
    line(*((140 * (k % 2), y) for k, y in enumerate(np.linspace(-500, 700, 21))))
    for corners, slopes in (((140, 200, 380, 700), [1]), ((140, -500, 380, 0), [1]), ((140, 0, 1100, 200), [1, -1])):
        for slope in slopes:
            for y in range(-1507, 1500, 70):
                stroke = shapely.LineString([(0, y), (2000, y + 2000 * slope)]) & shapely.box(*corners)
                if stroke.length:
                    line(*stroke.coords)
    space.add_leader([(90, 520), (500, 620), (560, 620)])
    space.add_text("EPS λ = 0.032", height=25).set_placement((570, 608))
    document.saveas(path)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        drawing, picture = Path(folder, "line-work.dxf"), Path(folder, "picture.png")
        line_work(drawing)
        options = ["--picture", str(picture), "--starter", str(Path(folder, "starter.toml"))]
        command.main([str(drawing), *options], standalone_mode=False)
        Image.open(picture).convert("RGB").quantize(64).save(IMAGES / "cad-line-work.png", optimize=True)
