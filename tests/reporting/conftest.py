import functools
import html
import re
import shutil
import subprocess
from pathlib import Path

import parts
import pytest

import coldbridge as cb


class Written:
    """A report on disk, with the text that a reader sees."""

    def __init__(self, subject, path, language="en"):
        cb.report(subject, path, language=language)
        self.subject, self.path = subject, Path(path)

    @functools.cached_property
    def markup(self):
        return self.path.read_text("utf-8")

    @functools.cached_property
    def text(self):
        if self.path.suffix == ".pdf":
            if not shutil.which("pdftotext"):
                pytest.skip("pdftotext, of poppler, is not installed")
            found = subprocess.run(
                ["pdftotext", "-raw", self.path, "-"], capture_output=True, check=True
            ).stdout.decode()
        else:
            body = re.sub("</?(sub|i)( [^>]*)?>", "", self.markup.partition("<body>")[2])
            found = html.unescape(re.sub("<[^>]*>", " ", body))
        return " ".join(found.replace("\u200b", "").split())


@pytest.fixture(scope="session")
def written(tmp_path_factory):
    return lambda subject, name="r.html", language="en": Written(subject, tmp_path_factory.mktemp("r") / name, language)


@pytest.fixture(scope="session")
def balcony():
    probes = {"tip": (-1.9, 0.1)}
    return cb.solve(parts.balcony(name="Balcony B2", requirements=["PL"], probes=probes), tolerance=1e-3)


@pytest.fixture(scope="session")
def balcony_page(balcony, written):
    return written(balcony)


@pytest.fixture(scope="session")
def hostile_names():
    return [
        '<script>document.title="x"</script>',
        '"><img src=x onerror=alert(1)>',
        '#panic("x") *b* _c_ `d` @e',
        r"$\frac{1}{$ {{ 7*7 }} {name}",
        "--> ]]> </svg> &amp; f_Rsi",
    ]


@pytest.fixture(scope="session")
def hostile(hostile_names):
    name, room, outside, brick, probe = hostile_names
    detail = parts.corner(name=name, probes={probe: (0, 0)}, notes=[f"{brick} 墙\x00\u202e"])
    detail = parts.refilled(detail, parts.INSIDE, cb.Environment(room, "internal", 20))
    detail = parts.refilled(detail, parts.OUTSIDE, cb.Environment(outside, "external", -20))
    detail = parts.refilled(detail, parts.EPS, cb.Material("w" * 300 + "墙", 0.036, source=outside))
    return cb.solve(parts.refilled(detail, parts.BRICK, cb.Material(brick, 0.77, source=name)), tolerance=0.05)


@pytest.fixture(scope="session")
def hostile_page(hostile, written):
    return written(hostile, language="pl")
