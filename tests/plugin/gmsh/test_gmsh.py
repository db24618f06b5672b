"""A live gmsh session."""

import re
import runpy
from pathlib import Path

import gmsh
import numpy as np
import parts
import pytest
from pytest import approx

import coldbridge as cb

EXAMPLES = Path(__file__).parents[3] / "examples"
FILLS = {"wall": parts.BRICK, "room": parts.INSIDE, "yard": parts.OUTSIDE}
U = 1 / (0.13 + 0.3 / 0.77 + 0.04)
MIDDLE = -20 + 40 * U * (0.04 + 0.15 / 0.77)
"""The exact temperature in the middle of the wall."""
STATISTICS = r"View|read-only"


@pytest.fixture
def session():
    gmsh.initialize(interruptible=False, readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.model.add("mine")
    yield
    gmsh.finalize()


def draw(dimension, *, upright=False):
    """A wall 300 mm thick, with its faces in groups. An upright 2D one lies in the plane y = 70."""
    occ = gmsh.model.occ
    tag = occ.addRectangle(0, 0, 0, 300, 2000) if dimension == 2 else occ.addBox(0, 0, 0, 300, 400, 500)
    if upright:
        occ.rotate([(2, tag)], 0, 0, 0, 1, 0, 0, np.pi / 2)
        occ.translate([(2, tag)], 0, 70, 0)
    occ.synchronize()
    gmsh.model.addPhysicalGroup(dimension, [tag], name="wall")
    for name, x in (("yard", 0), ("room", 300)):
        faces = gmsh.model.getEntitiesInBoundingBox(x - 1, -1e4, -1e4, x + 1, 1e4, 1e4, dimension - 1)
        gmsh.model.addPhysicalGroup(dimension - 1, [face for _, face in faces], name=name)


def view(title):
    (tag,) = (tag for tag in gmsh.view.getTags() if title in gmsh.view.option.getString(tag, "Name"))
    return tag


def test_the_example():
    result = runpy.run_path(str(EXAMPLES / "gmsh_session.py"))["result"]
    assert result.psi.external == approx(-0.06929, abs=2e-4) and result.passed  # independent solutions
    assert not gmsh.isInitialized()


@pytest.mark.parametrize(
    ("dimension", "upright", "point", "size"),
    [(2, False, (150, 900, 0), 2), (2, True, (150, 70, 900), 2), (3, False, (150, 210, 230), 0.2)],
)
def test_the_views_lie_on_the_model(session, dimension, upright, point, size):
    draw(dimension, upright=upright)
    result = cb.gmsh.solve(FILLS, unit="mm", tolerance=0.05)
    assert result.L.value == approx(U * size) and result.detail.name == "mine"
    assert gmsh.view.probe(view(": temperature"), *point)[0] == approx([MIDDLE], abs=1e-4)
    assert gmsh.view.option.getNumber(view("heat flux"), "Max") == approx(40 * U, rel=1e-4)
    surface = 20 - 40 * 0.25 / (0.29 + 0.3 / 0.77)
    assert gmsh.view.option.getNumber(view("surface temperature"), "Min") == approx(surface, abs=1e-4)


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("meshed", [False, True])
def test_the_session_is_left_as_it_was(session, tmp_path, dimension, meshed):
    draw(dimension)
    gmsh.model.add("another")
    gmsh.model.setCurrent("mine")
    gmsh.option.setNumber("Mesh.Algorithm", 5)
    gmsh.option.setNumber("Mesh.MeshSizeFactor", 3)
    own = gmsh.view.add("my own")
    if meshed:
        gmsh.model.mesh.generate(dimension)

    def state():
        gmsh.write(str(tmp_path / "options.opt"))
        options = [
            line for line in (tmp_path / "options.opt").read_text().splitlines() if not re.search(STATISTICS, line)
        ]
        model = gmsh.model.list(), gmsh.model.getCurrent(), gmsh.model.getEntities(), gmsh.model.getPhysicalGroups()
        return {*options, repr(model), repr(gmsh.model.mesh.getNodes()[1].tolist())}

    before, size = state(), gmsh.option.getNumber("General.BoundingBoxSize")
    cb.gmsh.solve(FILLS, unit="mm", tolerance=0.05)
    assert state() ^ before == set() and view("my own") == own
    assert gmsh.option.getNumber("General.BoundingBoxSize") == approx(size)  # It sets the default size of the mesh.


def test_new_views_replace_those_of_the_same_name(session, wall):
    first = cb.gmsh.add_views(wall)
    gmsh.view.option.setNumber(first["heat_flux"], "Visible", 1)
    cb.gmsh.add_views(wall, name="kept")
    second = cb.gmsh.add_views(wall.with_temperatures({"outside": 0}))
    assert len(gmsh.view.getTags()) == 2 * len(first)
    assert gmsh.view.option.getNumber(second["temperature"], "Min") == approx(20 * parts.WALL_U * 0.04)  # exact
    assert gmsh.view.option.getNumber(second["heat_flux"], "Visible") == 1


def test_a_detail_takes_options_and_adds_no_view(session):
    draw(2)
    detail = cb.gmsh.detail(FILLS, unit="mm", name="Wall", probes={"middle": (0.15, 1)})
    assert cb.solve(detail).probes == approx({"middle": MIDDLE}) and detail.name == "Wall"
    assert not len(gmsh.view.getTags())


def test_bad_input(session):
    with pytest.raises(cb.InputError, match="synchronize"):
        cb.gmsh.solve(FILLS)
    draw(2)
    for fills, unit, message in (
        ({**FILLS, "wall": 0.77}, "mm", "no fill"),
        ([parts.BRICK], "mm", "names of physical groups"),
        ({"room": parts.INSIDE}, "mm", '"wall"'),
        (FILLS, "m", "unit"),
        (FILLS, "yards", "unit"),
    ):
        with pytest.raises(cb.InputError, match=message):
            cb.gmsh.solve(fills, unit=unit)
    with pytest.raises(cb.InputError, match="takes a Result"):
        cb.gmsh.add_views(parts.plain())
    with pytest.raises(cb.InputError, match="needs one of its own"):
        cb.gmsh.open_window(EXAMPLES / "balcony.toml")


def test_no_session():
    with pytest.raises(cb.InputError, match=r"gmsh\.initialize"):
        cb.gmsh.solve(FILLS)
