"""``coldbridge inspect``."""

import json
import re
from pathlib import Path

import click

from coldbridge._base.errors import InputError
from coldbridge._base.files import check_output, written_whole
from coldbridge._base.messages import FilePlace, Message


@click.command("inspect")
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--unit", help="The file's unit, if it has none or a wrong one: m, cm, mm, in or ft.")
@click.option("--detail", type=click.IntRange(min=1), help="Which detail of a sheet the starter file takes.")
@click.option("--window", metavar="X0,Y0,X1,Y1", help="Take only this box, in the file's unit. Six numbers in 3D.")
@click.option(
    "--plane", metavar="AXIS=AT", help="Take a 2D section of a 3D model, as in y=500, or along X0,Y0,X1,Y1 of the plan."
)
@click.option("--page", type=click.IntRange(min=1), help="Which page of a PDF.")
@click.option("--scale", metavar="1:N", help="The scale of a PDF, as in 1:10.")
@click.option("--up", default="z", metavar="y|z", help="The axis of a 3D model that points up.")
@click.option("--heal", type=float, metavar="MM", help="Close gaps narrower than this many mm. By default 0.1.")
@click.option("--picture", type=click.Path(path_type=Path), help="A .png, .svg or .pdf. By default NAME.inspect.png.")
@click.option("--starter", type=click.Path(path_type=Path), help="The detail file. By default NAME.starter.toml.")
@click.option("--allow-scripts", is_flag=True, help="Let a .geo script run. It can run any program.")
@click.option("--json", "as_json", is_flag=True, help="Print the listing as JSON, in SI units, and nothing else.")
def command(
    file: Path,
    unit: str | None,
    detail: int | None,
    window: str | None,
    plane: str | None,
    page: int | None,
    scale: str | None,
    up: str,
    heal: float | None,
    picture: Path | None,
    starter: Path | None,
    allow_scripts: bool,
    as_json: bool,
) -> None:
    """List and draw what a drawing, a CAD model or a mesh holds, and write a starter detail file.

    Both files go to the current folder. A starter file that is there already is kept, unless --starter names it.

    Given a detail file, draw what would be solved, even if it cannot be.
    """
    import numpy as np

    from coldbridge.formats.cad.content import HEAL, Request
    from coldbridge.formats.cad.inspection.airs import guess_airs
    from coldbridge.formats.cad.inspection.profiles import guess_profile
    from coldbridge.formats.cad.inspection.starter import starter_text
    from coldbridge.formats.cad.inspection.taking import inventory_of
    from coldbridge.formats.cad.inspection.trial import try_out
    from coldbridge.formats.cad.request import as_plane, as_tolerance, as_up
    from coldbridge.formats.cad.units import parse_scale, parse_unit
    from coldbridge.plugin.cli.listing import as_dict, blocks_of
    from coldbridge.plugin.cli.printing import print_blocks
    from coldbridge.reporting.figures.inventory import draw

    stem = file.stem + (f"-{detail}" if detail else "")
    picture = check_output(picture or f"{stem}.inspect.png", [file])
    if picture.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(Message("command.bad_picture_name", at=FilePlace(str(picture)), file=picture))
    if file.suffix.lower() == ".toml":
        given = {"unit": unit, "detail": detail, "window": window, "plane": plane, "page": page, "scale": scale}
        given |= {"up": None if up == "z" else up, "starter": str(starter) if starter else None}
        if flag := next((flag for flag, value in {**given, "heal": heal}.items() if value is not None), None):
            raise InputError(Message("command.not_for_detail_file", flag=flag))
        _preview(file, picture, allow_scripts, as_json)
        return
    target = check_output(starter or f"{stem}.starter.toml", [file])
    request = Request(
        unit=parse_unit(unit) if unit else None,
        page=page,
        scale=parse_scale(scale) if scale else None,
        up=as_up(up),
        heal=HEAL if heal is None else as_tolerance(heal / 1000, Message("cad.heal")),
        allow_scripts=allow_scripts,
    )
    corners = np.reshape(_numbers(window, (4, 6), "command.bad_window"), (2, -1)) if window else None
    axis, _, position = (plane or "").partition("=")
    section = as_plane({axis: _numbers(position, (1,), "command.bad_plane")[0]}) if position else None
    if plane and not position:
        numbers = _numbers(plane, (4, 9), "cad.bad_plane_option")
        section = as_plane({"through": np.reshape(numbers, (2, 2) if len(numbers) == 4 else (3, 3)).tolist()})

    found = inventory_of(file, request, corners, section, detail)
    airs = guess_profile(found) or guess_airs(found)
    try_out(found, airs)
    if not as_json:
        print_blocks(blocks_of(found), title=file.name)
    with written_whole(picture, [file]) as draft:
        draw(found, airs, draft)
    text = starter_text(found, airs, target.parent).encode()
    kept = starter is None and target.exists() and target.read_bytes() != text
    if not kept:
        with written_whole(target, [file]) as draft:
            draft.write_bytes(text)
    if as_json:
        click.echo(
            json.dumps({**as_dict(found), "picture": str(picture), "starter": None if kept else str(target)}, indent=2)
        )
    elif kept:
        print_blocks([f"Drew {picture}. {target} is there already, and was kept; --starter writes a new one."])
    else:
        print_blocks(
            [f"Drew {picture} and wrote {target}. Check each line marked GUESS, then: coldbridge solve {target}"]
        )


def _preview(file: Path, picture: Path, allow_scripts: bool, as_json: bool) -> None:
    from coldbridge.formats.detail.preview import preview_of
    from coldbridge.plugin.cli.listing import preview_blocks, preview_dict
    from coldbridge.plugin.cli.printing import print_blocks
    from coldbridge.reporting.figures.preview import draw

    found = preview_of(file, allow_scripts=allow_scripts)
    with written_whole(picture, [file, *found.sources]) as draft:
        draw(found, draft)
    if as_json:
        click.echo(json.dumps({**preview_dict(found), "picture": str(picture)}, indent=2))
    else:
        print_blocks([*preview_blocks(found), f"Drew {picture}."], title=file.name)


def _numbers(text: str, counts: tuple[int, ...], code: str) -> list[float]:
    parts = re.findall(r"[^\s,;\[\]()]+", text)
    if len(parts) not in counts or not all(re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)", part, re.ASCII) for part in parts):
        raise InputError(Message(code, text=text))
    return [float(part) for part in parts]
