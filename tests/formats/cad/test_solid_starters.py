"""The names and the starter files of STEP models. The expected L is exact: that of a plain slab."""

import re

import pytest
from formats.cad.models import boxes, write
from formats.cad.samples import FILLS, areas
from formats.cad.starters import started

import coldbridge as cb
from coldbridge.formats.cad.content import Request
from coldbridge.formats.cad.importing import read_content

pytestmark = pytest.mark.usefixtures("same_process")


@pytest.mark.parametrize(
    ("name", "layer", "names"),
    [("steel", "1", ("steel",)), ("nut & bolt", "A/B", ("A/B", "nut & bolt")), ("", "Brick", ("Brick",))],
)
def test_a_layer_is_no_part_of_a_name(tmp_path, name, layer, names):
    file = write(tmp_path / "a.step", boxes((0, 0, 0, 100, 100, 100)), [name])
    text = file.read_text()
    solid = re.search(r"(#\d+) = MANIFOLD_SOLID_BREP", text)[1]
    file.write_text(
        text.replace("ENDSEC;\nEND", f"#9000 = PRESENTATION_LAYER_ASSIGNMENT('{layer}','',({solid}));\nENDSEC;\nEND")
    )
    assert read_content(file, Request()).bodies[0].tag.names == names


@pytest.mark.parametrize("miss", [1e-9, 0.02])
def test_a_layer_that_just_misses_a_cut_still_parts_the_airs(tmp_path, miss):
    slabs = boxes((miss, 0, 0, 1000, 100, 1000), (0, 100, miss, 1000 - miss, 300, 1000))
    result = cb.solve(cb.read(started(write(tmp_path / "a.step", slabs, ["eps", "brick"]))))
    assert result.L.value == pytest.approx(1 / (0.17 + 0.1 / 0.038 + 0.2 / 0.77), rel=1e-3)


def test_a_section_by_a_plane_that_is_askew(tmp_path):
    file = write(tmp_path / "a.step", boxes((0, 0, 0, 300, 1000, 100)), ["brick"])
    assert areas(cb.cad.read(file, FILLS, plane={"through": [(0, 0.1), (0.3, 0.5)]}))["brick"] == pytest.approx(50_000)
