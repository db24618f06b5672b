"""A lone bracket or anchor in a wall. The expected χ is that of the same bracket in the catalog, within both bounds."""

import pytest
from formats.cad.models import boxes, write
from formats.cad.samples import INSIDE, OUTSIDE
from formats.cad.starters import started

import coldbridge as cb
from coldbridge.analysis.checks import cut_planes
from coldbridge.geometry.build import build_geometry

pytestmark = pytest.mark.usefixtures("same_process")
STEEL = cb.Material("steel", 50)
WALL = cb.Construction([(cb.Material("concrete", 2.3), 0.2), (cb.Material("wool", 0.035), 0.15)])
HOST = {"construction": WALL, "face": "-y", "depth": 0.15, "inside": INSIDE, "outside": OUTSIDE}
ANGLES = {
    "-y": [(0, 0, 0, 60, 3, 80), (0, 3, 0, 3, 190, 80)],
    "+z": [(0, 0, 497, 60, 80, 500), (0, 0, 310, 3, 80, 497)],
}


@pytest.fixture(scope="module")
def expected():
    return cb.solve(cb.catalog.facade_bracket(WALL, STEEL), tolerance=0.1).chi.internal


@pytest.mark.parametrize("face", ANGLES)
def test_a_bracket_has_the_same_chi_whichever_way_it_lies(tmp_path, expected, face):
    file = write(tmp_path / "a.step", boxes(*ANGLES[face]))
    result = cb.solve(cb.cad.read(file, {"*": STEEL}, set_into={**HOST, "face": face}), tolerance=0.1)
    assert max(result.chi.internal.lower, expected.lower) < min(result.chi.internal.upper, expected.upper)
    assert result.chi.internal.value == pytest.approx(expected.value, rel=0.1)
    assert any('bears on "concrete"' in note and "40 mm out" in note for note in result.notes)


def test_the_cuts_are_far_enough_from_the_facets_of_a_round_head(tmp_path):
    file = write(tmp_path / "a.step", lambda gmsh: gmsh.model.occ.addCone(0, 0, 0, 0, 150, 0, 25, 30))
    assert cut_planes(build_geometry(cb.cad.read(file, {"*": STEEL}, set_into=HOST))).passed


def test_the_starter_sets_a_bracket_on_its_foot_and_an_anchor_with_its_head_outside(tmp_path):
    def anchor(gmsh):
        occ = gmsh.model.occ
        occ.fuse([(3, occ.addCylinder(0, 0, 0, 0, 0, 3, 15))], [(3, occ.addCylinder(0, 0, 0, 0, 0, 200, 4))])

    for name, build, face, depth in (("a", boxes(*ANGLES["-y"]), "-y", 150), ("b", anchor, "+z", 200)):
        starter = started(write(tmp_path / f"{name}.step", build))
        assert f'face = "{face}"' in starter.read_text()
        assert f"depth = {depth} " in starter.read_text()
        assert {"wall_core", "wall_insulation", "inside", "outside"} < {r.fill.name for r in cb.read(starter).regions}


@pytest.mark.parametrize(
    ("host", "options", "code"),
    [
        ({"depth": 0.6}, {}, "solid.host_missed"),
        ({"construction": "wall"}, {}, "solid.bad_host"),
        ({}, {"plane": {"z": 0.04}}, "solid.host_needs_solids"),
        ({}, {"window": [(0, 0, 0), (1, 1, 1)]}, "solid.host_and_window"),
    ],
)
def test_bad_input(tmp_path, host, options, code):
    with pytest.raises(cb.InputError) as caught:
        cb.cad.read(write(tmp_path / "a.step", boxes(*ANGLES["-y"])), {"*": STEEL}, set_into=HOST | host, **options)
    assert caught.value.code == code
