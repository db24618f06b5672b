"""What leads a result, and its measuring line. Expected numbers follow from the input exactly, or are the result's."""

import itertools
import re
import runpy
from functools import cache
from pathlib import Path

import numpy as np
import parts
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from pytest import approx

import coldbridge as cb
from coldbridge.analysis.bounded import Bounded, briefly
from coldbridge.constructions.dimensions import SYSTEMS
from coldbridge.reporting.figures.fields import scene_for
from coldbridge.reporting.figures.measured import measuring_line
from coldbridge.reporting.languages import language_of
from coldbridge.reporting.measuring import elements_of, in_order, leading
from coldbridge.reporting.report import inputs, outputs, verdict
from coldbridge.reporting.report.blocks import Picture, has_quoted, plain
from coldbridge.reporting.report.subtraction import subtraction
from coldbridge.reporting.summary import summary
from coldbridge.reporting.views.caption import figures

DOCS = Path(__file__).parents[2] / "docs"
DRAWN = runpy.run_path(str(DOCS / "make_conventions.py"))
DETAILS = DRAWN["DETAILS"] | {
    "plain": parts.plain,
    "basement": lambda: cb.catalog.basement(DRAWN["WALL"], DRAWN["FLOOR"], foundation=parts.CONCRETE),
}
ENGLISH = language_of("en")


@cache
def solved(name):
    return cb.solve(DETAILS[name](), tolerance=0.3 if name == "bay" else 0.02)


def texts(blocks):
    """All that a reader sees of some blocks, but for pictures."""

    def leaves(value):
        if isinstance(value, dict) and "spans" in value:
            return ["".join(span["text"] for span in value["spans"])]
        if isinstance(value, dict):
            return [leaf for key, each in value.items() if key != "kind" for leaf in leaves(each)]
        return [leaf for each in value for leaf in leaves(each)] if isinstance(value, list) else [str(value)]

    return " ".join(" ".join(leaves(plain([b for b in blocks if not isinstance(b, Picture)]))).split())


def working(name, words=ENGLISH):
    result = solved(name)
    return [*verdict.headline(result, words), *subtraction(result, scene_for(result, words))]


@pytest.mark.parametrize("name", DETAILS)
def test_the_line_is_what_is_subtracted(name):
    data = solved(name).to_dict()
    assert data["passed"]
    elements, (coupling, psi) = elements_of(data), leading(data)
    for system in SYSTEMS:
        assert coupling - sum(each.loss(system) or 0 for each in elements) == approx(psi[system]["value"], abs=1e-9)
        drawn = [np.linalg.norm(np.diff(each.lines[system], axis=1), axis=2).sum() for each in elements]
        assert drawn == approx([each.term["length"][system] for each in elements], rel=2e-3)


@pytest.mark.parametrize("name", DETAILS)
def test_labels_lie_apart_and_within_the_picture(name):
    result = solved(name)
    figure = measuring_line(result, scene_for(result, ENGLISH))
    renderer = FigureCanvasAgg(figure).get_renderer()
    labels = [*figure.axes[0].texts, *figure.texts]
    boxes = [label.get_window_extent(renderer) for label in labels]
    assert sum(label.get_text().startswith("F") for label in labels) == 2 * len(elements_of(result.to_dict()))
    assert not any(first.overlaps(second) for first, second in itertools.combinations(boxes, 2))
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())


def test_the_manual_has_each_picture():
    assert [name for name in DRAWN["DETAILS"] if not (DOCS / "images" / f"conventions-{name}.png").exists()] == []


def test_the_chain_follows_the_boundary():
    chain = in_order(elements_of(solved("step").to_dict()))
    corners = [(0, 1.5), (0, 0), (0, 0), (-1.2, 0), (-1.2, 0), (-1.2, -1.2)]
    assert np.vstack([element.span for element in chain]) == approx(np.array(corners))


def test_the_terminal_draws_the_chain_with_its_gap_and_its_sum():
    result = solved("lintel")
    rows = list(summary(result))[1].rows
    assert "".join(row[0][0] for row in rows[:-3]) == "┬││┊┴┬││┴"
    assert rows[3][1] == "0.2 m left out"
    assert (rows[6][1], rows[7][1]) == ("1.3000 × 0.2 m", "= 0.2600")
    total, coupling, psi = (float(row[1]) for row in rows[-3:])
    assert (coupling - total, psi) == approx((result.psi.internal,) * 2, abs=1e-4)


@pytest.mark.parametrize(
    ("name", "first"),
    [("corner", "ψ internal"), ("plain", "U"), ("loft", "effective ψ internal"), ("bay", "ψ internal")],
)
def test_the_same_value_leads_everywhere(name, first):
    result = solved(name)
    label, value, _ = next(summary(result)).rows[0]
    assert (label, figures(result.to_dict())[0][1]) == (first, value)
    assert working(name)[1].cards[0].value == value.split()[0]
    assert repr(result).partition(": ")[2].startswith(first.replace("ψ internal", "external ψ"))


def test_psi_and_chi_are_rounded_for_reading():
    assert briefly(Bounded(-0.0002, -0.0003, 0.0001), "ψ").startswith("0.000 [-0.0003")
    assert briefly(Bounded(0.00214, 0.00213, 0.00215), "χ").startswith("0.0021 [")


def test_the_effective_sum_works_on_a_calculator():
    result = solved("loft")
    lines = " ".join(block for block in summary(result) if isinstance(block, str))
    for text in (texts(working("loft")), lines):
        found = re.findall(
            r"= \(?([^ )]+)\)? \+ 0\.8000 × \(?([^ )]+)\)?(?: \(loft\))? = (\S+)", text.replace("−", "-")
        )
        assert len(found) == 4
        assert [float(a) + 0.8 * float(b) for a, b, _ in found] == approx([float(c) for *_, c in found], abs=2e-4)


@pytest.mark.parametrize(
    ("name", "wanted"),
    [
        (
            "studs",
            r"U = \S+ \[\S+ \S+\] W/\(m²K\), from one bay of 0.6 m.*of the odd 0.48 m of a bay",
        ),
        ("taper", "is the mean over the length of the taper"),
        ("opening", "fRsi of the window or door.*L of the window or door alone.*solved alone"),
        ("bay", r"λeq of the thermal break.*L3D/w = \S+/0.125 = .*120 mm thick and 200 mm high"),
        ("basement", "by option A.*Option A subtracts that wall"),
        ("plain", "U = L2D/l"),
    ],
)
def test_the_report_shows_each_kind_in_both_languages(name, wanted):
    assert re.search(wanted, texts(working(name)))
    assert not has_quoted(plain(working(name, language_of("pl"))))


@pytest.mark.parametrize(("name", "wanted"), [("basement", "departs from the letter"), ("underside", "underside")])
def test_departures_on_the_ground_are_listed(name, wanted):
    result = solved(name)
    assert wanted in texts(list(inputs.structure(result, scene_for(result, ENGLISH)))[-1:])


def test_the_terminal_and_the_report_both_take_a_tenth_off_a_conductivity():
    result = solved("corner")
    grid = next(block for block in summary(result) if "10 % less" in getattr(block, "header", [""])[0])
    table = list(outputs.accuracy(result, ENGLISH))[-1]
    assert float(table.rows[0][2].replace("−", "-")) == float(grid.rows[0][2]) < 0


def test_f_rsi_with_too_low_a_resistance_does_not_look_as_though_it_met_its_limit():
    room = cb.Environment("inside", "internal", 20, resistance=0.13)
    result = cb.solve(parts.refilled(parts.corner(requirements=["PL"]), parts.INSIDE, room), tolerance=0.05)
    text = texts(verdict.headline(result, ENGLISH))
    assert result.f_rsi > 0.72
    assert "≥ 0.72 none valid FAILED" in text and "condensation_resistance = 0.25" in text
    assert "not valid for the limit" in next(summary(result)).rows[-1][2]
    assert "not valid for the limit" in dict(figures(result.to_dict()))["f_Rsi"]
