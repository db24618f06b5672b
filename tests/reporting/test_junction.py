"""The report of a result. Expected numbers are the result's own, or follow from the input exactly."""

import hashlib
import math
import re
import sys
from pathlib import Path

import parts
import pytest
from click.testing import CliRunner

import coldbridge as cb
from coldbridge.plugin.cli import cli
from coldbridge.reporting.figures.fields import scene_for
from coldbridge.reporting.languages import language_of
from coldbridge.reporting.report import check_report_path, junction, outputs, verdict
from coldbridge.reporting.report.record import fingerprint
from coldbridge.reporting.report.subtraction import subtraction
from coldbridge.reporting.report.values import apart

EXAMPLES = Path(__file__).parents[2] / "examples"


def sums(text):
    """Each line of each subtraction as a calculator works it, with the value that is printed."""
    number = r"\(?−?\d+(?:\.\d+)?\)?"
    text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    for lines, printed in re.findall(rf"F\d+ = ([\d\s.×−()=]+) = ({number}) W/", text):
        for line in lines.split(" = "):
            first, *terms = (
                math.prod(float(factor.strip("()").replace("−", "-")) for factor in term.split(" × "))
                for term in line.split(" − ")
            )
            yield first - sum(terms), float(printed.replace("−", "-"))


def test_the_verdict_comes_first(balcony_page):
    result, first = balcony_page.subject, balcony_page.text.partition("Figure 1.")[0]
    assert "The detail meets its limits" in first
    for name, psi in (("internal", result.psi.internal), ("external", result.psi.external)):
        value, lower, upper = re.search(rf"ψ, {name} (\S+) W/\(m·K\) bounds (\S+) … (\S+)", first).groups()
        assert value == f"{psi:.3f}"
        assert float(lower) <= psi.lower <= psi.upper <= float(upper)
    assert f"≥ 0.72 {result.f_rsi:.3f} passed" in first
    assert first.count("passed") == len(result.checks)


@pytest.mark.parametrize(
    "wanted",
    [
        "brick 0.77 given in the input",
        "All cut planes are adiabatic",
        "0.415 1.500 1.245",
        "inside heated room 20.00",
        "A inside 0.100 0.250 ISO 6946, ISO 13788",
        "No simplification",
        "No quasi-homogeneous layer",
        "None was overridden",
        "The thermal coupling coefficients",
        "g at the coldest point of inside outside",
        "Φ, W/m",
        "Coldest point, m",
        "Change of Σ |Φ|",
        "Heat balance",
        "tip (−1.9, 0.1)",
        "0.10 on a ceiling and 0.17 on a floor",
        f"U = 1/{1 / parts.WALL_U:.5f} = {parts.WALL_U:.5f}",
        "Program coldbridge 1.",
    ],
)
def test_clause_14_is_there(balcony_page, wanted):
    assert wanted in balcony_page.text


def test_the_subtraction_works_on_a_calculator(balcony_page):
    found = list(sums(balcony_page.text))
    assert len(found) == 6
    assert [worked for worked, _ in found] == pytest.approx([printed for _, printed in found], abs=2e-4)
    assert found[-1][1] == pytest.approx(balcony_page.subject.L - 3.2 * parts.WALL_U, abs=1e-4)


def test_the_pdf_holds_what_the_page_holds(balcony_page, written):
    def numbers(text):
        return set(re.findall(r"\d+\.\d+", text))

    pdf = written(balcony_page.subject, "r.pdf")
    assert numbers(pdf.text) >= numbers(balcony_page.text)
    assert re.search("[0-9a-f]{64}", balcony_page.text)[0] in pdf.text
    assert pdf.text.count("Figure ") == balcony_page.markup.count("<img ") >= 7
    assert b"/Subtype/Image" not in pdf.path.read_bytes().replace(b" ", b"")


def test_a_ground_floor_in_polish(written):
    result = cb.solve(parts.slab_edge(annual_mean=8, amplitude=10), tolerance=1e-2)
    page = written(result, language="pl")
    assert 'class="quoted"' not in page.markup
    assert not re.search(r"\b(the|and|of|with|is)\b", page.text)
    assert f"{result.f_rsi:.3f}".replace(".", ",") in page.text
    assert "Dodano grunt „soil” na 20 m" in page.text
    assert "do spodu najniższej ciągłej warstwy podłogi" in page.text
    assert "W opcji A współczynnik" not in page.text
    assert f"Hpe = {result.ground.periodic.H_pe:.4f}".replace(".", ",") in page.text
    assert max(abs(worked - printed) for worked, printed in sums(page.text)) < 2e-4


def test_a_suspended_floor_shows_formula_e10():
    wall, floor = (
        cb.Construction([(parts.CONCRETE, 0.2), (parts.EPS, 0.1)], flow=way) for way in ("horizontal", "down")
    )
    result = cb.solve(cb.catalog.suspended_floor(wall, floor, foundation=parts.CONCRETE), tolerance=0.05)
    texts = [str(getattr(block, "text", "")) for block in subtraction(result, scene_for(result, language_of("en")))]
    ie, iu, ue = map(float, re.search(r"= (\S+) \+ (\S+) × (\S+)/\(", " ".join(texts)).groups())
    assert ie + iu * ue / (iu + ue) == pytest.approx(result.L, abs=2e-5)


@pytest.fixture(scope="module")
def two_rooms():
    upstairs = cb.Environment("upstairs", "internal", 15)
    return cb.solve(parts.balcony(upstairs, reach=0.415).extrude(0.4), tolerance=0.3)


def test_three_environments_in_3d_without_rendering(two_rooms, written, monkeypatch):
    monkeypatch.setattr(outputs, "screenshot", lambda _: None)
    page = written(two_rooms)
    assert "3D rendering was not available" in page.text
    assert "sections through the coldest point of “upstairs”" in page.text
    assert "sections through the junction" in page.text
    assert "mean of the lengths on its two sides" in page.text
    assert page.text.count("seen from that room") == 2
    weights = " ".join(f"{weight:.4f}" for weight in two_rooms.environments["inside"].weights.values())
    assert f"inside {weights}" in page.text
    assert max(abs(worked - printed) for worked, printed in sums(page.text)) < 4e-4


def test_a_rendering_is_shown_if_there_is_one(two_rooms, monkeypatch):
    monkeypatch.setattr(outputs, "screenshot", lambda _: b"picture")
    shown = outputs.first_sight(two_rooms, scene_for(two_rooms, language_of("en")))
    assert (shown.data, shown.format) == (b"picture", "png")


def test_an_infinite_coupling_and_failed_checks_are_said(written):
    edges = [(parts.INSIDE, [(0, 1), (1, 1)]), (parts.OUTSIDE, [(0, 0), (0, 1)])]
    surfaces = [cb.Surface(air, line, resistance=0) for air, line in edges]
    result = cb.solve(cb.Detail([(parts.BRICK, parts.box(0, 0, 1, 1))], surfaces=surfaces), tolerance=0.05)
    page = written(result, language="pl")
    assert "Nie należy używać tych wartości" in page.text
    assert "na zewnątrz ∞" in page.text
    assert 'class="quoted"' not in page.markup
    assert not re.search(r"\b(nan|inf|None)\b", page.text)


@pytest.mark.parametrize(
    ("options", "state", "title"),
    [
        ({}, "", "All checks passed"),
        ({"requirements": [0.99]}, "failed", "The detail does not meet its limits"),
        ({"requirements": [0.5], "leg": 0.4}, "failed", "Do not use these values"),
    ],
)
def test_the_banner_is_green_only_for_a_sound_model_within_its_limits(options, state, title):
    banner = next(verdict.headline(cb.solve(parts.corner(**options), tolerance=1e-2), language_of("en")))
    assert (banner.state, str(banner.title)[: len(title)]) == (state, title)


def test_a_value_just_short_of_its_limit_is_not_rounded_onto_it():
    assert [apart(value, 0.72, 3, language_of("en")) for value in (0.71996, 0.72, 0.7312)] == [
        "0.71996",
        "0.720",
        "0.731",
    ]


def test_new_temperatures_are_reported(balcony):
    warmer = balcony.with_temperatures({"inside": 24})
    blocks = outputs.inner_surfaces(warmer, scene_for(warmer, language_of("en")))
    assert any("/(24.000 − (−20.000))" in str(getattr(block, "text", "")) for block in blocks)


def test_the_hash_follows_the_content_and_not_the_path():
    assert fingerprint(parts.corner()) == fingerprint(parts.corner(sources=[Path("elsewhere.toml")]))
    others = [
        parts.corner(),
        parts.corner(leg=1.5001),
        parts.refilled(parts.corner(), parts.EPS, cb.Material("eps", 0.037)),
    ]
    assert len(set(map(fingerprint, others))) == 3


def test_a_name_from_the_catalog_is_translated_and_a_users_is_not():
    corner = cb.catalog.outer_corner(wall=cb.Construction([(parts.BRICK, 0.25)]))
    details = [corner, parts.plain(name="Outer corner"), parts.plain(name="")]
    titles = [str(junction.title_of(detail, language_of("pl"))) for detail in details]
    assert titles == ["Naroże wypukłe", "Outer corner", "Mostek cieplny"]


@pytest.mark.parametrize("kind", ["html", "pdf"])
def test_names_stay_text(hostile, hostile_names, hostile_page, written, kind):
    text = (hostile_page if kind == "html" else written(hostile, "r.pdf")).text.replace(" ", "")
    assert [name for name in hostile_names if name.replace(" ", "") not in text] == []
    assert not re.search("[\x00\u202e]", text)


def test_the_command_writes_it_with_the_hash_of_the_file(tmp_path):
    source, out = EXAMPLES / "balcony.toml", tmp_path / "B.HTML"
    done = CliRunner().invoke(
        cli, ["solve", str(source), "--tolerance", "0.05", "--report", str(out), "--language", "PL"]
    )
    assert done.exit_code == 0, done.output
    page = out.read_text("utf-8")
    assert hashlib.sha256(source.read_bytes()).hexdigest() in page
    assert '<html lang="pl">' in page
    assert str(EXAMPLES) not in page


@pytest.mark.parametrize(
    ("name", "language", "message"),
    [
        ("r.docx", "en", "Name it r.html or r.pdf"),
        ("r.html", "xx", "en, pl"),
        ("no/r.html", "en", "does not exist"),
        ("input.html", "en", "is an input"),
    ],
)
def test_a_report_that_cannot_be_written_is_refused_early(tmp_path, name, language, message):
    (tmp_path / "input.html").touch()
    with pytest.raises(cb.InputError, match=message):
        check_report_path(tmp_path / name, [tmp_path / "input.html"], language)


def test_a_pdf_without_typst_names_the_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "typst", None)
    with pytest.raises(cb.InputError, match=r"pip install .*\[pdf\]"):
        check_report_path(tmp_path / "r.pdf")


def test_a_detail_has_no_report(tmp_path):
    with pytest.raises(cb.InputError, match="Solve it first"):
        cb.report(parts.plain(), tmp_path / "r.html")
    assert not list(tmp_path.iterdir())
