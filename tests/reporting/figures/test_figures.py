"""What the figures say, and that it can be read."""

import itertools
import re
import subprocess
import sys

import matplotlib
import numpy as np
import parts
import pytest
import shapely
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

import coldbridge as cb
from coldbridge.analysis.result import analysis_of
from coldbridge.geometry.build import build_geometry
from coldbridge.reporting.figures import fields, sketches, streams, style, surfaces
from coldbridge.reporting.figures.drawing import Scene, drawing, drawing_of
from coldbridge.reporting.figures.faults import FAULT
from coldbridge.reporting.figures.measured import measuring_line
from coldbridge.reporting.figures.slices import subdivided
from coldbridge.reporting.languages import language_of
from coldbridge.reporting.report import verdict


def labels(figure):
    """Each text with its box on the page."""
    with style.styled():
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
        texts = [text for axes in figure.axes for text in axes.texts]
        rulers = [r for axes in figure.axes if axes.axison for r in (axes.xaxis, axes.yaxis) if r.get_visible()]
        texts += [text for dimensioning in rulers for text in (*dimensioning.get_ticklabels(), dimensioning.label)]
        return [(t.get_text(), Text.get_window_extent(t, canvas.get_renderer())) for t in texts if t.get_text()]


def readable(figure):
    """The texts of a figure, none of which may touch another or leave the page."""
    boxes = [(text, box.padded(-1)) for text, box in labels(figure)]
    assert [(a, b) for (a, one), (b, other) in itertools.combinations(boxes, 2) if one.overlaps(other)] == []
    assert [text for text, box in boxes if not (figure.bbox.contains(*box.p0) and figure.bbox.contains(*box.p1))] == []
    return [text for text, _ in boxes]


@pytest.fixture(scope="module")
def balcony():
    result = cb.solve(parts.balcony(), tolerance=1e-2)
    return result, fields.scene_for(result, language_of("pl"))


def test_the_drawing_has_its_dimensions_airs_and_legend():
    texts = readable(drawing(parts.balcony()))
    assert {"1500", "150", "250", "15", "3415", "200", "3200", "inside  20 °C", "outside  −20 °C"} <= set(texts)
    assert sum(text.endswith(("eps:  0.036", "brick:  0.77", "plaster:  0.4", "concrete:  2.3")) for text in texts) == 4


def test_a_drawing_in_3d_has_three_sections():
    texts = readable(drawing(parts.corner().extrude(1.0)))
    assert [text[:12] for text in texts if text.startswith("Section")] == [f"Section at {axis}" for axis in "xyz"]


def test_many_cavities_are_one_entry_of_the_legend():
    cavity = cb.Cavity("chamber", "frame", flow="x")
    detail = parts.plain()
    for row in range(30):
        detail = detail.paint(cavity, shapely.box(-0.2, 0.3 + 0.04 * row, -0.19 + 0.002 * row, 0.32 + 0.04 * row))
    assert sum("chamber" in text for text in readable(drawing(detail))) == 1


def test_a_drawing_far_from_the_origin_gives_its_own_coordinates():
    assert "540000" in readable(drawing(parts.moved(parts.corner(), shift=(540_000, 6_100_000))))


def test_the_figures_of_a_result_are_readable(balcony):
    result, scene = balcony
    coldest = f"min. {result.environments['inside'].min_temperature:.2f}\u00a0°C".replace("1.", "1,")
    assert coldest in readable(fields.temperatures(result, scene, scene.slices))
    assert coldest in readable(surfaces.along_surface(result, scene, "inside", [0.72]))
    assert "q, W/m²" in readable(fields.heat_flow(result, scene, scene.box)[0])
    assert {"A", "B", "C", "D"} <= set(readable(sketches.boundaries(scene)))
    lengths = readable(measuring_line(result, scene))
    sizes = {f"F{number}  0,2128 × {length} m" for number in (1, 2) for length in ("1,500", "1,600")}
    assert sizes <= {text.replace("\u00a0", " ") for text in lengths}


def test_the_flow_lines_enclose_the_whole_heat_flow(balcony):
    result, scene = balcony
    mesh = analysis_of(result).steady.converged.heat.mesh
    points, triangles, cell = subdivided(mesh.points, mesh.cells, about=20_000)
    conductivity = np.array([material.conductivity for material in scene.model.materials])[mesh.region[cell]]
    stream = streams.stream_function(points, triangles, result.heat_flux(points[triangles].mean(axis=1)), conductivity)
    assert np.ptp(stream) == pytest.approx(40 * result.L, rel=0.01)


def test_the_surface_profile_reaches_the_lowest_temperature(balcony):
    result, _ = balcony
    _, values = surfaces.profile_of(result, shapely.LineString([(0, -1.5), (0, 0), (1.5, 0)]))
    assert values.min() == pytest.approx(result.environments["inside"].min_temperature, abs=0.02)


def test_air_in_a_hole_gets_arrows_for_want_of_a_stream_function():
    sizes = [(parts.OUTSIDE, 0.5), (parts.EPS, 0.4), (parts.INSIDE, 0.3)]
    result = cb.solve(cb.Detail([(fill, shapely.box(-r, -r, r, r)) for fill, r in sizes]), tolerance=0.05)
    scene = fields.scene_for(result, language_of("en"))
    assert fields.heat_flow(result, scene, scene.box)[1] is None


def test_the_users_settings_neither_act_nor_change():
    plain = style.as_svg(drawing(parts.plain()))
    with matplotlib.rc_context({"text.usetex": True, "svg.fonttype": "none", "font.size": 30}):
        assert style.as_svg(drawing(parts.plain())) == plain
        assert matplotlib.rcParams["font.size"] == 30


def test_no_window_system_is_loaded():
    code = "import sys, coldbridge.plugin.notebook; sys.exit(bool({'matplotlib.pyplot', 'pyvista'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def marks(axes, marker):
    """The places of the red rings, or of the red arrowheads."""
    red = [line for line in axes.lines if line.get_color() == FAULT]
    return [line.get_xydata()[0].tolist() for line in red if isinstance(line.get_marker(), str) == (marker == "ring")]


def test_failed_checks_are_marked_under_the_numbers_of_the_table():
    far = cb.Surface(parts.INSIDE, [(1005, 0.5), (1005, 2)])
    result = cb.solve(parts.moved(parts.corner(leg=1), shift=(1000, 0)).replace(surfaces=[far]), tolerance=0.05)
    words, places = language_of("en"), [message.at for message in result.messages if message.at]
    scene = fields.scene_for(result, words)
    for figure in (drawing_of(scene), fields.temperatures(result, scene, scene.slices)):
        assert [text for text in readable(figure) if text.startswith("!")] == ["!1", "!2", "!3"]
        assert marks(figure.axes[0], "ring") + result.origin == pytest.approx(np.array(places[:2]))
        assert marks(figure.axes[0], "arrowhead") + result.origin == pytest.approx(np.array([(1001, 0.5)]))
    table = " ".join(str(row[-1]) for row in list(verdict.checks(result, words))[1].rows).replace("−", "-")
    for number, (x, y) in enumerate(places, 1):
        assert re.search(rf"\[!{number}\]\s[^[(]+\({x:.12g}, {y:.12g}\) m", table)


def test_a_fault_in_3d_is_marked_in_the_view_and_in_each_section():
    solids = [(parts.BRICK, cb.Box((0, 0, 0), (1, 0.3, 1))), (parts.INSIDE, cb.Box((0, 0.3, 0), (1, 0.4, 1)))]
    model = build_geometry(cb.Detail(solids)).model
    scene = Scene(model, language_of("en"), [20], {(0.2, 0.1, 0.7): "!1"})
    view, *sections = (marks(axes, "ring") for axes in drawing_of(scene).axes)
    assert view == [pytest.approx(scene.view.frame[:2] @ (0.2, 0.1, 0.7))]
    assert sections == [[[0.1, 0.7]], [[0.2, 0.7]], [[0.2, 0.1]]]
