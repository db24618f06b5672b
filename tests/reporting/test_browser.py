"""The HTML as a browser lays it out."""

import html
import json
import re
import shutil
import subprocess

import pytest

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome", "msedge"))), None)
pytestmark = pytest.mark.skipif(BROWSER is None, reason="no Chromium, Chrome or Edge is installed")

# The report runs no script, so a page of ours holds it in frames of several widths and measures it there.
PROBE = """<!DOCTYPE html><meta charset="utf-8">FRAMES<pre id="out"></pre><script>
const measure = frame => {
  const page = frame.contentDocument, all = selector => [...page.querySelectorAll(selector)];
  const boxes = all("main > *").map(each => each.getBoundingClientRect());
  return {
    title: page.title,
    images: all("img").map(each => each.complete && each.naturalWidth > 0 && each.alt.length > 0),
    sideways: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    cut: all(".table").filter(each => each.scrollWidth > each.clientWidth + 1).length,
    overlaps: boxes.filter((box, index) => index && box.top < boxes[index - 1].bottom - 1).length,
    verdict: page.querySelector(".cards").getBoundingClientRect().top,
    dead: all("a").filter(each => !page.getElementById(each.getAttribute("href").slice(1))).length,
    active: all("script, iframe, link, object, [onerror], img:not([src^='data:'])").length,
    loaded: frame.contentWindow.performance.getEntriesByType("resource").length,
  };
};
onload = () => out.textContent = JSON.stringify([...document.querySelectorAll("iframe")].map(measure));
</script>"""


@pytest.fixture(scope="module")
def measured(balcony_page, hostile_page, tmp_path_factory):
    folder = tmp_path_factory.mktemp("browser")
    shown = {"wide": (balcony_page, 1100), "phone": (balcony_page, 380), "hostile": (hostile_page, 1100)}
    frames = (
        f'<iframe width={width} height=800 srcdoc="{html.escape(p.markup)}"></iframe>' for p, width in shown.values()
    )
    (folder / "probe.html").write_text(PROBE.replace("FRAMES", "".join(frames)), "utf-8")
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking", "--no-first-run"]
    command = [BROWSER, *flags, f"--user-data-dir={folder / 'profile'}", "--dump-dom", (folder / "probe.html").as_uri()]
    page = subprocess.run(command, capture_output=True, check=True, timeout=300).stdout.decode()
    found = json.loads(html.unescape(re.search(r'<pre id="out">(.*?)</pre>', page)[1]))
    return dict(zip(shown, found, strict=True))


@pytest.mark.parametrize("view", ["wide", "phone", "hostile"])
def test_the_page_is_whole_and_fits(measured, view):
    found = measured[view]
    assert len(found["images"]) >= 7
    assert all(found["images"])
    assert [key for key in ("sideways", "overlaps", "dead", "active", "loaded") if found[key]] == []
    assert found["verdict"] < 600


def test_no_table_is_cut_on_a_wide_screen(measured):
    assert (measured["wide"]["cut"], measured["hostile"]["cut"]) == (0, 0)


def test_a_name_is_the_title_letter_for_letter(measured, hostile_names):
    assert measured["hostile"]["title"] == hostile_names[0]
