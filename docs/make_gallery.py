"""Write the gallery of docs/junctions.md and its pictures: ``python docs/make_gallery.py [TYPE ...]``."""

import inspect
import io
import re
import sys
import tomllib
from pathlib import Path

import coldbridge as cb
from coldbridge.catalog.parameters import LENGTHS, Options, Parameter, parameters_of
from coldbridge.formats.detail.document import Document
from coldbridge.formats.detail.reader import build
from coldbridge.formats.detail.sections.junction import TYPES

PAGE = Path(__file__).with_name("junctions.md")
MARK = "<!-- docs/make_gallery.py writes all that follows. -->\n"
SHARED = """\
unit = "mm"

[materials]
plaster = 0.4
board = 0.25
brick = 0.77
concrete = 2.3
screed = 1.4
wood = 0.13
eps = 0.036
wool = 0.038
foam_glass = 0.05
connector = 0.12
steel = 50
aluminium = 160

[constructions]
etics.layers = [["plaster", 15], ["brick", 250], ["eps", 150]]
cavity.layers = [["plaster", 15], ["brick", 180], ["wool", 140], ["brick", 115]]
lined.layers = [["board", 15], ["wool", 100], ["brick", 250]]
clad.layers = [["concrete", 200], ["wool", 160], { air = 40, openings = 20000 }]
framed.layers = [["board", 15], ["wool", 150], ["wood", 15], ["eps", 60]]
inner.layers = [["plaster", 15], ["brick", 120], ["plaster", 15]]
slab.layers = [["screed", 50], ["eps", 30], ["concrete", 200]]
floor = { flow = "down", layers = [["screed", 60], ["eps", 120], ["concrete", 150]] }
flat = { flow = "up", layers = [["concrete", 200], ["eps", 240]] }
pitched = { flow = "up", layers = [["board", 15], ["wool", 260], { air = 40, openings = 20000 }] }
"""
_EDGE = 'wall = "etics"; floor = "floor"; foundation = "concrete"; edge_insulation = ["eps", 100]'
EXAMPLES = {
    "outer-corner": 'wall = "etics"',
    "inner-corner": 'wall = "cavity"',
    "intermediate-floor": 'wall = "cavity"; slab = "slab"',
    "partition": 'wall = "lined"; partition = "inner"',
    "pillar": 'wall = "etics"; material = "concrete"; width = 300; depth = 300',
    "balcony": 'wall = "etics"; slab = "slab"; projection = 1200; thermal_break = ["connector", 120]',
    "flat-roof": 'wall = "etics"; roof = "flat"',
    "parapet": 'wall = "etics"; roof = "flat"; insulation = ["eps", 80]; thermal_break = ["foam_glass", 120]',
    "eaves": 'wall = "etics"; roof = "pitched"; wall_plate = ["wood", 120]',
    "window-jamb": 'wall = "etics"; frame_u = 1.1; overlap = 30',
    "window-sill": 'wall = "etics"; frame_u = 1.1; overlap = 30; sill = ["aluminium", 2]',
    "window-lintel": 'wall = "cavity"; frame_u = 1.1; position = 215; lintel = ["concrete", 200]',
    "slab-on-ground": _EDGE,
    "basement": 'wall = "etics"; floor = "floor"; depth = 1200; foundation = "concrete"; ; [ground]; option = "A"',
    "suspended-floor": 'wall = "etics"; floor = "floor"; foundation = "concrete"; thermal_break = ["foam_glass", 120]',
    "stud": 'wall = "framed"; material = "steel"; spacing = 600; width = 50; sheet_thickness = 1.5',
    "rafter": 'roof = "pitched"; material = "wood"; spacing = 800; width = 80',
    "roof-corner": 'wall = "etics"; roof = "flat"',
    "ground-corner": _EDGE,
    "fastener": 'wall = "cavity"; material = "steel"; diameter = 5; spacing = 450',
    "facade-bracket": 'wall = "clad"; material = "aluminium"; pad = ["connector", 6]; spacing = 800',
    "steel-beam": 'wall = "etics"; material = "steel"; projection = 600',
    "balcony-connector": 'wall = "etics"; slab = "slab"; projection = 1200; tension_diameter = 10; shear_spacing = 250',
}
_KINDS = {
    **dict.fromkeys(LENGTHS, "length"),
    "board": "material, thickness",
    "whole": "number",
}


def snippet(kind: str) -> str:
    """The table of an example."""
    return f'[junction]\ntype = "{kind}"\n' + EXAMPLES[kind].replace("; ", "\n") + "\n"


def example(kind: str) -> cb.Detail:
    """The detail of an example, read as a file would be."""
    text = f"format = 1\n{SHARED}\n{snippet(kind)}"
    return build(Document(Path(f"{kind}.toml"), text, tomllib.loads(text)))


def _row(parameter: Parameter) -> str:
    takes = ", ".join(f'`"{word}"`' for word in parameter.words) or _KINDS.get(parameter.kind, parameter.kind)
    default = "required" if parameter.required else ""
    if parameter.default is not None:
        default = f"{parameter.default:g}" + " m" * (parameter.kind in LENGTHS)
    return f"| `{parameter.name}` | {takes} | {default} | {parameter.description} |"


def described(kind: str) -> str:
    """All of an entry but the example's result."""
    function = getattr(cb.catalog, TYPES[kind])
    rows = [_row(each) for name, each in parameters_of(function).items() if name not in Options.__annotations__]
    return "\n\n".join(
        [
            f"### {kind}",
            inspect.getdoc(function).partition("Args:")[0].strip(),
            f"![{kind}](gallery/{kind}.png)",
            "\n".join(["| Parameter | Takes | Default | |", "|---|---|---|---|", *rows]),
            f"```toml\n{snippet(kind)}```\n\n",
        ]
    )


def _outcome(result: cb.Result) -> str:
    if not result.passed:
        sys.exit(f"{result} {[check.message for check in result.checks.values() if not check.passed]}")
    linear = result.dimension == 2 or result.repeats
    symbol, unit, bridge = ("ψ", "W/(m·K)", result.psi) if linear else ("χ", "W/K", result.chi)
    if result.equivalent_layer:
        text = f"U = {result.equivalent_layer.U:.3f} W/(m²K), and ψ = {bridge.external:.3f} {unit} for each member"
    elif bridge.external is None:
        text = f"L = {result.L:.1f} {unit} for a quarter of the building; ISO 10211 defines no χ on the ground"
    else:
        values = [f"{value:.{3 if linear else 4}f}".replace("-", "−") for value in vars(bridge).values()]
        text = "{} internal, {} overall internal, {} external".format(*values)
        text = f"{symbol} in {unit}: {f'{values[0]} in each system' if len(set(values)) == 1 else text}"
    if result.repeats and result.repeats.thermal_break:
        text += f". λ_eq = {result.repeats.thermal_break.conductivity:.3f} W/(m·K)"
    return f"{text}. f_Rsi = {result.f_rsi:.3f}.\n\n"


def _draw(detail: cb.Detail, path: Path) -> None:
    from PIL import Image

    from coldbridge.reporting.figures.drawing import drawing

    drawing(detail).savefig(picture := io.BytesIO(), format="png", dpi=100, facecolor="white")
    Image.open(picture).convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)


def main(kinds: list[str]) -> None:
    """Renew these entries, or all."""
    head, _, old = PAGE.read_text(encoding="utf-8").partition(MARK)
    entries = {found[1]: found[0] for found in re.finditer(r"^### (\S+)\n.*?(?=^### |\Z)", old + "\n", re.M | re.S)}
    for kind in kinds or TYPES:
        _draw(detail := example(kind), PAGE.parent / "gallery" / f"{kind}.png")
        entries[kind] = described(kind) + (outcome := _outcome(cb.solve(detail)))
        print(kind, ascii(outcome))
    contents = " · ".join(f"[{kind}](#{kind})" for kind in TYPES)
    body = "".join(entries.get(kind, "") for kind in TYPES).rstrip()
    text = f"{head}{MARK}\n{contents}\n\nThe examples share this start:\n\n```toml\n{SHARED}```\n\n{body}\n"
    PAGE.write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main(sys.argv[1:])
