"""Frames as a maker draws them: solids alone, typed in millimetres. The room is towards +y and the panel towards +x."""

import shapely
from parts import INSIDE, OUTSIDE

import coldbridge as cb

WOOD, EPDM, PANEL = cb.Material("wood", 0.13), cb.Material("EPDM", 0.25), cb.Material("panel", 0.035)
PVC, GLASS, ALUMINIUM = cb.Material("PVC", 0.17), cb.Material("glass", 1.0), cb.Material("aluminium", 160)
CHAMBER = cb.Cavity("chamber", "frame")

TIMBER = [
    (WOOD, "0 5 42 71, 42 5 63 20, 68 5 110 20, 48 23 90 54, 48 54 110 74, 26 74 110 88, 68 20 90 23"),
    (EPDM, "26 71 42 74, 48 20 63 23, 95 20 110 23, 95 51 110 54"),
]
"""Case D.4 of ISO 10077-2:2012, by the dimensions that COMSOL and SPHinXsys publish."""


def mm(text):
    """The union of boxes, each given by its corners."""
    return shapely.union_all([shapely.box(*(float(c) / 1000 for c in box.split())) for box in text.split(",")])


def drawn(*regions):
    return [(fill, mm(shape) if isinstance(shape, str) else shape) for fill, shape in regions]


def bare(*regions, width=300, **options):
    """As from a drawing: the two airs fill the spaces round the frame, and a cavity its voids."""
    regions = drawn(*regions)
    solid = shapely.union_all([shape for _, shape in regions])
    window = mm(f"0 -30 {width} 230")
    for space in shapely.get_parts(window - solid):
        if space.bounds[3] > 0.229 or space.bounds[1] < -0.029:
            regions.insert(0, (INSIDE if space.bounds[3] > 0.229 else OUTSIDE, space))
        elif not space.intersects(window.exterior):
            regions.insert(0, (CHAMBER, space))
    return cb.Detail(regions, frame=True, **options)


def timber(**options):
    return bare(*TIMBER, (PANEL, "95 23 300 51"), **options)
