"""The detail file: what it can say, the forms in which people save it, and the messages for its faults."""

import random
import re

import pytest
import shapely
from pytest import approx

import coldbridge as cb

CORNER = """format = 1
name = "Narożnik ścian"
unit = "mm"
section = "plan"

[materials]
"cegła" = 0.77
eps = 0.036

[environments]
inside = { kind = "internal", temperature = 20 }
outside = { kind = "external", temperature = -20 }

[[regions]]
fill = "outside"
box = [[-500, -500], [1500, 1500]]

[[regions]]
fill = "eps"
polygon = [[-400, -400], [1500, -400], [1500, 1500], [-400, 1500]]

[[regions]]
fill = "cegła"
box = [[-250, -250], [1500, 1500]]

[[regions]]
fill = "inside"
box = [[0, 0], [1500, 1500]]

[probes]
A = [0, 0]
"""
POLYGON = "[[-400, -400], [1500, -400], [1500, 1500], [-400, 1500]]"


@pytest.fixture
def read(tmp_path):
    def read(content, name="detail.toml"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return cb.read(path)

    return read


def numbers(detail):
    result = cb.solve(detail)
    assert (detail.name, *result.sensitivity) == ("Narożnik ścian", "eps", "cegła")
    return (result.L, result.psi.external, result.f_rsi, result.probes["A"])


FORMS = {
    "byte-order mark": CORNER.encode("utf-8-sig"),
    "UTF-16": CORNER.encode("utf-16"),
    "UTF-16 without a mark": CORNER.encode("utf-16-be"),
    "Windows-1250": CORNER.encode("cp1250"),
    "CRLF": CORNER.replace("\n", "\r\n"),
    "CR": CORNER.replace("\n", "\r"),
    "capitals": re.sub(
        r"\b(format|unit|mm|plan|regions|materials|fill|box|kind|internal)\b", lambda m: m[0].upper(), CORNER
    ),
    "decimal comma": CORNER.replace("0.036", '"0,036"'),
    "corners swapped": CORNER.replace("[[0, 0], [1500, 1500]]", "[[1500, 0], [0, 1500]]"),
    "clockwise, repeated": CORNER.replace(
        POLYGON, "[[-400, -400], [-400, 1500], [-400, 1500], [1500, 1500], [1500, -400], [-400, -400]]"
    ),
    "centimetres": re.sub(r"(\d)0(?=[,\]])", r"\1", CORNER).replace('"mm"', '"cm"'),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_result(read, form):
    assert numbers(read(FORMS[form], "mój detal 1.TOML")) == approx(numbers(read(CORNER)), rel=2e-4)


FAULTS = [
    ("eps = 0.036", "eps = 0,036", r"line 8.*decimal comma"),
    ("eps = 0.036", "eps = -1", r"line 8, materials.eps.*positive"),
    ("eps = 0.036", "eps = nan", r"line 8, materials.eps.*finite"),
    ("eps = 0.036", "eps = true", r"line 8, materials.eps"),
    ("eps = 0.036", 'eps = "1,500"', r"line 8.*ambiguous"),
    ("format = 1", "format = 2", r"line 1.*newer coldbridge"),
    ("format = 1", "", r'"format" is missing'),
    ("section =", "sectoin =", r'line 4.*Did you mean "section"'),
    ('"mm"', '"yards"', r"line 3, unit.*m, cm, mm"),
    ('fill = "eps"', 'fill = "esp"', r'line 19, regions\[2\].fill.*Did you mean "eps"'),
    ('"internal"', '"indoor"', r"line 11, environments.inside.kind"),
    (", temperature = 20 ", "", r"line 11.*Give.*a temperature"),
    (POLYGON, "[[0, 0], [900, 900], [900, 0], [0, 900]]", r"line 20.*crosses itself at \(0.45, 0.45\) m"),
    ("[[0, 0], [1500, 1500]]", "[[0, 0], [0, 1500]]", r"line 28.*no area"),
    ("[[0, 0], [1500, 1500]]", "[[0, 0, 0], [1500, 1500, 1]]", r"regions\[4\].*3D"),
    ("[[0, 0], [1500, 1500]]", "[[0, 0], [1500,5, 1500]]", r"line 28"),
    ("A = [0, 0]", "A = [0, 0, 0]", r"line 31, probes.A"),
    ("[[regions]]", "[regions]", r"line \d+"),
    ("[environments]", '[environments]\nloft = { kind = "unheated" }', r'line 11.*"loft" touches no solid'),
    ('unit = "mm"', "unit = “mm”", r"line 3.*typographic quotes"),
]


@pytest.mark.parametrize(("old", "new", "words"), FAULTS)
def test_faults_name_their_place(read, old, new, words):
    with pytest.raises(cb.InputError, match=r"detail\.toml.*" + words):
        read(CORNER.replace(old, new))


@pytest.mark.parametrize("content", [b"", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" * 9, b"a = " + b"[" * 5000, b"format = 1"])
def test_other_files_are_refused(read, content):
    with pytest.raises(cb.InputError, match=r"detail\.toml"):
        read(content)


def test_a_missing_file(tmp_path):
    with pytest.raises(cb.InputError, match="does not exist"):
        cb.read(tmp_path / "none.toml")


@pytest.mark.parametrize(
    ("name", "value"), [("DETAIL_BYTES", 100), ("REGIONS", 3), ("VERTICES", 10), ("ENVIRONMENTS", 1)]
)
def test_limits_say_how_to_raise_them(read, monkeypatch, name, value):
    monkeypatch.setenv(f"COLDBRIDGE_MAX_{name}", str(value))
    with pytest.raises(cb.InputError, match=f"over the limit.*COLDBRIDGE_MAX_{name}"):
        read(CORNER)


OPTIONS = """
[[flanks]]
at = [1500, -100]
U = 0.2
length = { external = 1800 }

[[simplifications]]
material = "cegła"
distance = 10

[quasi_homogeneous.tied]
layer = "eps"
thickness = 150
bridge = "steel"
fraction = 5e-5
cross_section = 12.5
other_resistance = 0.32
inner_layer = "cegła"
inner_thickness = 250
"""
FULL = CORNER.replace("eps = 0.036", "eps = 0.036\nsteel = 17") + OPTIONS


def test_options_are_in_the_unit_of_the_file(read):
    result = cb.solve(read(FULL.replace('fill = "eps"', 'fill = "tied"')))
    given = next(term for term in result.flanks if term.origin == "given")
    assert (given.U, given.length["external"], given.length["internal"]) == approx((0.2, 1.8, 1.5))
    assert given.layers[1].conductivity == approx(0.036 * (1 - 5e-5) + 17 * 5e-5)  # exact
    assert result.passed and "simplifications" in result.checks


def test_shapes_in_3d(read):
    solids = """
[[regions]]
fill = "steel"
cylinder = [[700, -300, 500], [700, -100, 500]]
radius = 10

[[regions]]
fill = "steel"
polygon = [[0, 0], [20, 0], [0, 20]]
axis = "x"
extent = [-300, -260]
"""
    detail = read(
        "extrude = 1000\n" + CORNER.replace("eps = 0.036", "eps = 0.036\nsteel = 17").replace("A = [0, 0]", solids)
    )
    assert [type(region.shape) for region in detail.regions[-3:]] == [cb.Prism, cb.Cylinder, cb.Prism]
    assert detail.dimension == 3 and detail.regions[-2].shape.radius == approx(0.01)


WORDS = [
    "0",
    "-1",
    "1e308",
    "1e-320",
    "inf",
    "true",
    '""',
    '"x"',
    "[]",
    "[[]]",
    "{}",
    "{ x = 1 }",
    "[1, 2, 3]",
    "1979-05-27",
    "9" * 400,
]


def mutated(text, rng):
    tokens = re.findall(r'"[^"\n]*"|[\w.-]+|\s+|.', text)
    for _ in range(rng.randint(1, 2)):
        place = rng.choice([index for index, token in enumerate(tokens) if token.strip(" \n[]{},=")])
        tokens[place] = rng.choice([rng.choice(WORDS), rng.choice(WORDS), rng.choice(tokens)])
    return "".join(tokens)


def test_mutated_files_end_in_a_detail_or_our_own_error(read):
    rng, outcomes = random.Random(1), set()
    for _ in range(600):
        try:
            outcomes.add(type(read(mutated(FULL, rng))))
        except cb.InputError:
            outcomes.add(cb.InputError)
    assert outcomes == {cb.Detail, cb.InputError}


def test_crossings_are_counted_before_they_are_made():
    strips = [(i / 4000, 0, (i + 0.5) / 4000, 1) for i in range(1000)]
    boxes = [shapely.box(*corners) for a, b, c, d in strips for corners in ((a, b, c, d), (b, a, d, c))]
    with pytest.raises(cb.InputError, match=r"crossings.*COLDBRIDGE_MAX_VERTICES"):
        cb.solve(cb.Detail([(cb.Material("a", 1), box) for box in boxes]))
