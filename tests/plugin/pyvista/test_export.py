"""The fields in PyVista, in meshio and in a saved file."""

import json
from pathlib import Path

import meshio
import numpy as np
import parts
import pytest
import pyvista
from pytest import approx

import coldbridge as cb


def test_the_points_hold_both_solutions(balcony):
    grid = balcony.to_pyvista()
    points = grid.points[::37, :2]
    assert grid.active_scalars_name == "temperature"
    assert grid["temperature"][::37] == approx(balcony.temperature(points), abs=1e-7)
    second = balcony.temperature(points, condensation=True)
    assert grid["condensation_temperature"][::37] == approx(second, abs=1e-7)
    assert grid["f_rsi"][::37] == approx((second + 20) / 40, abs=1e-7)


def test_vtk_interpolates_the_solution_between_the_points(balcony):
    places = np.random.default_rng(1).uniform((-0.4, -0.5, 0), (-0.02, 0.7, 0), (200, 3))
    sampled = pyvista.PolyData(places).sample(balcony.to_pyvista())
    assert sampled["temperature"] == approx(balcony.temperature(places[:, :2]), abs=0.02)


@pytest.mark.parametrize(
    ("name", "size", "resistance"), [("wall", 0.83, parts.WALL_R), ("block", 0.06, 0.1 / 0.036 + 0.2 / 2.3)]
)
def test_a_plane_wall_has_its_exact_flux_and_size(request, name, size, resistance):
    grid = request.getfixturevalue(name).to_pyvista()
    assert grid["heat_flux"] == approx(np.tile([-40 / (0.17 + resistance), 0, 0], (grid.n_cells, 1)), abs=1e-3)
    sizes = grid.compute_cell_sizes()["Area" if name == "wall" else "Volume"]
    assert sizes.min() > 0 and sizes.sum() == approx(size)
    insulation = grid["material"] == grid.coldbridge.materials.index("eps")
    assert set(grid["conductivity"][insulation]) == {0.036}
    assert (grid.cell_centers().points[insulation, 0] < -0.2).all()


def test_cells_share_their_points(block):
    skin = block.to_pyvista().extract_surface(algorithm="dataset_surface")
    assert skin.area == approx(2 * (0.3 * 0.4 + 0.3 * 0.5 + 0.4 * 0.5))  # exact


def test_a_far_detail_keeps_its_coordinates():
    grid = cb.solve(parts.moved(parts.plain(), shift=(5e5, 6e6))).to_pyvista()
    assert np.array(grid.bounds) == approx([5e5 - 0.415, 5e5, 6e6, 6e6 + 2, 0, 0], abs=1e-6)
    assert grid.coldbridge.mould_area(f_rsi=1) == approx(2)


def test_new_temperatures_reach_the_export(wall):
    grid = wall.with_temperatures({"outside": 0}).to_pyvista()
    assert grid["temperature"].min() == approx(20 * parts.WALL_U * 0.04)  # exact


def test_a_saved_file_opens_in_pyvista_and_meshio(balcony, tmp_path):
    balcony.save(tmp_path / "łóż.VTU")
    grid, mesh = pyvista.read(tmp_path / "łóż.VTU"), meshio.read(tmp_path / "łóż.VTU", "vtu")
    assert grid.coldbridge.result == json.loads(json.dumps(balcony.to_dict()))
    assert np.array_equal(mesh.point_data["temperature"], balcony.to_meshio().point_data["temperature"])
    assert np.array_equal(mesh.cells[0].data, balcony.to_meshio().cells[0].data)
    assert [file.name for file in tmp_path.iterdir()] == ["łóż.VTU"]


def test_meshio_writes_other_formats(block, tmp_path):
    block.to_meshio().write(tmp_path / "block.vtk")
    assert pyvista.read(tmp_path / "block.vtk")["temperature"].max() == approx(block.to_pyvista()["temperature"].max())


def test_saving_refuses_bad_places_and_inputs(wall, tmp_path):
    source = tmp_path / "mesh.vtu"
    source.write_text("the user's mesh")
    with pytest.raises(cb.InputError, match="is an input"):
        cb.solve(parts.plain(sources=[source])).save(source)
    with pytest.raises(cb.InputError, match=r"saved as \.vtu"):
        wall.save(tmp_path / "wall.vtk")
    with pytest.raises(cb.InputError, match="does not exist"):
        wall.save(tmp_path / "missing" / "wall.vtu")
    assert source.read_text() == "the user's mesh" and len(list(tmp_path.iterdir())) == 1


def test_a_file_that_is_cut_short_replaces_nothing(wall, tmp_path, monkeypatch):
    target = tmp_path / "wall.vtu"
    target.write_text("earlier")
    monkeypatch.setattr(pyvista.UnstructuredGrid, "save", lambda self, path: path.write_text("<VTKFile>"))
    with pytest.raises(cb.InputError, match="disk may be full"):
        wall.save(target)
    assert target.read_text() == "earlier" and len(list(tmp_path.iterdir())) == 1


def test_a_file_of_format_1_stays_readable():
    """The file was saved by release 1.0.0 and must never be made anew. The numbers are our own, pinned."""
    saved = pyvista.read(Path(__file__).with_name("format-1.vtu")).coldbridge
    assert saved.result["psi"]["external"]["value"] == approx(-0.069, abs=1e-3)
    assert saved.surface("inside")["f_rsi"].min() == approx(0.889, abs=1e-3)
    assert saved.materials == ["eps", "brick", "plaster"] and saved.heat_flow_lines(5).n_lines == 5


def test_a_newer_or_damaged_header_is_refused(wall):
    grid = wall.to_pyvista()
    for header, message in ((b'{"format": 2}', "newer coldbridge"), (b'{"format": 1}', "damaged"), (b"[", "damaged")):
        grid.field_data["coldbridge"] = np.frombuffer(header, dtype=np.uint8).copy()
        with pytest.raises(cb.InputError, match=message):
            grid.coldbridge.isotherms()
