"""The reader and the accessor."""

import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import parts
import pytest
import pyvista
from pytest import approx

import coldbridge as cb
from coldbridge.standards import iso13788

EXAMPLES = Path(__file__).parents[3] / "examples"


def test_pyvista_finds_the_plugin_with_no_import_of_ours():
    code = """if True:
        import sys, pyvista
        pyvista.Sphere().clip()
        assert "coldbridge" not in sys.modules
        print(pyvista.read(sys.argv[1], tolerance=0.01).coldbridge.result["psi"]["external"]["value"])"""
    output = subprocess.check_output([sys.executable, "-c", code, EXAMPLES / "balcony.toml"])
    assert float(output) == approx(0.79848, abs=5e-3)  # independent solutions


def test_the_example():
    found = runpy.run_path(str(EXAMPLES / "pyvista_session.py"))
    assert found["lowest"] == approx(0.783, abs=1e-3) and found["at_risk"] == approx(0.166, abs=3e-3)  # our own, pinned


def test_other_toml_files_get_a_clear_error():
    with pytest.raises(cb.InputError, match=r"pyproject\.toml is no detail"):
        pyvista.read(EXAMPLES.parent / "pyproject.toml")


def test_the_reader_warns_of_a_failed_check(tmp_path):
    (tmp_path / "short.toml").write_text((EXAMPLES / "balcony.toml").read_text().replace("-1500", "-300"))
    with pytest.warns(UserWarning, match="fails the check cut_planes"):
        pyvista.read(tmp_path / "short.toml", tolerance=0.05)


def test_an_isotherm_lies_where_the_layers_put_it(wall, block):
    for result, depth, resistance in ((wall, 0.415, parts.WALL_R), (block, 0.3, 0.1 / 0.036 + 0.2 / 2.3)):
        isotherm = result.to_pyvista().coldbridge.isotherms(0)
        assert isotherm.points[:, 0] == approx(-depth + 0.036 * ((0.17 + resistance) / 2 - 0.04), abs=1e-5)  # exact
    assert isotherm.area == approx(0.2)


def test_isotherms_are_at_round_temperatures_of_either_solution(balcony):
    accessor = balcony.to_pyvista().coldbridge
    assert set(accessor.isotherms()["temperature"].round(6)) == set(range(-18, 20, 2))
    points = accessor.isotherms([12], condensation=True).points[::10, :2]
    assert balcony.temperature(points, condensation=True) == approx(12, abs=0.02)
    assert accessor.isotherms([99]).n_cells == 0


def test_heat_flow_lines_run_from_air_to_air_with_equal_flows_between_them(balcony):
    lines = balcony.to_pyvista().coldbridge.heat_flow_lines(20)
    paths = [lines.get_cell(index).points[:, :2].copy() for index in range(20)]
    assert all(path[0, 0] > -1e-9 and path[-1, 0] < -0.415 + 1e-9 for path in paths)
    # All heat crosses the line x = -0.34, which runs through the insulation and the slab.
    crossings = np.sort([path[np.argmax(path[:, 0] < -0.34) + np.arange(-1, 1)].tolist() for path in paths], axis=1)
    heights = np.sort(crossings[:, :, 1].mean(axis=1))
    ys = np.linspace(-1.5, 1.7, 3201)
    middles = (ys[1:] + ys[:-1]) / 2
    below = np.cumsum(-balcony.heat_flux(np.c_[np.full(3200, -0.34), middles])[:, 0])
    assert np.interp(heights, ys[1:], below / below[-1]) == approx((np.arange(20) + 0.5) / 20, abs=0.01)  # exact


def test_heat_flow_lines_cross_a_3d_wall_straight(block):
    lines = block.to_pyvista().coldbridge.heat_flow_lines(8)
    spans = [np.ptp(lines.get_cell(index).points, axis=0) for index in range(lines.n_cells)]
    assert np.array(spans) == approx(np.tile([0.3, 0, 0], (8, 1)), abs=3e-3)


def test_no_lines_where_no_heat_flows(wall):
    assert wall.with_temperatures({"outside": 20}).to_pyvista().coldbridge.heat_flow_lines().n_cells == 0


def test_a_rooms_surface_has_the_results_f_rsi(balcony, block):
    accessor = balcony.to_pyvista().coldbridge
    surface = accessor.surface()
    assert surface.active_scalars_name == "f_rsi" and surface["f_rsi"].min() == approx(balcony.f_rsi, abs=1e-4)
    assert surface.compute_cell_sizes()["Length"].sum() == approx(6)  # exact
    assert "f_rsi" not in accessor.surface("outside").point_data
    surface = block.to_pyvista().coldbridge.surface("inside")
    assert surface.area == approx(0.2) and surface.cell_normals[:, 0] == approx(1)


def test_the_area_at_risk_of_mould(balcony):
    accessor, along = balcony.to_pyvista().coldbridge, (np.arange(3000) + 0.5) / 2000
    faces = [(0 * along, -along), (0 * along, 0.2 + along), (along, 0 * along), (along, 0 * along + 0.2)]
    temperatures = balcony.temperature(np.vstack([np.c_[x, y] for x, y in faces]), condensation=True)
    for options, limit in (({"humidity": 0.6}, iso13788.minimum_surface_temperature(20, 0.6)), ({"f_rsi": 0.85}, 14)):
        assert accessor.mould_area(**options) == approx((temperatures < limit).sum() / 2000, abs=2e-3)
    threshold = balcony.environments["inside"].mould_humidity
    assert accessor.mould_area(humidity=threshold - 0.001) == 0 < accessor.mould_area(humidity=threshold + 0.001)


def test_each_room_has_its_own_risk():
    cool = cb.Environment("upstairs", "internal", 12)
    accessor = cb.solve(parts.balcony(cool), tolerance=0.01).to_pyvista().coldbridge
    each = [accessor.mould_area(room, humidity=0.7) for room in ("inside", "upstairs")]
    assert each[0] > each[1] > 0 and accessor.mould_area(humidity=0.7) == approx(sum(each))
    assert accessor.surface().active_scalars_name == "condensation_temperature"
    with pytest.raises(cb.InputError, match="has no f_Rsi"):
        accessor.mould(f_rsi=0.7)


@pytest.mark.parametrize(
    ("normal", "origin", "area"),
    [
        ("y", (0, 0.123, 0), 0.15),
        ("y", (0, 0, 0), 0.15),
        ("y", (0, 0.4, 0), 0.15),
        ("x", (-0.2, 0, 0), 0.2),
        ((0, 1, 1), (0, 0.2, 0.2), 0.3 * 0.4 * 2**0.5),
    ],
)
def test_sections_through_the_solid_and_along_its_faces(block, normal, origin, area):
    section = block.to_pyvista().coldbridge.section(normal, origin=origin)
    assert section.area == approx(area)  # exact
    assert section["temperature"][::50] == approx(block.temperature(section.points[::50]), abs=1e-3)


def test_a_2d_section_is_a_profile(wall):
    accessor = wall.to_pyvista().coldbridge
    profile = accessor.section("y", origin=(0, 1))
    assert profile.compute_cell_sizes()["Length"].sum() == approx(0.415)
    assert profile["temperature"].max() == approx(20 - 40 * parts.WALL_U * 0.13)  # exact
    assert accessor.outlines().compute_cell_sizes()["Length"].sum() == approx(4 * 2 + 2 * 0.415)


@pytest.mark.parametrize(
    ("use", "message"),
    [
        (lambda grid: grid.coldbridge.surface("insde"), 'Did you mean "inside"'),
        (lambda grid: grid.coldbridge.mould(humidity=50), "humidity"),
        (lambda grid: grid.coldbridge.mould(humidity=0.5, f_rsi=0.7), "not both"),
        (lambda grid: grid.coldbridge.mould(f_rsi=72), "between 0 and 1"),
        (lambda grid: grid.coldbridge.mould("outside"), "no room"),
        (lambda grid: grid.coldbridge.isotherms(["warm"]), "finite number"),
        (lambda grid: grid.coldbridge.heat_flow_lines(0), "whole number"),
        (lambda grid: grid.coldbridge.section("z"), "cannot be"),
        (lambda grid: grid.coldbridge.section((0, 0)), "no length"),
        (lambda grid: grid.coldbridge.section("x", origin=(5, 0)), "misses the solid"),
        (lambda grid: grid.clip().coldbridge.surface(), "A filter has changed"),
        (lambda grid: grid.extract_cells([0, 1]).coldbridge.mould_area(), "A filter has changed"),
        (lambda grid: grid.scale(1000).coldbridge.mould_area(), "A filter has changed"),
        (lambda grid: pyvista.Sphere().coldbridge.result, "no coldbridge result"),
    ],
)
def test_bad_input(wall, use, message):
    with pytest.raises(cb.InputError, match=message):
        use(wall.to_pyvista())
