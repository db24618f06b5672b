"""The finished views."""

import io
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import parts
import pytest
import pyvista
from matplotlib.image import imread
from pytest import approx

import coldbridge as cb
from coldbridge.analysis.export import to_pyvista
from coldbridge.analysis.result import export_of
from coldbridge.geometry.build import build_geometry
from coldbridge.plugin.pyvista import plot as plotting
from coldbridge.reporting.figures.faults import FAULT
from coldbridge.reporting.figures.scale import bands, colours
from coldbridge.reporting.views import screenshot
from coldbridge.reporting.views.detail_view import body_of
from coldbridge.reporting.views.graphics import graphics
from coldbridge.reporting.views.saved import from_export
from coldbridge.reporting.views.viewpoint import is_seen, viewpoint


@pytest.fixture
def opengl(monkeypatch):
    if graphics() == "nothing":
        pytest.skip("This computer has no OpenGL.")
    monkeypatch.setattr(pyvista, "OFF_SCREEN", True)
    yield
    pyvista.close_all()


def texts(plotter):
    actors = [actor for renderer in plotter.renderers for actor in renderer.GetViewProps()]
    return "\n".join(actor.input for actor in actors if isinstance(actor, pyvista.Text))


def colour_at(plotter, picture, point):
    renderer = plotter.renderer
    renderer.SetWorldPoint(*point, 1)
    renderer.WorldToDisplay()
    x, y, _ = renderer.GetDisplayPoint()
    return picture[len(picture) - 1 - int(y), int(x), :3].tolist()


def test_a_result_shows_its_numbers_and_the_colours_of_its_scale(opengl, balcony):
    plotter = cb.plot(balcony, show=False)
    psi = f"{balcony.psi.external.value:.3f} [{str(balcony.psi.external).partition('[')[2]}"
    for text in ("Balcony", psi, "fRsi = 0.783", "All checks passed", "θ, °C", "−20"):
        assert text in texts(plotter)
    picture, point = plotter.screenshot(), (-0.14, 1.4, 0)
    band = int((balcony.temperature(point[:2]) + 20) // 2)
    assert colour_at(plotter, picture, point) == approx(colours(20)[band, :3].tolist(), abs=2)
    assert colour_at(plotter, picture, (*balcony.environments["inside"].coldest_point, 0)) == [0, 183, 199]


def test_a_detail_shows_its_materials_resistances_and_cuts(opengl):
    detail = parts.balcony(name="$x^$ | a", symmetry=[{"x": 1.5}])
    shown = texts(cb.plot(detail, show=False))
    for text in ("eps: 0.036", "0.13 (0.25)", "0.17 (0.25)", "0.1 (0.25)", "Cut", "symmetry", r"\$x^\$"):
        assert text in shown


def test_the_cut_plane_moves(opengl, block):
    for subject, cap in ((block, "field of the cut"), (block.detail, "materials of the cut")):
        plotter = cb.plot(subject, show=False)
        (widget,) = plotter.widgets.plane_widgets
        widget.SetNormal(0, 0, 1)
        widget.SetOrigin(-0.1, 0.2, 0.3)
        widget.InvokeEvent("EndInteractionEvent")
        plotter.screenshot()
        actors = plotter.renderer.actors
        assert actors[cap].mapper.dataset.area == approx(0.3 * 0.4)
        assert actors[cap.split()[0]].bounds[5] == approx(0.3, abs=1e-4)


def test_a_screenshot_is_a_file(opengl, wall, tmp_path):
    assert wall.with_temperatures({"outside": 20}).to_pyvista().coldbridge.plot(screenshot=tmp_path / "a.png") is None
    assert imread(tmp_path / "a.png").std() > 0.05


def test_the_picture_for_the_report(opengl, block):
    picture = imread(io.BytesIO(screenshot.screenshot(block)))[:, :1000, :3]
    assert 0.15 < (np.ptp(picture, axis=2) > 0.3).mean() < 0.8


def test_a_renderer_that_dies_gives_no_picture(wall, monkeypatch):
    run = screenshot.run_python
    monkeypatch.setattr(
        screenshot, "run_python", lambda _, seconds, **more: run("import os; os._exit(139)", seconds, **more)
    )
    assert screenshot.screenshot(wall) is None


@pytest.mark.parametrize(("kind", "message"), [("nothing", "no working OpenGL"), ("image", "no display")])
def test_where_no_window_can_open_it_warns_and_goes_on(wall, monkeypatch, kind, message):
    monkeypatch.setattr(plotting, "graphics", lambda: kind)
    monkeypatch.setattr(pyvista, "OFF_SCREEN", False)
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    with pytest.warns(UserWarning, match=message):
        assert cb.plot(wall) is None


@pytest.mark.skipif(sys.platform != "linux", reason="Only here does VTK choose its OpenGL as it runs.")
def test_without_opengl_the_process_lives(tmp_path):
    code = "from coldbridge.reporting.views.graphics import graphics; print(graphics())"
    for library in ("libEGL.so", "libEGL.so.1", "libOSMesa.so", "libOSMesa.so.8", "libOSMesa.so.6"):
        (tmp_path / library).touch()
    broken = {**os.environ, "DISPLAY": "", "LD_LIBRARY_PATH": str(tmp_path)}
    assert subprocess.check_output([sys.executable, "-c", code], env=broken, text=True).strip() == "nothing"


def test_bad_input(wall, tmp_path):
    for subject, options, message in (
        ("wall.toml", {}, "Read a file"),
        (wall, {"screenshot": tmp_path / "wall.pdf"}, "PNG"),
        (wall.detail, {"condensation": True}, "no temperatures"),
        (pyvista.Sphere(), {}, "no coldbridge result"),
    ):
        with pytest.raises(cb.InputError, match=message):
            cb.plot(subject, **options)


def test_the_frame_holds_the_junction_and_not_the_soil(balcony):
    body = body_of(build_geometry(parts.slab_edge()).model)
    assert np.ptp(body.bounds, axis=0).max() > 20
    assert body.frame[:, :2] == approx(np.array([[-1.915, -2.3], [1.5, 1.75]]))
    whole = from_export(export_of(balcony)).body
    assert whole.frame == approx(whole.bounds)


@pytest.mark.parametrize("far", [1.0, 0.8], ids=["corner", "closed room"])
def test_the_camera_sees_into_the_room(far):
    body = body_of(build_geometry(cb.Detail([
        (parts.OUTSIDE, cb.Box((-0.3, -0.3, -0.3), (1, 1, 1))),
        (parts.BRICK, cb.Box((-0.2, -0.2, -0.2), (1, 1, 1))),
        (parts.INSIDE, cb.Box((0, 0, 0), (far, far, far))),
    ])).model)  # fmt: skip
    skin = body.surface_mesh()
    room = skin.where(((skin.corners > -1e-9) & (skin.corners < far + 1e-9)).all(axis=(1, 2)))
    view = viewpoint(body, room, np.zeros(3))
    assert (view.direction > 0).all() and is_seen(skin, np.zeros(3), np.ones(3), view)
    assert (view.origin @ view.normal == approx(1)) == (far == 1)


@pytest.mark.parametrize(
    ("low", "high", "step"), [(-19.99, 19.5, 2), (0.01, 0.99, 0.05), (20, 20, 0.001), (-0.01, 20.01, 1)]
)
def test_bands_are_round(low, high, step):
    levels = bands(np.array([low, high]))
    assert np.diff(levels) == approx(step) and levels[0] <= low + step / 20 and levels[-1] >= high - step / 20


@pytest.mark.parametrize("x", [0.242, 0.25, 0.256])
def test_the_first_cut_meets_a_fastener_beside_the_coldest_point(x):
    regions = [
        (parts.INSIDE, cb.Box((0, -0.1, 0), (0.5, 0, 0.5))),
        (parts.EPS, cb.Box((0, 0, 0), (0.5, 0.2, 0.5))),
        (parts.STEEL, cb.Box((0.247, 0.1, 0.247), (0.253, 0.2, 0.253))),
    ]
    body, point = body_of(build_geometry(cb.Detail(regions)).model), np.array([x, 0, 0.25])
    view = viewpoint(body, body.facets(body.faces == 0), point)
    assert view.origin[0] == approx(0.25) and is_seen(body.surface_mesh(), point, -np.eye(3)[1], view)


def test_failed_checks_are_marked_and_older_files_without_messages_still_show(opengl):
    result = cb.solve(parts.corner(leg=1), tolerance=0.05)
    plotter = cb.plot(result, show=False)
    picture = plotter.screenshot(return_img=True)
    places = [message.at for message in result.messages if message.at]
    assert [colour_at(plotter, picture, (*at, 0)) for at in places] == [list(pyvista.Color(FAULT).int_rgb)] * 2
    assert [texts(plotter).split("\n").count(label) for label in ("!1", "!2", "!3")] == [2, 2, 0]

    older = export_of(result)
    del older.header["result"]["messages"]
    shown = texts(cb.plot(to_pyvista(older), show=False))
    assert "FAILED: cut_planes" in shown and "!1" not in shown


def test_the_measuring_line_comes_from_the_saved_result_and_older_ones_have_none(opengl, tmp_path):
    cb.solve(parts.corner(), tolerance=0.05).save(tmp_path / "corner.vtu")
    shown = texts(cb.plot(pyvista.read(tmp_path / "corner.vtu"), show=False))
    assert shown.count(f"{parts.WALL_U:.4f} × 1.500 m") == shown.count(f"{parts.WALL_U:.4f} × 1.915 m") == 2
    older = texts(cb.plot(pyvista.read(Path(__file__).with_name("format-1.vtu")), show=False))
    assert "L2D" in older and "×" not in older
