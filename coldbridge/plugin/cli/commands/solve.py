"""``coldbridge solve``."""

import json
import warnings
from pathlib import Path
from typing import Any

import click

from coldbridge._base.errors import ColdbridgeError, InputError, message_of
from coldbridge._base.files import check_output
from coldbridge._base.messages import FilePlace, Joined, Message


@click.command("solve")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON, in SI units, and nothing else.")
@click.option(
    "--tolerance", metavar="X", help="Width of the bounds as a share of L.  [default: 2e-4 in 2D, 1e-2 in 3D]"
)
@click.option("--strict", is_flag=True, help="Exit with 1 if a check fails.")
@click.option("--verify", is_flag=True, help="Solve the last mesh again with scikit-fem alone, and compare.")
@click.option("--report", metavar="F.html|F.pdf", multiple=True, help="Write the report. May be given twice.")
@click.option("--language", default="en", show_default=True, help="Of the report: en, pl, or a language file.")
@click.option("--save", metavar="F.vtu", help="Write the fields, for PyVista or ParaView.")
@click.option("--show", is_flag=True, help="Open the temperature field in a window.")
@click.option(
    "--allow-scripts", is_flag=True, help="Let a .geo script that the file names run. It can run any program."
)
@click.option(
    "--workers",
    type=click.IntRange(min=1),
    metavar="N",
    help="Processes for several files. By default one for each core.",
)
def command(
    files: tuple[str, ...],
    as_json: bool,
    tolerance: str | None,
    strict: bool,
    verify: bool,
    report: tuple[str, ...],
    language: str,
    save: str | None,
    show: bool,
    allow_scripts: bool,
    workers: int | None,
) -> None:
    """Solve a detail file: L, ψ or χ, f_Rsi and the checks. Several files give a row each."""
    import coldbridge as cb
    from coldbridge.formats.text import parse_number
    from coldbridge.plugin.cli.progress import refining
    from coldbridge.plugin.cli.solving import in_file

    asked = None if tolerance is None else parse_number(tolerance)
    if len(files) > 1:
        if save is not None or show:
            raise InputError(Message("schedule.one_file_only", flag="--show" if show else "--save"))
        options = {"tolerance": asked, "allow_scripts": allow_scripts, "workers": workers, "verify": verify}
        passed = _several([*dict.fromkeys(map(Path, files))], as_json, report, language, options)
        raise click.exceptions.Exit(int(strict and not passed))
    (file,) = files
    detail = cb.read(file, allow_scripts=allow_scripts)
    if save is not None and check_output(save, detail.sources).suffix.lower() != ".vtu":
        raise InputError(Message("command.bad_save_name", at=FilePlace(save), stem=Path(save).stem))
    for path in report:
        from coldbridge.reporting.report import check_report_path

        check_report_path(path, detail.sources, language)
    with in_file(file), refining() as progress:
        result = cb.solve(detail, tolerance=asked, progress=progress, verify=verify)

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


def _several(files: list[Path], as_json: bool, paths: tuple[str, ...], language: str, options: dict[str, Any]) -> bool:
    """Solve them all, and return whether all have passed. One that cannot be solved stops no other."""
    from coldbridge.plugin.cli.printing import print_blocks
    from coldbridge.plugin.cli.solving import Finished, solve_files
    from coldbridge.reporting.languages import language_of
    from coldbridge.reporting.report import check_report_path, write
    from coldbridge.reporting.schedule import overview

    for path in paths:
        check_report_path(path, files, language)
    outcomes = solve_files(files, language=language if paths else None, keep_going=True, **options)
    finished = {file: each for file, each in outcomes.items() if isinstance(each, Finished)}
    solved = {file: each.solved for file, each in finished.items()}
    if as_json:
        entries = [
            {"file": str(file), **(each.data if isinstance(each, Finished) else _as_data(each))}
            for file, each in outcomes.items()
        ]
        click.echo(json.dumps(entries, indent=2, allow_nan=False))
    else:
        faults = (
            f"FAILED  {file}, {name}: {text}" for file, each in solved.items() for name, text in each.failed.items()
        )
        print_blocks([overview([(str(file), solved.get(file)) for file in files], "File"), *faults])
    if errors := [message_of(each) for each in outcomes.values() if isinstance(each, ColdbridgeError)]:
        code = "schedule.unsolved_no_report" if paths else "schedule.unsolved"
        raise InputError(Joined([Message(code, count=len(errors), all=len(files)), *errors], "\n"))
    if paths:
        from coldbridge.reporting.report.building import of_several

        document = of_several(solved, [each.report for each in finished.values() if each.report], language_of(language))
        for path in paths:
            write(document, path, [source for each in solved.values() for source in each.sources])
    return not any(each.failed for each in solved.values())


def _as_data(error: ColdbridgeError) -> dict[str, Any]:
    from coldbridge.plugin.cli.printing import error_as_data

    return {"passed": False, "error": error_as_data(message_of(error))}
