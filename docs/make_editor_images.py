"""Take the pictures of editor.md, by doing its steps in Chromium: ``python docs/make_editor_images.py``."""

import io
import shutil
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

DOCS = Path(__file__).parent
sys.path.insert(0, str(DOCS.parent / "tests"))

from editing import CHROMIUM, User, running  # noqa: E402


def save(user: User, name: str, part: str = "body") -> None:
    """A picture of a part of the page, once its field is drawn."""
    user.page.mouse.move(600, 20)
    user.page.wait_for_timeout(3000)
    taken = Image.open(io.BytesIO(user.page.locator(part).screenshot())).convert("RGB")
    taken.quantize(256, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE).save(DOCS / "images" / name, optimize=True)


with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
    drawing = Path(shutil.copy(DOCS.parent / "examples" / "floor-edge.dxf", folder))
    with running(drawing) as editor:
        user = User(playwright.chromium.launch(executable_path=CHROMIUM), editor.address)
        user.wait("#step")
        user.drag((-800, -850), (1100, 1050))
        user.wait("#tool-fill[aria-pressed=true]")
        for name, conductivity, places in (
            ("brick", 0.77, [(-120, 700), (-120, -600)]),
            ("EPS", 0.036, [(-320, 700)]),
            ("concrete", 2.3, [(0, 110)]),
        ):
            user.make(name, conductivity)
            for place in places:
                user.click(*place)
        for air, place in (("Inside", (600, 800)), ("Inside", (600, -600)), ("Outside", (-600, 700))):
            user.button(air)
            user.click(*place)
        user.wait("#empty")
        user.press("v", "-")
        save(user, "editor-window.png", "#stage")

        user.page.click("#add-material")
        user.button("air cavity in a wall")
        user.page.locator(".fill[aria-pressed=true]", has_text="cavity").wait_for()
        for x in (260, 460, 660):
            user.click(x, 110)
        user.wait("#checks.good")
        user.button("Internal")
        user.button("Isotherms")
        user.wait(".legend")
        user.page.click("#tool-select")
        save(user, "editor.png")
