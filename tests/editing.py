"""An editor in a thread, and a user at its page."""

import contextlib
import re
import shutil
import threading

from coldbridge.plugin.editor.server import Editor

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
PATIENCE = 40_000
"""In ms. It only ends a test that would hang."""


@contextlib.contextmanager
def running(file):
    editor = Editor(file)
    thread = threading.Thread(target=editor.serve_forever)
    thread.start()
    try:
        yield editor
    finally:
        editor.should_exit = True
        thread.join()


class User:
    """Points at places of the detail, in the file's unit."""

    def __init__(self, browser, address, locale="en-GB"):
        self.page = browser.new_page(viewport={"width": 1366, "height": 680}, locale=locale)
        self.page.set_default_timeout(PATIENCE)
        self.faults = []
        self.page.on("pageerror", lambda error: self.faults.append(error))
        self.page.on("request", lambda sent: sent.url.startswith((address, "data:")) or self.faults.append(sent.url))
        self.page.goto(address)

    def pixel(self, point):
        box = self.page.locator("#marks").bounding_box()
        x, y = self.page.evaluate("async (point) => (await import('./view/camera.js')).toScreen(point)", list(point))
        assert 0 < x < box["width"] and 0 < y < box["height"], f"{point} is not on the screen."
        return box["x"] + x, box["y"] + y

    def point(self, *point):
        self.page.mouse.move(*self.pixel(point))

    def click(self, *point):
        self.page.mouse.click(*self.pixel(point))

    def drag(self, start, end):
        self.point(*start)
        self.page.mouse.down()
        self.page.mouse.move(*self.pixel(end), steps=5)
        self.page.mouse.up()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def enter(self, text):
        self.page.keyboard.type(text)
        self.press("Enter")

    def button(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def wait(self, selector):
        self.page.locator(selector).first.wait_for()

    def make(self, name, conductivity):
        self.page.click("#add-material")
        self.page.fill("#own-name", name)
        self.page.fill("#own-value", str(conductivity))
        self.press("Enter")
        self.page.locator(".fill[aria-pressed=true]", has_text=name).wait_for()

    def save(self):
        self.press("Control+s")
        if self.page.locator("dialog[open]").count():
            self.press("Enter")
        self.page.locator("#state", has_text=re.compile("^(Saved|Zapisano)$")).wait_for()

    @property
    def text(self):
        self.wait("#psi, #fault, #step, #start-empty")
        return self.page.input_value("#text")

    @property
    def psi(self):
        """With all its digits, which the page gives as a tooltip."""
        self.wait("#psi, #fault, #step")
        assert self.page.locator("#psi").count(), self.page.text_content("#result")
        return float(self.page.get_attribute("#psi", "title").replace("−", "-").replace(",", "."))
