"""``coldbridge u``."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from coldbridge._base.errors import ColdbridgeError, InputError
from coldbridge._base.messages import Message

if TYPE_CHECKING:
    from coldbridge.formats.detail.u_file import UFile, UValues
    from coldbridge.formats.exports.export import Export
    from coldbridge.plugin.cli.solving import Finished


@click.command("u")
@click.argument("file")
@click.option("--json", "as_json", is_flag=True, help="Print the working as JSON, in SI units, and nothing else.")
@click.option("--strict", is_flag=True, help="Exit with 1 if a limit is missed or any check fails.")
@click.option("--report", "paths", metavar="F.html|F.pdf", multiple=True, help="Write the report. May be given twice.")
@click.option("--language", default="en", show_default=True, help="Of the report: en, pl, or a language file.")
@click.option("--export", "out", metavar="FILE", help="Write the thermal bridges of an envelope for another program.")
@click.option("--for", "receiver", metavar="table|phpp|hem|hem-fhs|tbd", help="That program.  [default: table]")
@click.option("--envelope", metavar="NAME", help="The envelope to export, if several have thermal bridges.")
@click.option("--tolerance", metavar="X", help="Of the details, as for solve.")
@click.option("--workers", type=click.IntRange(min=1), metavar="N", help="Processes. By default one for each core.")
@click.option("--allow-scripts", is_flag=True, help="Let the .geo script of a detail run. It can run any program.")
def command(
    file: str,
    as_json: bool,
    strict: bool,
    paths: tuple[str, ...],
    language: str,
    out: str | None,
    receiver: str | None,
    envelope: str | None,
    **solving: Any,
) -> None:
    """Work out the U-values, floors, envelopes and moisture checks of a file."""
    from coldbridge.formats.detail.u_file import UFile
    from coldbridge.reporting.report import check_report_path

    export, opened = _export(out, receiver, envelope), UFile(file)
    for path in paths:
        check_report_path(path, opened.sources, language)
    if export:
        export.form(opened.unsolved_envelopes(), opened.sources)
    finished = _solved(opened, language=language if paths else None, **solving) if opened.details else {}
    values = opened.values({path: each.solved for path, each in finished.items()})
    if as_json:
        click.echo(json.dumps(values.to_dict(), indent=2))
    else:
        _print(values)
    if paths:
        from coldbridge.reporting.languages import language_of
        from coldbridge.reporting.report import calculations, write

        reports = {path: each.report for path, each in finished.items() if each.report}
        document = calculations.document(values, language_of(language), reports)
        for path in paths:
            write(document, path, values.sources)
    if export:
        from coldbridge._base.characters import plain

        notes = export.write(values.results["envelopes"], values.sources)
        for line in (f"Wrote {out}.", *(f"Note: {note}" for note in notes)):
            click.echo(plain(line), err=as_json)
    if strict and not values.passed:
        raise click.exceptions.Exit(1)


def _export(out: str | None, receiver: str | None, envelope: str | None) -> "Export | None":
    if out is None:
        if receiver is not None or envelope is not None:
            raise InputError(Message("export.no_file"))
        return None
    from coldbridge.formats.exports.export import Export

    if receiver is None and Path(out).suffix.lower() == ".json":
        raise InputError(Message("export.no_receiver"))
    return Export(out, receiver or "table", envelope)


def _solved(opened: "UFile", *, tolerance: str | None, **options: Any) -> dict[Path, "Finished"]:
    from coldbridge.formats.text import parse_number
    from coldbridge.plugin.cli.solving import solve_files

    asked = None if tolerance is None else parse_number(tolerance)
    finished = {}
    for path, outcome in solve_files(opened.details, tolerance=asked, keep_going=False, **options).items():
        if isinstance(outcome, ColdbridgeError):
            with opened.naming(path):
                raise outcome
        finished[path] = outcome
    return finished


def _print(values: "UValues") -> None:
    from coldbridge.plugin.cli.printing import print_blocks
    from coldbridge.reporting.working import calculations

    if values.name or values.notes:
        print_blocks([*(f"Note: {note}" for note in values.notes), ""], title=values.name)
    for calculation in calculations(values.results):
        print_blocks([*calculation.blocks, ""], title=calculation.title)
