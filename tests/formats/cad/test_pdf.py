"""Drawings in PDF files, written by hand. Expected places and areas are exact."""

import math

import pytest
import shapely
from formats.cad.starters import started

import coldbridge as cb
from coldbridge.formats.cad.content import Request
from coldbridge.formats.cad.importing import read_content

pytestmark = pytest.mark.usefixtures("same_process")
MM = f"{72 / 25.4:.8f} 0 0 {72 / 25.4:.8f} 0 0 cm "
RED, BLUE = "fill #ff0000", "fill #0000ff"
WALL = "1 0 0 rg 50 50 20 200 re f 0 0 1 rg 70 50 10 200 re f "


def stream(content, keys=""):
    return f"<< {keys} /Length {len(content)} >>\nstream\n{content}\nendstream"


def pdf(folder, *pages, keys="", form=""):
    """A4 pages whose contents are in mm."""
    hatch = "/PatternType 1 /PaintType 1 /TilingType 1 /BBox [0 0 9 9] /XStep 9 /YStep 9 /Resources << >>"
    objects = [
        "<< /Type /Catalog /Pages 2 0 R /OCProperties << /OCGs [5 0 R] /D << >> >> >>",
        f"<< /Type /Pages /Count {len(pages)} /Kids [{' '.join(f'{7 + 2 * k} 0 R' for k in range(len(pages)))}] >>",
        stream(form, "/Subtype /Form /BBox [0 0 20 20] /Matrix [2 0 0 1 5 0]"),
        stream("x", "/Subtype /Image /Width 1 /Height 1 /ColorSpace /DeviceGray /BitsPerComponent 8"),
        "<< /Type /OCG /Name (A-BRICK) >>",
        stream("0 0 m 9 9 l S", hatch),
    ]
    resources = (
        "/XObject << /Form 3 0 R /Scan 4 0 R >> /Properties << /L 5 0 R >> /Pattern << /P 6 0 R >> "
        "/Font << /F << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> >>"
    )
    for content in pages:
        page = f"/Type /Page /Parent 2 0 R /MediaBox [0 0 595.2756 841.8898] {keys} /Resources << {resources} >>"
        objects += [f"<< {page} /Contents {len(objects) + 2} 0 R >>", stream(MM + content)]
    text, table = "%PDF-1.5\n", "0000000000 65535 f \n"
    for number, body in enumerate(objects, 1):
        table += f"{len(text):010} 00000 n \n"
        text += f"{number} 0 obj\n{body}\nendobj\n"
    size = len(objects) + 1
    text += f"xref\n0 {size}\n{table}trailer\n<< /Size {size} /Root 1 0 R >>\nstartxref\n{len(text)}\n%%EOF\n"
    (folder / "a.pdf").write_bytes(text.encode())
    return folder / "a.pdf"


def written(text, x, y):
    return f"0 g BT /F 3 Tf {x} {y} Td ({text}) Tj ET "


def parts(file, **options):
    """By name, in mm on the paper."""
    marks = read_content(file, Request(scale=1000, facet=1e-3, **options)).marks
    return {m.tag.name: shapely.union_all([n.shape for n in marks if n.tag.name == m.tag.name]) for m in marks}


@pytest.mark.parametrize(
    ("keys", "bounds"),
    [
        ("", (50, 50, 70, 250)),
        ("/Rotate 90", (50, 140, 250, 160)),
        ("/Rotate 180", (140, 47, 160, 247)),
        ("/Rotate 270", (47, 50, 247, 70)),
        ("/CropBox [72 72 595 425.1969]", (24.6, 24.6, 44.6, 124.6)),
    ],
)
def test_a_page_is_read_as_it_is_shown(tmp_path, keys, bounds):
    assert parts(pdf(tmp_path, WALL, keys=keys))[RED].bounds == pytest.approx(bounds, abs=1e-3)


def test_a_form_is_placed_and_clipped_by_its_box_and_by_the_page(tmp_path):
    form = "q 0 2 m 30 2 l 30 40 l 0 40 l W n 1 0 0 rg -9 -9 50 50 re f Q"
    file = pdf(tmp_path, "0 0 130 200 re W n 1 0 0 1 100 100 cm /Form Do", form=form)
    assert parts(file)[RED].bounds == pytest.approx((105, 102, 130, 120), abs=1e-3)


def test_curves_and_both_rules_of_filling(tmp_path):
    k = 5.522847
    circle = f"10 0 m 10 {k} {k} 10 0 10 c -{k} 10 -10 {k} -10 0 c -10 -{k} -{k} -10 0 -10 c {k} -10 10 -{k} 10 0 c h"
    content = (
        f"1 0 0 1 50 50 cm 1 0 0 rg -20 -20 40 40 re {circle} f* 1 0 0 1 50 0 cm 0 0 1 rg -20 -20 40 40 re {circle} f"
    )
    found = parts(pdf(tmp_path, content))
    assert (found[RED].area, found[BLUE].area) == pytest.approx((1600 - 100 * math.pi, 1600), rel=2e-4)


def test_later_fills_hide_earlier_ones_but_letters_and_their_ground_do_not(tmp_path):
    content = "1 g 0 0 210 297 re f 1 0 0 rg 50 50 10 10 re f 0 0 1 rg 55 0 100 100 re f 1 g 100 10 10 10 re f "
    content += "0 g 120 50 m 122 50 l 121 52 l f 1 g 79.5 49.5 8 3.5 re f " + written("wool", 80, 50)
    found = parts(pdf(tmp_path, content))
    assert {name: part.area for name, part in found.items()} == pytest.approx(
        {RED: 50, BLUE: 9900, "symbols #000000": 2}, rel=1e-4
    )


def test_triangles_of_one_colour_are_one_area_and_layers_and_pens_name_the_parts(tmp_path):
    content = "/OC /L BDC 1 0 0 rg 1 0 0 RG 10 10 m 30 10 l 30 40 l b 10 10 m 30 40 l 10 40 l b EMC "
    found = parts(pdf(tmp_path, content + "0 G 0.35 w 10 10 20 30 re S"))
    assert set(found) == {f"A-BRICK {RED}", "line #000000 0.35"}
    assert found[f"A-BRICK {RED}"].length == pytest.approx(100, rel=1e-4)


def test_a_fill_with_a_pattern_is_an_outline_and_no_colour(tmp_path):
    found = parts(pdf(tmp_path, "0.749 g 10 10 30 30 re f /Pattern cs /P scn 50 10 30 30 re f 90 10 30 30 re f"))
    assert (found["fill #bfbfbf"].area, found["patterns"].length) == pytest.approx((900, 240), rel=1e-4)


def test_the_starter_takes_the_page_with_the_drawing_at_the_scale_that_it_states(tmp_path):
    file = pdf(tmp_path, written("Contents", 50, 50), WALL + written("Scale 1:10", 150, 20))
    starter = started(file)
    assert 'page = 2  # GUESS\nscale = "1:10"  # GUESS' in starter.read_text()
    assert cb.solve(cb.read(starter)).L.value == pytest.approx(2 / (0.17 + 0.3), rel=1e-4)


def test_the_starter_takes_the_page_and_the_scale_that_are_given(tmp_path):
    file = pdf(tmp_path, WALL.replace("200", "100"), WALL + WALL.replace(" 50 ", " 40 "))
    detail = cb.read(started(file, "--page", 1, "--scale", "1:20"))
    assert cb.solve(detail).L.value == pytest.approx(2 / (0.17 + 0.6), rel=1e-4)


def test_dimensions_show_up_a_page_that_was_printed_smaller(tmp_path):
    lines = "".join(
        f"100 {y} m {100 + mm / 14.14} {y} l S " + written(mm, 97.5 + mm / 28.28, y + 1)
        for y, mm in ((50, 300), (80, 500), (110, 900))
    )
    file = pdf(tmp_path, WALL + lines + written("M 1:10", 150, 20))
    with pytest.raises(cb.InputError, match=r"states 1:10.*measure 1:14\.14"):
        started(file)
    assert "pdf.other_scale" in {note.code for note in read_content(file, Request(scale=10)).notes}


@pytest.mark.parametrize(
    ("pages", "options", "code"),
    [
        (["q 200 0 0 280 5 5 cm /Scan Do Q 2 2 206 293 re S " + written("1:10", 9, 9)], {"scale": 10}, "pdf.scanned"),
        ([written("Contents", 50, 50)], {"scale": 10}, "pdf.no_paths"),
        ([WALL], {}, "pdf.no_scale"),
        ([WALL], {"scale": "ten"}, "cad.bad_scale"),
        ([WALL], {"unit": "mm"}, "pdf.unit"),
        ([WALL, WALL], {"scale": "1:10"}, "pdf.no_page"),
        ([WALL, WALL], {"scale": "1:10", "page": 3}, "pdf.no_such_page"),
    ],
)
def test_bad_input(tmp_path, pages, options, code):
    with pytest.raises(cb.InputError) as caught:
        cb.cad.read(pdf(tmp_path, *pages), **options)
    assert caught.value.code == code


def test_the_limit_on_entities_holds(tmp_path, monkeypatch):
    monkeypatch.setenv("COLDBRIDGE_MAX_CAD_ENTITIES", "150")
    with pytest.raises(cb.InputError, match="COLDBRIDGE_MAX_CAD_ENTITIES"):
        parts(pdf(tmp_path, "/Form Do " * 20, form="0 0 m 9 9 l S " * 20))


def test_the_frame_and_the_title_block_are_no_part_of_the_detail(tmp_path):
    file = pdf(tmp_path, WALL + "0 G 50 50 30 200 re S 10 10 190 277 re S 120 10 80 30 re S 120 25 m 200 25 l S")
    assert parts(file)["border"].length == pytest.approx(2 * 467 + 110 + 80, rel=1e-4)
    assert cb.solve(cb.read(started(file, "--scale", "1:10"))).L.value == pytest.approx(2 / 0.47, rel=1e-4)


def test_a_line_of_text_in_several_runs_is_one_text(tmp_path):
    runs = "BT /F 4 Tf 100 100 Td (EPS) Tj /F 4.4 Tf ( 0.035) Tj /F 4 Tf ( W/mK) Tj 60 0 Td (brick) Tj ET"
    drawing = read_content(pdf(tmp_path, WALL + runs), Request(scale=10))
    assert [label.text for label in drawing.labels] == ["EPS 0.035 W/mK", "brick"]
