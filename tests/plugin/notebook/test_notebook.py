"""Details and results in Jupyter."""

import re

import parts

import coldbridge as cb


def test_a_detail_shows_its_drawing_and_styles_nothing_else():
    shown = parts.corner(name="<b>corner")._repr_html_()
    assert "&lt;b&gt;corner" in shown
    assert shown.count("data:image/svg+xml") == 1
    rules = re.findall(r"^(.*?) \{", re.search("<style>(.*)</style>", shown, re.DOTALL)[1], re.MULTILINE)
    assert {selector.split()[0] for rule in rules for selector in rule.split(",")} == {".coldbridge"}


def test_a_detail_whose_ground_fails_is_shown_with_the_reason():
    shown = parts.plain(ground=cb.Ground())._repr_html_()
    assert "The ground needs a level floor" in shown
    assert "data:image/svg+xml" in shown


def test_a_result_shows_its_values_field_and_checks(balcony):
    shown = balcony._repr_html_()
    assert f"<b>{balcony.f_rsi:.3f}</b>" in shown
    assert f"<b>{balcony.psi.external:.3f}</b>" in shown
    assert "data:image/svg+xml" in shown
    assert "cut planes" in shown
