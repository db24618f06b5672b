"""Draw the pictures of docs/windows.md: ``python docs/make_windows.py``. Sizes here are in mm."""

import sys

import shapely
from make_conventions import DOCS, INSIDE, OUTSIDE, WOOD, drawn, save

import coldbridge as cb
from coldbridge.reporting.figures import sketches
from coldbridge.reporting.figures.drawing import Scene, drawing_of
from coldbridge.reporting.figures.fields import scene_for
from coldbridge.reporting.languages import language_of
from coldbridge.windows import glaze

PVC, EPS, AIR = cb.Material("PVC", 0.17), cb.Material("EPS", 0.035), cb.Cavity("chamber", "frame")


def carved() -> cb.Detail:
    """A block with a throat, a slit, a groove, a recess that is too wide for one, a pocket, and two steps."""
    block = [(WOOD, 0, 0, 130, 70), (WOOD, 70, 70, 130, 90), (WOOD, 130, 0, 145, 25), (WOOD, 130, 49, 145, 90)]
    throat = [(AIR, 85, 35, 110, 55), (AIR, 97, 55, 98.5, 58), (AIR, 85, 58, 110, 80)]
    gaps = [(25, 0, 26.5, 5), (18, 5, 36, 22), (48, 0, 56, 24), (72, 0, 98, 14), (0, 30, 14, 56)]
    solid = drawn(*block, *throat).regions
    cut = [region.shape for region in drawn(*((WOOD, *gap) for gap in gaps)).regions]
    parts = [(region.fill, region.shape.difference(shapely.union_all(cut))) for region in solid]
    return glaze(cb.Detail(parts), [(0.135, 0.025), (0.135, 0.049)])


def mullion() -> cb.Detail:
    """Between two panels."""
    profile = drawn((WOOD, -30, 0, 30, 20), (WOOD, -10, 20, 10, 48), (WOOD, -30, 48, 30, 100))
    return glaze(profile, [(0.015, 0.02), (0.015, 0.048)], second_edge=[(-0.015, 0.02), (-0.015, 0.048)])


def shutter_box() -> cb.Detail:
    """That of the manual's file."""
    airs = [(OUTSIDE, -30, -30, 60, 200), (INSIDE, 130, -30, 250, 200)]
    roll = [(OUTSIDE, 10, 25, 180, 180), (OUTSIDE, 15, 0, 40, 25)]
    return drawn(*airs, (PVC, 0, 0, 220, 200), (EPS, 10, 10, 210, 190), *roll, frame=True)


def scene(detail: cb.Detail) -> Scene:
    """Of a detail that passes its checks."""
    result = cb.solve(detail)
    print(ascii(result.frame), [(piece.origin, piece.at) for piece in result.cavities])
    if not result.passed:
        sys.exit(ascii([check.message for check in result.checks.values() if not check.passed]))
    return scene_for(result, language_of("en"))


def main() -> None:
    """Renew all pictures."""
    example, rules = scene(cb.read(DOCS.parent / "examples" / "window.toml")), scene(carved())
    save("windows-glazed", drawing_of(example, legend=True, height=260))
    save("windows-air", sketches.cavities(rules))
    save("windows-corners", sketches.boundaries(rules))
    save("windows-mullion", drawing_of(scene(mullion()), height=220))
    save("windows-box", sketches.boundaries(scene(shutter_box())))


if __name__ == "__main__":
    main()
