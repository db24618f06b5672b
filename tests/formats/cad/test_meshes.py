"""Meshes, scripts and live sessions. The expected L is exact: that of a plain wall."""

import meshio
import numpy as np
import pytest
from formats.cad.models import write
from formats.cad.samples import FILLS, INSIDE, OUTSIDE, WALL_U, areas
from formats.cad.starters import started

import coldbridge as cb
from coldbridge.formats.cad.readers.groups import from_gmsh_model
from coldbridge.geometry.meshing.session import gmsh_model

pytestmark = pytest.mark.usefixtures("same_process")
GROUPS = {**FILLS, "in*": INSIDE, "out*": OUTSIDE}


def wall(gmsh, dimension, *, joined=True, order=1, boxes=False, meshed=True):
    occ = gmsh.model.occ
    for x, width in ((0, 100), (100, 250)):
        occ.addRectangle(x, 0, 0, width, 1000) if dimension == 2 else occ.addBox(x, 0, 0, width, 1000, 1000)
    if joined:
        occ.removeAllDuplicates()
    occ.synchronize()
    for tag, name in ((1, "eps"), (2, "brick")):
        gmsh.model.addPhysicalGroup(dimension, [tag], name=name)
    for x, name in ((0, "outside"), (350, "inside")):
        found = gmsh.model.getEntitiesInBoundingBox(x - 1, -1, -1, x + 1, 1001, 1001, dimension - 1)
        gmsh.model.addPhysicalGroup(dimension - 1, [tag for _, tag in found], name=name)
    for point in gmsh.model.getEntities(0):
        gmsh.model.mesh.setSize([point], 600 if joined or point[1] <= 8 else 300)
    if boxes:
        gmsh.model.mesh.setTransfiniteAutomatic()
    if meshed:
        gmsh.model.mesh.generate(dimension)
        gmsh.model.mesh.setOrder(order)


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize(
    ("options", "kind"),
    [({}, {}), ({"Mesh.Binary": 1}, {"order": 2}), ({"Mesh.MshFileVersion": 2.2}, {"boxes": True})],
)
def test_msh(tmp_path, dimension, options, kind):
    path = write(tmp_path / "wall.msh", lambda gmsh: wall(gmsh, dimension, **kind), options=options)
    result = cb.solve(cb.cad.read(path, GROUPS, unit="mm"))
    assert (result.L.lower, result.L.upper) == pytest.approx((WALL_U, WALL_U), rel=1e-5)


def test_what_meshio_reads_with_air_from_regions(tmp_path):
    points = np.array([(x, y, z) for x in (0, 0.1, 0.35) for y, z in ((0, 0), (1, 0), (1, 1), (0, 1))], dtype=float)
    cells = [("hexahedron", [range(8)]), ("wedge", [[4, 5, 6, 8, 9, 10], [4, 6, 7, 8, 10, 11]])]
    meshio.Mesh(points, cells, cell_data={"material": [[7], [3, 3]]}).write(tmp_path / "wall.vtu")
    regions = [(OUTSIDE, cb.Box((-1, 0, 0), (0, 1, 1))), (INSIDE, cb.Box((0.35, 0, 0), (1, 1, 1)))]
    fills = {"material 7": FILLS["eps"], "material 3": FILLS["brick"]}
    detail = cb.cad.read(tmp_path / "wall.vtu", fills, unit="m", regions=regions)
    assert cb.solve(detail).L.value == pytest.approx(WALL_U, rel=1e-6)
    with pytest.raises(cb.InputError, match='group "material 3"'):
        cb.cad.read(tmp_path / "wall.vtu", {"material 7": FILLS["eps"]}, unit="m")
    with pytest.raises(cb.InputError, match="does not say its unit"):
        cb.cad.read(tmp_path / "wall.vtu", fills)


def test_parts_meshed_apart_are_refused(tmp_path):
    path = write(tmp_path / "wall.msh", lambda gmsh: wall(gmsh, 3, joined=False))
    with pytest.raises(cb.InputError, match=r"at \(100, .*share no faces"):
        cb.cad.read(path, GROUPS, unit="mm")


def test_a_script_with_a_hole(tmp_path):
    (tmp_path / "a.geo").write_text(
        'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 300, 300}; Disk(2) = {150, 150, 0, 100};\n'
        'BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;}; Physical Surface("brick") = {3};\n'
    )
    detail = cb.cad.read(tmp_path / "a.geo", FILLS, unit="mm", allow_scripts=True)
    assert areas(detail)["brick"] == pytest.approx(90_000 - np.pi * 10_000, rel=1e-3)


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("meshed", [True, False])
def test_a_live_session_is_left_as_it_was(dimension, meshed):
    with gmsh_model() as gmsh:
        wall(gmsh, dimension, meshed=meshed)
        before = gmsh.model.getCurrent(), gmsh.model.getEntities(), len(gmsh.model.mesh.getNodes()[0])
        regions, surfaces = from_gmsh_model(gmsh, GROUPS, scale=0.001)
        assert (gmsh.model.getCurrent(), gmsh.model.getEntities(), len(gmsh.model.mesh.getNodes()[0])) == before
    assert cb.solve(cb.Detail(regions, surfaces=surfaces)).L.value == pytest.approx(WALL_U, rel=1e-6)


SIZES = 'Mesh.MeshSizeMax = 2; Field[1] = MathEval; Field[1].F = "3"; Background Field = 1; MeshSize{:} = 2;\n'
NAMES = """Physical Volume("eps") = {1}; Physical Volume("brick") = {2};
Physical Surface("outside") = Surface In BoundingBox{-1, -1, -1, 1, 1001, 1001};
Physical Surface("inside") = Surface In BoundingBox{349, -1, -1, 351, 1001, 1001};
"""
KERNELS = [
    'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 100, 1000, 1000}; Box(2) = {100, 0, 0, 250, 1000, 1000};\n',
    "Point(1) = {0, 0, 0}; a[] = Extrude{0, 1000, 0}{Point{1};}; b[] = Extrude{0, 0, 1000}{Curve{a[1]};};\n"
    "c[] = Extrude{100, 0, 0}{Surface{b[1]};}; Extrude{250, 0, 0}{Surface{c[0]};}\nTransfinite Curve{:} = 900;\n",
]


@pytest.mark.parametrize("geometry", KERNELS)
def test_a_script_gives_its_geometry_and_not_its_mesh(tmp_path, geometry):
    (tmp_path / "shapes.geo").write_text(geometry)
    (tmp_path / "a.geo").write_text(f'Include "shapes.geo";\n{SIZES}{NAMES}Mesh 3; Save "a.msh";\n')
    starter = started(tmp_path / "a.geo", "--allow-scripts")
    assert '"inside" = "inside"' in starter.read_text()
    result = cb.solve(cb.cad.read(tmp_path / "a.geo", GROUPS, unit="mm", allow_scripts=True))
    assert result.L.value == pytest.approx(WALL_U, rel=1e-6)
    assert not (tmp_path / "a.msh").exists()
