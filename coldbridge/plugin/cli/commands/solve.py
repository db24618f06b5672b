"""``coldbridge solve``."""

import json
import warnings
from pathlib import Path

import click

from coldbridge._base.errors import InputError, message_of
from coldbridge._base.files import check_output
from coldbridge._base.messages import FilePlace, Message


@click.command("solve")
@click.argument("file")
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON, in SI units, and nothing else.")
@click.option(
    "--tolerance", metavar="X", help="Width of the bounds as a share of L.  [default: 2e-4 in 2D, 1e-2 in 3D]"
)
@click.option("--strict", is_flag=True, help="Exit with 1 if a check fails.")
@click.option("--report", metavar="F.html|F.pdf", multiple=True, help="Write the report. May be given twice.")
@click.option("--language", default="en", show_default=True, help="Of the report: en, pl, or a language file.")
@click.option("--save", metavar="F.vtu", help="Write the fields, for PyVista or ParaView.")
@click.option("--show", is_flag=True, help="Open the temperature field in a window.")
@click.option(
    "--allow-scripts", is_flag=True, help="Let a .geo script that the file names run. It can run any program."
)
def command(
    file: str,
    as_json: bool,
    tolerance: str | None,
    strict: bool,
    report: tuple[str, ...],
    language: str,
    save: str | None,
    show: bool,
    allow_scripts: bool,
) -> None:
    """Solve a detail file: L, ψ or χ, f_Rsi and the checks."""
    import coldbridge as cb
    from coldbridge.formats.text import parse_number
    from coldbridge.plugin.cli.progress import refining

    asked = None if tolerance is None else parse_number(tolerance)
    detail = cb.read(file, allow_scripts=allow_scripts)
    if save is not None and check_output(save, detail.sources).suffix.lower() != ".vtu":
        raise InputError(Message("command.bad_save_name", at=FilePlace(save), stem=Path(save).stem))
    for path in report:
        from coldbridge.reporting.report import check_report_path

        check_report_path(path, detail.sources, language)
    try:
        with refining() as progress:
            result = cb.solve(detail, tolerance=asked, progress=progress)
    except InputError as error:
        at = error.at or FilePlace(file)
        raise InputError(Message("file.in_file", at=at, file=file, cause=message_of(error))) from error

    if as_json:
        click.echo(json.dumps(result.to_dict(), indent=2, allow_nan=False))
    else:
        from coldbridge.plugin.cli.printing import print_blocks
        from coldbridge.reporting.summary import summary

        print_blocks(summary(result), title=detail.name or Path(file).name)
    if save is not None:
        result.save(save)
    for path in report:
        cb.report(result, path, language=language)
    if show:
        with warnings.catch_warnings(record=True) as caught:
            cb.plot(result)
        for warning in caught:
            click.echo(f"Warning: {warning.message}", err=True)
    if strict and not result.passed:
        raise click.exceptions.Exit(1)
