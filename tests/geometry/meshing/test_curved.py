"""Curved CAD solids keep their volume. Lengths are in mm, and expected values are exact."""

import math

import numpy as np
import pytest
from formats.cad.models import write
from pytest import approx

import coldbridge as cb
from coldbridge._base.simplices import signed_volumes
from coldbridge.analysis import checks
from coldbridge.formats.cad.readers.curves import arc, faceted
from coldbridge.geometry.detail.shapes import CadSolid
from coldbridge.geometry.meshing import apart, curved, facets, unstructured
from coldbridge.geometry.meshing.mesh import NOTHING_LEFT
from coldbridge.geometry.meshing.session import gmsh_model
from coldbridge.geometry.meshing.solid import mesh_solids
from coldbridge.geometry.model.model import model_of
from coldbridge.reporting.summary import summary

STEEL, WOOL = cb.Material("steel", 50), cb.Material("wool", 0.04)
LAYERS = [cb.Box((0, 0, 0), (0.1, 0.05, 0.1)), cb.Box((0, 0.05, 0), (0.1, 0.1, 0.1))]


def cut(occ, first, second):
    occ.cut([(3, first)], [(3, second)])


def mitred(occ, radius):
    """A slanted bar that ends flush with both faces of the layers."""
    return occ.intersect(
        [(3, occ.addCylinder(20, -50, 50, 60, 200, 0, radius))], [(3, occ.addBox(0, 0, 0, *[100] * 3))]
    )


def rounded(occ):
    box = occ.addBox(30, 30, 30, 40, 40, 40)
    occ.fillet([box], [tag for _, tag in occ.getEntities(1)], [15])


SLANT = math.hypot(60, 200) / 2
SOLIDS = {
    "slanted bar": (lambda occ: mitred(occ, 15), math.pi * 225 * SLANT),
    "thin tube": (lambda occ: occ.cut(mitred(occ, 20)[0], mitred(occ, 19)[0]), math.pi * 39 * SLANT),
    "cone": (lambda occ: occ.addCone(50, 40, 50, 0, 20, 0, 10, 0), math.pi * 2000 / 3),
    "needle": (lambda occ: occ.addCone(50, 55, 50, 0, 20, 0, 3, 0), math.pi * 60),
    "half a cone": (lambda occ: occ.addCone(50, 60, 50, 5, 12, 0, 4, 0, angle=math.pi), math.pi * 104 / 3),
    "bent bar": (lambda occ: occ.addTorus(50, 36, 50, 30, 10, angle=2), math.pi * 100 * 60),
    "dimple": (
        lambda occ: cut(occ, occ.addBox(25, 25, 25, 50, 50, 25), occ.addSphere(50, 50, 50, 20)),
        62_500 - 16_000 * math.pi / 3,
    ),
    "fillets": (rounded, 1000 + 6 * 100 * 15 + 3 * math.pi * 225 * 10 + 4500 * math.pi),
}


def part(folder, add):
    with gmsh_model() as gmsh:
        add(gmsh.model.occ)
        gmsh.model.occ.synchronize()
        gmsh.option.setNumber("Geometry.OCCScaling", 1e-3)
        gmsh.write(str(folder / "mm.brep"))
        gmsh.clear()
        gmsh.model.occ.importShapes(str(folder / "mm.brep"))
        gmsh.model.occ.synchronize()
        gmsh.write(str(folder / "m.brep"))
    return CadSolid((folder / "m.brep").read_text(), (0, 0, 0), (0.1, 0.1, 0.1))


@pytest.fixture
def here(monkeypatch):
    """Mesh in this process, which is quicker, and which a patch reaches."""
    monkeypatch.setattr(unstructured, "_are_simple", lambda _: True)


@pytest.fixture
def own_facets(here, monkeypatch):
    monkeypatch.setattr(unstructured, "_follow_curvature", lambda *_: pytest.fail("gmsh had to lay the facets"))


@pytest.mark.parametrize("name", SOLIDS)
def test_free_tetrahedra_hold_the_volume_and_keep_flat_faces(tmp_path, own_facets, name):
    assert_whole(tmp_path, *SOLIDS[name])


@pytest.mark.parametrize("name", ["needle", "bent bar"])
def test_gmsh_lays_the_facets_where_ours_are_unfit(tmp_path, here, monkeypatch, name):
    monkeypatch.setattr(facets, "_FACING", 1.0)
    assert_whole(tmp_path, *SOLIDS[name])


def test_a_bar_of_splines_has_its_own_volume_and_not_the_kernels(tmp_path, here):
    def mirrored(occ):
        bar = [(3, occ.addCylinder(-30, 20, 50, -30, 60, 0, 3))]
        occ.mirror(bar, 1, 0, 0, 0)  # This turns its faces into splines.
        assert occ.getMass(*bar[0]) > 1.005 * exact

    exact = math.pi * 3**2 * math.hypot(30, 60)
    assert_whole(tmp_path, mirrored, exact)


def assert_whole(tmp_path, add, exact):
    mesh = mesh_solids([*LAYERS, part(tmp_path, add)], [True] * 3)
    volumes = 1e9 * signed_volumes(mesh.points, mesh.cells)
    assert mesh.grid is None and volumes.min() > 0
    assert volumes[mesh.region == 2].sum() == approx(exact, rel=1e-4) == 1e9 * mesh.curved[2]
    # No cell is turned over, no node has left the box, and the layers still meet in their plane.
    assert volumes.sum() == approx(1e6, rel=1e-9)
    y = mesh.points[mesh.cells, 1]
    assert y[mesh.region == 0].max() == approx(0.05, abs=1e-9) == y[mesh.region == 1].min()


def test_a_thin_bar_has_long_facets(tmp_path, own_facets):
    mesh = mesh_solids([*LAYERS, part(tmp_path, lambda occ: mitred(occ, 1))], [True] * 3)
    assert (mesh.region == 2).sum() < 1500  # Our own pinned value. Facets as short as they are wide take over 4,000.


def test_a_bend_keeps_its_length(tmp_path, own_facets):
    """A ring of bar conducts λ·2π(R − √(R² − r²)) over its angle. Chords that cut the bend would conduct more."""
    ends = [
        cb.Region(cb.Environment(name, kind, temperature, resistance=0), cb.Box(low, high))
        for name, kind, temperature, low, high in [
            ("in", "internal", 20, (0.03, -0.01, 0.04), (0.05, 0, 0.06)),
            ("out", "external", 0, (-0.01, 0.03, 0.04), (0, 0.05, 0.06)),
        ]
    ]
    bend = part(tmp_path, lambda occ: occ.addTorus(0, 0, 50, 40, 3, angle=math.pi / 2))
    result = cb.solve(cb.Detail([(STEEL, bend), *ends]))
    assert result.L.value == approx(50 * 4e-3 * (40 - math.sqrt(40**2 - 3**2)), rel=2e-3)


@pytest.mark.parametrize("name", ["cone", "slanted bar"])
def test_meshing_that_takes_too_long_is_stopped(tmp_path, monkeypatch, name):
    monkeypatch.setattr(apart.limits, "limit", lambda _: 0.01)
    with pytest.raises(cb.ColdbridgeError, match="COLDBRIDGE_MAX_CAD_SECONDS") as caught:
        mesh_solids([*LAYERS, part(tmp_path, SOLIDS[name][0])], [True] * 3)
    assert caught.value.code == "mesh.too_slow"


def test_an_error_comes_back_from_the_process_that_meshes(tmp_path):
    with pytest.raises(cb.InputError) as caught:
        mesh_solids([part(tmp_path, SOLIDS["cone"][0]), cb.Box((0, 0, 0), (0.1, 0.1, 0.1))], [True, False])
    assert caught.value.code == NOTHING_LEFT.code


def test_a_tube_keeps_its_thickness(tmp_path, own_facets):
    mesh = mesh_solids([part(tmp_path, SOLIDS["thin tube"][0])], [True])
    radii = 1000 * np.linalg.norm(np.cross(mesh.points - [0.02, -0.05, 0.05], [30 / SLANT, 100 / SLANT, 0]), axis=1)
    assert np.abs(radii - np.where(radii > 19.65, 20.15, 19.15)).max() < 0.15


def test_a_grid_holds_the_volume_where_a_circle_lies_over_half_of_one(tmp_path, here):
    def add(occ):
        half = occ.addCylinder(50, 50, 50, 0, 0, 30, 10, angle=math.pi)
        occ.fuse([(3, occ.addCylinder(50, 50, 20, 0, 0, 30, 10))], [(3, half)])

    mesh = mesh_solids([cb.Box((0, 0, 0), (0.1, 0.1, 0.1)), part(tmp_path, add)], [True] * 2)
    assert mesh.grid is not None
    assert 1e9 * signed_volumes(mesh.points, mesh.cells)[mesh.region == 1].sum() == approx(4500 * math.pi, rel=1e-4)


def area_of(points):
    return abs(np.sum(points[:-1, 0] * points[1:, 1] - points[1:, 0] * points[:-1, 1])) / 2


@pytest.mark.parametrize("radius", [0.5, 2, 6, 500])
@pytest.mark.parametrize("sweep", [math.pi / 2, -math.pi, 2 * math.pi])
def test_an_arc_keeps_its_area_and_its_ends(radius, sweep):
    points = arc(radius, 0, sweep, 0.05)
    assert area_of(points) == approx(radius**2 * abs(sweep) / 2, rel=1e-3)
    assert points[[0, -1]].ravel() == approx([radius, 0, radius * math.cos(sweep), radius * math.sin(sweep)])


def test_an_ellipse_keeps_its_area_and_a_polygon_its_corners():
    ellipse = faceted(lambda t: np.c_[8 * np.cos(t), 3 * np.sin(t)], np.linspace(0, 2 * math.pi, 5), 0.05)
    assert area_of(ellipse) == approx(24 * math.pi, rel=1e-4)
    assert faceted(lambda t: np.c_[t, np.abs(t)], np.array([-1.0, 0, 1]), 0.05).tolist() == [[-1, 1], [0, 0], [1, 1]]


def wall(*regions):
    air = [
        cb.Region(cb.Environment("in", "internal", 20), cb.Box((0, -0.1, 0), (0.1, 0, 0.1))),
        cb.Region(cb.Environment("out", "external", 0), cb.Box((0, 0.1, 0), (0.1, 0.2, 0.1))),
    ]
    return cb.Detail([(WOOL, cb.Box((0, 0, 0), (0.1, 0.1, 0.1))), *regions, *air])


def test_a_bar_conducts_as_a_scripted_cylinder_and_its_volume_is_stated(tmp_path, here):
    bar = part(tmp_path, lambda occ: occ.addCylinder(50, 0, 50, 0, 100, 0, 3))
    result = cb.solve(wall((STEEL, bar)), tolerance=0.05)
    scripted = cb.solve(wall((STEEL, cb.Cylinder((0.05, 0, 0.05), (0.05, 0.1, 0.05), 0.003))), tolerance=0.05)
    assert result.L.value == approx(scripted.L.value, rel=2e-3)
    exact = approx(math.pi * 900e-9, rel=1e-4)
    assert result.to_dict()["volumes"] == {"steel": {"cad": exact, "meshed": exact}} and result.checks["volumes"].passed
    assert "2.827" in str(list(summary(result)))
    assert scripted.volumes == {} and "volumes" not in scripted.checks


def test_a_prism_with_arcs_from_a_step_file(tmp_path):
    path = write(tmp_path / "a.step", lambda gmsh: gmsh.model.occ.addCylinder(50, 0, 50, 0, 100, 0, 5, angle=math.pi))
    detail = wall(*cb.cad.read(path, {"*": STEEL}).regions)
    (found,) = model_of(detail).volumes
    assert found.true == approx(math.pi * 1250e-9, rel=1e-7) and found.meshed == approx(found.true, rel=1e-4)


def test_a_volume_that_is_missed_fails_a_check(tmp_path, here, monkeypatch):
    monkeypatch.setattr(curved, "_SQUEEZE", 1.0)  # No cell may shrink, so no node can move.
    check = checks.volumes(model_of(wall((STEEL, part(tmp_path, lambda occ: occ.addSphere(50, 50, 50, 20))))))
    fault = check.message
    assert not check.passed and fault.code == "check.volume_missed" and fault.fields["name"] == "steel"
    assert math.dist(fault.at, (0.05, 0.05, 0.05)) < 0.02 and fault.fields["percent"] < -1


@pytest.mark.parametrize("factory", ["Built-in", "OpenCASCADE"])
def test_a_script_that_is_read_as_a_mesh(tmp_path, factory):
    (tmp_path / "bar.geo").write_text(
        f'''SetFactory("{factory}");
        Point(1) = {{0, 0, 0}}; Point(2) = {{20, 0, 0}}; Point(3) = {{0, 20, 0}};
        Line(1) = {{1, 2}}; Circle(2) = {{2, 1, 3}}; Line(3) = {{3, 1}};
        Curve Loop(1) = {{1, 2, 3}}; Plane Surface(1) = {{1}};
        bar[] = Extrude {{0, 0, 100}} {{ Surface{{1}}; }};
        Physical Volume("steel") = {{bar[1]}}; Physical Surface("air") = {{bar[3]}};
        '''
    )
    fills = {"steel": STEEL, "air": cb.Environment("air", "external", 0)}
    solid = cb.cad.read(tmp_path / "bar.geo", fills, unit="mm", allow_scripts=True).regions[0].shape
    assert 1e9 * np.abs(signed_volumes(solid.points, solid.cells)).sum() == approx(math.pi * 1e4, rel=1e-3)
    assert solid.points[solid.cells].min(axis=(0, 1)) == approx([0, 0, 0], abs=1e-9)


@pytest.mark.parametrize("nodes", [1500, 0], ids=["fine", "rough"])
def test_a_large_dome_has_its_f_rsi_or_fails_a_check(tmp_path, here, monkeypatch, nodes):
    """An eighth of a hollow sphere. Exact: resistances in series."""
    monkeypatch.setattr(facets, "_ENOUGH_NODES", nodes)
    air = [cb.Environment(kind, kind, t, resistance=r) for kind, t, r in (("external", 0, 0.04), ("internal", 1, 0.25))]
    octant = {"angle1": 0, "angle3": math.pi / 2}
    outer, inner = (part(tmp_path, lambda occ, r=r: occ.addSphere(0, 0, 0, r, **octant)) for r in (420, 300))
    regions = [(air[0], cb.Box((0, 0, 0), (0.5, 0.5, 0.5))), (cb.Material("brick", 0.77), outer), (air[1], inner)]
    result = cb.solve(cb.Detail(regions), tolerance=0.03)
    resistances = [0.25 / 0.3**2, (1 / 0.3 - 1 / 0.42) / 0.77, 0.04 / 0.42**2]
    right = result.f_rsi == approx(1 - resistances[0] / sum(resistances), abs=0.002)
    assert right == result.checks["volumes"].passed == bool(nodes)
    if nodes:
        assert result.L.value == approx(math.pi / 2 / sum(resistances), rel=1e-3)


@pytest.mark.parametrize(("inner", "outer", "conductivity"), [(1, 1.2, 0.77), (0.129, 0.13, 50)])
def test_a_tube_of_two_cylinders_is_round_enough_and_whole(inner, outer, conductivity):
    """Exact: resistances in series. The thin one's radii lie either side of where circles get more sides."""
    air = [cb.Environment(kind, kind, t, resistance=r) for kind, t, r in (("external", 0, 0.04), ("internal", 1, 0.25))]
    rounds = [cb.Cylinder((0, 0, 0), (0, 0, 1), radius) for radius in (outer, inner)]
    tube = zip((cb.Material("tube", conductivity), air[1]), rounds, strict=True)
    result = cb.solve(cb.Detail([(air[0], cb.Box((-2, -2, 0), (2, 2, 1))), *tube]))
    resistances = [0.25 / inner, math.log(outer / inner) / conductivity, 0.04 / outer]
    assert result.f_rsi == approx(1 - resistances[0] / sum(resistances), abs=0.002)
    assert result.L.value == approx(2 * math.pi / sum(resistances), rel=2e-3)
