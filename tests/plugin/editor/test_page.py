"""The page in Chromium, by mouse and keyboard. Expected values are those of the same detail built in Python."""

import contextlib
import signal

import ezdxf
import pytest
import shapely
from editing import CHROMIUM, User, running
from playwright.sync_api import sync_playwright

import coldbridge as cb

BRICK = cb.Material("brick", 0.77)
SHOWN = 1e-4
"""The last digit that the page is sure to show."""


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip("The editor's page is tested in Chromium.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-gpu"])


@pytest.fixture
def edit(browser, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with contextlib.ExitStack() as stack:

        def opened(file=None):
            editor = stack.enter_context(running(file))
            user = User(browser, editor.address)
            user.runner = editor.session.runner
            stack.callback(user.page.close)
            return user

        yield opened


@pytest.fixture(scope="module")
def corner():
    inside, outside = cb.Environment("inside", "internal", 20), cb.Environment("outside", "external", -20)
    boxes = [(outside, -0.4), (BRICK, -0.25), (inside, 0)]
    return cb.solve(cb.Detail([(fill, shapely.box(at, at, 1.2, 1.2)) for fill, at in boxes])).psi.external


def test_from_a_line_drawing_to_a_saved_file(edit, corner, tmp_path):
    drawing = ezdxf.new(units=4)
    for at in (0, -250):
        drawing.modelspace().add_line((at, 1500), (at, at))
        drawing.modelspace().add_line((at, at), (1500, at))
    drawing.saveas(tmp_path / "corner.dxf")
    user = edit(tmp_path / "corner.dxf")
    user.wait("#step")
    user.press("-")
    user.drag((-450, -450), (1200, 1200))
    user.wait("#tool-fill[aria-pressed=true]")
    user.make("<b>brick</b>", 0.77)
    user.drag((-120, 500), (-120, 800))
    for air, at in (("Inside", 600), ("Outside", -350)):
        user.button(air)
        user.click(at, at)
    assert user.psi == pytest.approx(corner, abs=3 * SHOWN)
    user.save()
    assert cb.solve(cb.read("corner.toml")).psi.external == pytest.approx(user.psi, abs=SHOWN)
    assert user.page.locator(".fill b").count() == 0
    assert user.faults == []


@pytest.fixture
def plinth(edit, tmp_path):
    """A user at a drawing that is a tenth of its true size."""
    boxes = {"wall": (-300, -600, 0, 1300), "floor": (0, -200, 1300, 0), "pipe": (-200, -500, -100, -400)}
    drawing = ezdxf.new(units=4)
    for layer, box in {**boxes, "frame": (-1200, -1400, 2200, 2000)}.items():
        corners = shapely.get_coordinates(shapely.box(*box)) / 10
        drawing.modelspace().add_lwpolyline(corners[:4], close=True, dxfattribs={"layer": layer})
    drawing.saveas(tmp_path / "plinth.dxf")
    user = edit(tmp_path / "plinth.dxf")
    user.wait("#step")
    return user


def scale(user):
    user.press("m")
    user.click(-30, 50)
    user.click(0, 65)
    user.enter("30 cm")
    user.wait("#tool-window[aria-pressed=true]")


@pytest.mark.skipif(not hasattr(signal, "SIGSTOP"), reason="The worker is held up by a signal.")
def test_a_drawing_that_is_slow_to_read_at_a_new_scale(plinth):
    user = plinth
    for change in (scale, lambda user: user.press("Control+z")):
        user.runner.process.send_signal(signal.SIGSTOP)
        change(user)
        user.wait("#cover:has-text('plinth.dxf')")
        user.press("t")
        user.runner.process.send_signal(signal.SIGCONT)
        user.wait("#step")
        assert user.page.locator("#cover").count() == 0
        assert user.page.get_attribute("#tool-probe", "aria-pressed") == "true", "The tool stays in the user's hand."
    assert user.faults == []


def test_a_mistyped_value_is_shown_before_the_next_step(plinth):
    user, text = plinth, plinth.text.rstrip()
    for value in ("5", '"yards"'):
        user.page.fill("#text", f"{text}\nunit = {value}\n")
        user.wait("#fault")
        assert user.page.inner_text("#numbers mark") == str(len(text.splitlines()) + 1)


def test_a_plinth_at_a_scale_on_a_sheet_with_a_frame(plinth):
    user = plinth
    scale(user)
    assert 'unit = "cm"' in user.text, "The scale is measured square to the wall."

    user.drag((-600, -800), (1600, 1600))
    user.wait("#step:has-text('cuts no wall')")
    user.drag((1600, 1600), (1200, 1200))
    user.wait("#step:has-text('Add a material')")
    user.make("brick", 0.77)
    user.click(-150, 500)
    user.click(600, -100)
    for air, at in (("Inside", 600), ("Outside", -450)):
        user.button(air)
        user.click(at, 600)
    user.wait("#empty:has-text(': 1.')")
    user.button("brick")
    user.click(-150, -450)
    user.press("g")
    user.click(-450, -200)
    user.wait("#toast:has-text('ground brings')")
    inside, outside = cb.Environment("inside", "internal", 20), cb.Environment("outside", "external", -20)
    solid = [(BRICK, shapely.box(-0.3, -0.6, 0, 1.2)), (BRICK, shapely.box(0, -0.2, 1.2, 0))]
    same = cb.Detail([*solid, (inside, shapely.box(0, 0, 1.2, 1.2))], ground=cb.Ground(outside=outside, level=-0.2))
    expected = cb.solve(same).psi.external
    assert user.psi == pytest.approx(expected, abs=expected.upper - expected.lower + SHOWN)
    assert user.page.locator("#checks.good").count() == 1
    assert user.page.locator("#empty").count() == 0
    assert user.faults == []


def test_from_an_empty_page_with_undo(edit, corner):
    user = edit()
    user.page.click("#start-empty")
    user.make("brick", "0.77 W/mK")
    user.page.click("#tool-polygon")
    user.click(0, 0)
    for step in ("0 1200", "-250 0", "0 -1450", "1450 0", "0 250"):
        user.enter(step)
    user.press("Enter")
    for air, at in (("Inside", 600), ("Outside", -350)):
        user.button(air)
        user.click(at, at)
    assert user.psi == pytest.approx(corner, abs=SHOWN)
    whole = user.text
    user.press("t")
    user.click(600, 600)
    assert user.text == whole, "A probe in the air is not placed."
    user.press("Control+z")
    assert "outside" not in user.text
    user.press("Control+y")
    assert user.text == whole
    user.page.reload()
    assert user.text == whole

    user.page.fill("#text", whole.replace("0.77", "-1"))
    user.wait("#fault")
    assert user.page.locator("#psi").count() == 0
    user.page.click("#fault button")
    assert user.page.locator("#text").evaluate("t => t.value.slice(t.selectionStart, t.selectionEnd)") == "brick = -1"
    assert user.faults == []


def test_from_the_catalog_with_a_given_u_and_a_dragged_end(edit):
    user = edit()
    user.page.click("#start-catalog")
    user.button("Outer corner")
    user.page.get_by_label("wall: EPS").fill("20 cm")
    user.press("Enter")
    wall = cb.Construction([(cb.Material("plaster", 0.4), 0.015), (BRICK, 0.25), (cb.Material("EPS", 0.036), 0.2)])
    result = cb.solve(cb.catalog.outer_corner(wall))
    assert user.psi == pytest.approx(result.psi.external, abs=SHOWN)

    user.page.fill("#u-1", "0.2")
    user.press("Enter")
    first = result.flanks[0]
    given = result.psi.external + (first.U - 0.2) * first.length["external"]
    assert user.psi == pytest.approx(given, abs=SHOWN)
    assert user.page.inner_text("#psi") == f"{given:.3f}".replace("-", "−")
    assert user.page.get_by_text("is given U = 0.2,").is_visible()
    # Both elements end at the corner, and each is dragged along itself.
    losses = []
    for end in ((0, -465), (-465, 0)):
        user.drag((-465, -465), end)
        losses.append((user.psi - given) / 0.465)
        assert user.page.locator("#terms").get_by_text("length given").count() == 1
        user.press("Control+z")
        assert user.psi == pytest.approx(given, abs=SHOWN)
    assert sorted(losses) == pytest.approx([first.U, 0.2], abs=2 * SHOWN)
    user.button("PL")
    user.page.get_by_text("Wszystkie sprawdzenia").or_(user.page.get_by_text("Sprawdzenie dało")).wait_for()
    assert "," in user.page.inner_text("#psi")
    assert user.faults == []
