"""Small files of each format with seeded damage. Each must be read, or refused with an error of ours."""

import contextlib
import functools
import random
import re
import shutil
import tempfile
from pathlib import Path
from unittest import mock

import ezdwg
from click.testing import CliRunner
from formats.cad import linework, models
from formats.cad.buildings import Building
from formats.cad.samples import Sheet, box
from formats.cad.test_pdf import WALL, pdf, written

import coldbridge as cb
from coldbridge.formats.cad import importing
from coldbridge.formats.cad.readers import kernel
from coldbridge.plugin.cli import cli
from coldbridge.plugin.cli.commands import u

EXAMPLES = Path(__file__).parents[2] / "examples"
NUMBER = rb"(?<![\w#.])-?\d+\.?\d*(?:[eE][-+]?\d+)?"
NUMBERS = b"0 0. -1 1 2 1e-9 1e-320 1e9 1e30 1e308 -1e308 1e999 nan inf 99999999999999999999".split()
VALUES = [*NUMBERS, b'""', b"true", b"[]", b"{}", b'"."', b'"\\u0000"', b'"b.toml"', b'"wall"', b"2026-03-02"]
GEO = """SetFactory("OpenCASCADE");
d = 150;
Rectangle(1) = {0, 0, 0, d, 1000};
Rectangle(2) = {d, 0, 0, 250, 1000};
Disk(3) = {270, 500, 0, 60};
BooleanDifference(4) = {Surface{2}; Delete;}{Surface{3};};
Coherence;
Physical Surface("insulation") = {1};
Physical Surface("brick") = {4};
Physical Surface("concrete") = {3};
"""


def _dwg(folder):
    made = ezdwg.new()
    made.header["insunits"] = 4
    for name in ("brick", "eps"):
        made.layers[name] = {"color_index": 1}
    made.blocks.new("leaf").add_lwpolyline(box(0, 0, 100, 1000), closed=True)
    made.modelspace().add_blockref("leaf", (0, 0), layer="eps")
    made.modelspace().add_hatch([box(100, 0, 350, 1000)], layer="brick")
    made.modelspace().add_circle((200, 500), 50, layer="eps")
    made.save(str(folder / "a.dwg"))
    return folder / "a.dwg", []


def _ifc(folder):
    model = Building(folder)
    wall = model.element("IfcWall", [model.box((0, 0, 0), (2, 0.34, 3))], model.layers([("brick", 0.24), ("eps", 0.1)]))
    model.opening(wall, (0.5, -1, 2.6), (1.5, 1, 4))
    slab = model.box((0, -1.5, 1.2), (2, 0, 1.4))
    model.element("IfcSlab", [slab], model.material("concrete", 2.3), mapped=True)
    return model.save(), ["--plane", "x=1"]


def _pdf(folder):
    page = f"{WALL} /OC /L BDC 0 G 80 140 m 190 140 l 190 160 l 120 160 100 160 80 160 c h S EMC "
    page += "q 1 0 0 1 55 60 cm /Form Do Q q 50 50 30 20 re W n 40 40 m 90 90 l S Q "
    return pdf(folder, page + written("1:10", 20, 20), form="0 0 5 5 re f"), ["--scale", "1:10"]


def _dxf(folder):
    sheet = Sheet(folder, "R2000")
    linework.outlines(sheet, "break")
    linework.hatch(sheet, linework.UPPER, 45, 90)
    linework.zigzag(sheet, linework.WOOL, 150, loose=False)
    linework.leader(sheet, "brick", (250, -400), (600, -500), "entity")
    linework.dimensions(sheet, [0, 140, 380], 1000, 1150)
    sheet.hatch("0", box(*linework.SLAB))
    sheet.space.add_arc((700, 100), 40, 0, 270)
    sheet.document.saveas(sheet.path)
    return sheet.path, []


def _geo(folder):
    (folder / "a.geo").write_text(GEO)
    return folder / "a.geo", ["--allow-scripts", "--unit", "mm"]


def _step(folder):
    models.write(
        folder / "a.step", models.boxes((0, 0, 0, 100, 600, 600), (100, 0, 0, 350, 600, 600)), ["eps", "brick"]
    )
    return folder / "a.step", []


def _house(folder, name):
    shutil.copytree(EXAMPLES / "house", folder, dirs_exist_ok=True)
    text = (folder / "house.toml").read_text("utf-8").replace("area = 80 },", "area = 80, b = 0.9 },", 1)
    (folder / "b.toml").write_text(text, "utf-8")
    return folder / name, []


KINDS = {"dwg": _dwg, "ifc": _ifc, "pdf": _pdf, "dxf": _dxf, "geo": _geo, "step": _step}
KINDS |= {"building": lambda folder: _house(folder, "b.toml"), "common": lambda folder: _house(folder, "common.toml")}


def kind_of(seed):
    return random.Random(seed).choices(list(KINDS), [1 if kind == "geo" else 5 for kind in KINDS])[0]


def _damaged(kind, data, dice):
    """With one number, word, line or byte changed, or cut short."""
    entities = re.search(rb"(?s)ENTITIES.*OBJECTS", data) if kind == "dxf" and dice.random() < 0.9 else None
    start, stop = entities.span() if entities else (0, len(data))
    at, toml = dice.randrange(start, stop), kind in ("building", "common")
    if (luck := dice.random()) < 0.04:
        return data[:at]
    if luck < 0.1 or kind == "dwg":
        return data[:at] + bytes([data[at] ^ 1 << dice.randrange(8)]) + data[at + 1 :]
    pattern = NUMBER if luck < 0.65 else rb'#\d+|"[^"\n]*"|[\w./]+' if luck < 0.9 else rb".*\n"
    if kind == "dxf" and pattern == NUMBER:
        pattern = rb"(?m)^-?\d+\.\d+"  # Values, and not group codes.
    if not (found := list(re.compile(pattern).finditer(data, start, stop))):
        return data
    old = dice.choice(found)
    choices = [dice.choice(found)[0], dice.choice(VALUES if toml else NUMBERS)]
    if luck < 0.65:
        choices.append(b"%.6f" % (float(old[0]) * dice.choice((-1, 1.001, 1e-3, 1e3, dice.uniform(0, 2)))))
    new = dice.choice(choices if luck < 0.9 else (b"", 2 * old[0]))
    return data[: old.start()] + new + data[old.end() :]


def mutant(kind, seed, folder):
    """Write the file of a seed. Returns it, and the options that it is inspected with."""
    dice, (file, options) = random.Random(f"{kind} {seed}"), KINDS[kind](folder)
    data = file.read_bytes()
    for _ in range(dice.choice((1, 1, 2, 3))):
        data = _damaged(kind, data, dice) if len(data) > 1 else data
    file.write_bytes(data)
    return file, options


def _here(file, function, *arguments):
    """In place of the readers' own process, which takes longer to start than all the rest."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        answer = kernel.answer_of(file, function, arguments)
    if isinstance(answer, cb.ColdbridgeError):
        raise answer
    return answer


@functools.cache
def _corner():
    return cb.solve(cb.read(EXAMPLES / "house" / "junctions" / "corner.toml"), tolerance=0.1)


def _read_only(opened, **_):
    """In place of solving a building's details: two are read, and each counts as a corner."""
    from coldbridge.formats.detail.envelopes.solved import solved_detail

    for file in opened.details[:2]:
        cb.read(file)
    return dict.fromkeys(opened.details, mock.Mock(solved=solved_detail(_corner()), report=None))


def outcome(kind, seed, *, apart=False):
    """How it ends: "read", or the code of its refusal. Raises on a fault. With ``apart``, readers get their process."""
    with tempfile.TemporaryDirectory() as name, contextlib.chdir(name), contextlib.ExitStack() as patches:
        file, options = mutant(kind, seed, Path(name))
        patches.enter_context(mock.patch.dict("os.environ", COLDBRIDGE_MAX_CAD_SECONDS="30"))
        if not apart and kind != "geo":  # After one error, the parser of gmsh refuses every script.
            patches.enter_context(mock.patch.object(importing, "run_apart", _here))
        patches.enter_context(mock.patch.object(u, "_solved", _read_only))
        if seed % 7:  # The picture takes the longest.
            patches.enter_context(mock.patch("coldbridge.reporting.figures.inventory.draw", lambda *a: a[-1].touch()))
        try:
            if file.suffix == ".toml":
                export = (["t.csv"], ["t.json", "--for", "tbd"], ["t.xlsx", "--for", "phpp"])[seed % 3]
                _run("u", "b.toml", "--export", *export, *["--json"] * (seed % 5 < 2))
            else:
                _run("inspect", file, "--starter", "s.toml", *options)
                cb.read("s.toml", allow_scripts=True)
        except cb.InputError as error:
            return f"refused {error.code}"
    return "read"


def _run(name, *arguments):
    printed = CliRunner().invoke(cli.commands[name], list(map(str, arguments)), catch_exceptions=False).stdout
    assert not (found := re.search(r".*(?<![\w\"/-])(?<!float )(NaN|Infinity|nan|inf)(?![\w\"]).*", printed)), found[0]
