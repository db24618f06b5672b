"""The examples give the numbers of the same details scripted."""

import runpy

import pytest
from formats.cad.draw_examples import BRACKET, CORES, EXAMPLES, FLOOR_EDGE
from formats.cad.samples import BRICK, CONCRETE, EPS, INSIDE, OUTSIDE, metres

import coldbridge as cb


def test_from_dxf():
    result = runpy.run_path(str(EXAMPLES / "from_dxf.py"))["result"]
    regions = [(OUTSIDE, metres(-500, -1200, -300, 1420)), (INSIDE, metres(-300, -1200, 1200, 1420))]
    for fill, own in zip((EPS, BRICK, CONCRETE), FLOOR_EDGE.values(), strict=True):
        regions += [(fill, metres(*corners)) for corners in own]
    regions += [(cb.Cavity("core", "wall", flow="y"), metres(*corners)) for corners in CORES]
    assert result.psi.internal.value == pytest.approx(cb.solve(cb.Detail(regions)).psi.internal.value, abs=1e-4)


@pytest.mark.usefixtures("same_process")
def test_from_step():
    example = runpy.run_path(str(EXAMPLES / "from_step.py"))
    boxes = sorted((*r.shape.low, *r.shape.high) for r in example["detail"].regions if not r.behind)
    assert boxes == [pytest.approx([c / 1000 for c in corners]) for corners in sorted(BRACKET.values())]
    chi = example["result"].chi.external
    assert chi.lower < 0.01645 < chi.upper < chi.lower + 5e-4  # Our own pinned value.
