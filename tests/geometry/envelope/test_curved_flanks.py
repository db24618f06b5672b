"""Tapered columns and domes in 3D. Lengths are in m, and expected values are those drawn."""

from dataclasses import replace

import numpy as np
import pytest
from parts import CONCRETE, INSIDE, OUTSIDE
from pytest import approx

import coldbridge as cb
from coldbridge.analysis import checks, plausibility
from coldbridge.analysis.kinds.solid import solid_subtraction
from coldbridge.geometry.build import build_geometry, with_probes_placed
from coldbridge.geometry.detail.shapes import CadSolid
from coldbridge.geometry.meshing import unstructured
from coldbridge.geometry.meshing.session import gmsh_model


@pytest.fixture(scope="module")
def cad(tmp_path_factory):
    path = tmp_path_factory.mktemp("solids") / "solid.brep"

    def solid(add):
        with gmsh_model() as gmsh:
            add(gmsh.model.occ)
            gmsh.model.occ.synchronize()
            gmsh.write(str(path))
            low, high = np.reshape(gmsh.model.getBoundingBox(-1, -1), (2, 3)).tolist()
        return CadSolid(path.read_text(), tuple(low), tuple(high))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(unstructured, "_are_simple", lambda _: True)  # Meshing in this process is quicker.
        yield solid


def roof(low, high, top=1.0):
    layers = [(INSIDE, -0.3, -0.2), (OUTSIDE, 0, top), (CONCRETE, -0.2, 0)]
    return [(fill, cb.Box((*low, start), (*high, end))) for fill, start, end in layers]


def column(cad, height, foot, head, *more, **options):
    cone = cad(lambda occ: occ.addCone(0, 0, 0, 0, 0, height, foot, head))
    regions = [*roof((-1.4, -1.4), (1.4, 1.4), height), (CONCRETE, cone), *more]
    geometry = build_geometry(cb.Detail(regions, **options))
    return geometry, next(each for each in geometry.sections if each.inward[2] < -0.5)


@pytest.mark.parametrize("radii", [(0.2, 0.17), (0.17, 0.2)])
def test_a_tapered_column_is_as_long_as_it_stands_free(cad, radii):
    geometry, end = column(cad, 1.2, *radii)
    assert end.length == approx(1.2)
    assert checks.cut_planes(geometry).passed and plausibility.boundaries(geometry, ()).passed


def test_a_short_tapered_column_fails_with_its_length_and_is_not_extended(cad):
    assert "is 0.6 m long and needs 1 m" in checks.cut_planes(column(cad, 0.6, 0.2, 0.18)[0]).message
    with pytest.raises(cb.InputError, match="taper"):
        column(cad, 0.6, 0.2, 0.18, extend=True)


def test_a_tapered_column_ends_before_it_grows_into_a_wall(cad):
    # The two meet 0.6 m from the cut.
    wall = (CONCRETE, cb.Box((0.18, -0.5, 0), (0.4, 0.5, 1.2)))
    geometry = column(cad, 1.2, 0.22, 0.14, wall)[0]
    assert all(each.length <= 0.6 for each in geometry.sections if each.inward[2] < -0.5)


def test_a_steep_cone_is_not_square_rather_than_short(cad):
    message = checks.cut_planes(column(cad, 1.2, 0.35, 0.1)[0]).message
    assert "not at right angles" in message and "m long" not in message


def ball(cad, radius, low):
    return cad(lambda occ: occ.intersect([(3, occ.addSphere(0, 0, 0, radius))], [(3, occ.addBox(*low, 2, 2, 2))]))


@pytest.mark.parametrize("south", [0, -1.7], ids=["a quarter", "a half"])
def test_a_dome_in_a_roof_is_the_bridge_that_symmetry_cuts(cad, south):
    dome = [(CONCRETE, ball(cad, 0.6, (0, south / 2, 0))), (INSIDE, ball(cad, 0.45, (0, south / 2, -0.3)))]
    symmetry = [{"x": 0}] if south else [{"x": 0}, {"y": 0}]
    found = solid_subtraction(build_geometry(cb.Detail([*roof((0, south), (1.7, 1.7)), *dome], symmetry=symmetry)), 0.1)
    assert not found.trouble and {remark.code for remark in found.remarks} == {"flank.chi_of_part"}
    assert [(term.kind, term.area["internal"]) for term in found.terms] == [("plane", approx(1.7 * (1.7 - south)))]


@pytest.fixture(scope="module")
def shell(cad):
    balls = [(CONCRETE, ball(cad, 0.5, (0, 0, 0))), (INSIDE, ball(cad, 0.3, (0, 0, 0)))]
    regions = [(OUTSIDE, cb.Box((0, 0, 0), (1, 1, 1))), *balls]
    return build_geometry(cb.Detail(regions, symmetry=[{"x": 0}, {"y": 0}, {"z": 0}]))


def test_a_curved_flank_fails_for_having_no_u(shell):
    found = solid_subtraction(shell, 0.1)
    assert not found.terms and "a curved flank, which has no U" in found.trouble[0]


def test_a_lagged_pipe_is_not_told_to_be_cut_square():
    tubes = [
        (fill, cb.Cylinder((0, 0, 0), (0, 0, 2), r)) for fill, r in ((INSIDE, 0.4), (CONCRETE, 0.13), (OUTSIDE, 0.1))
    ]
    found = solid_subtraction(build_geometry(cb.Detail(tubes, symmetry=[{"z": 0}, {"z": 2}])), 0.1)
    assert not found.terms and "a closed ring" in found.trouble[0]


def placed(geometry, points):
    detail = replace(geometry.model.detail, probes={str(index): tuple(each) for index, each in enumerate(points)})
    return with_probes_placed(replace(geometry, model=replace(geometry.model, detail=detail))).model.detail


def test_probes_on_a_curved_face_are_moved_onto_its_facets(shell):
    ways = np.array([(0, 0, 1), (1, 0, 0), (1, 1, 1), (3, 1, 2), (1, 4, 0), (1, 2, 7)])
    ways = ways / np.linalg.norm(ways, axis=1, keepdims=True)
    points = np.vstack([radius * ways for radius in (0.3, 0.4999, 0.5)])
    detail = placed(shell, points.tolist())
    assert "detail.probe_moved" in {note.code for note in detail.notes}
    assert np.array(list(detail.probes.values())) == approx(points, abs=0.01)


@pytest.mark.parametrize("point", [(0.36, 0.36, 0.01), (0.1, 0.1, 0.25), (0.3, 0.4, -0.002), (0.3, 0.3, -0.002)])
def test_probes_off_the_drawn_solid_are_refused(shell, point):
    with pytest.raises(cb.InputError, match="outside the solid"):
        placed(shell, [point])


def test_a_probe_on_a_cylinder_is_moved_onto_its_side():
    bar = (CONCRETE, cb.Cylinder((0, 0, 0), (0, 0, 1), 0.2))
    detail = placed(build_geometry(cb.Detail([*roof((-1, -1), (1, 1)), bar])), [(0.2, 0, 0.5)])
    # The apothem of 16 sides with the circle's area.
    assert detail.probes["0"] == approx((0.2 * np.sqrt(np.pi / 16 / np.tan(np.pi / 16)), 0, 0.5))
