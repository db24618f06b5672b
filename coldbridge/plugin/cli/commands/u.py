"""``coldbridge u``."""

import json

import click


@click.command("u")
@click.argument("file")
@click.option("--json", "as_json", is_flag=True, help="Print the working as JSON, in SI units, and nothing else.")
@click.option("--strict", is_flag=True, help="Exit with 1 if a limit or a moisture check fails.")
@click.option("--report", "paths", metavar="F.html|F.pdf", multiple=True, help="Write the report. May be given twice.")
@click.option("--language", default="en", show_default=True, help="Of the report: en, pl, or a language file.")
def command(file: str, as_json: bool, strict: bool, paths: tuple[str, ...], language: str) -> None:
    """Work out the U-values, floors and moisture checks of a file."""
    from coldbridge.formats.detail.u_file import read_u_values
    from coldbridge.reporting.report import check_report_path, report

    values = read_u_values(file)
    for path in paths:
        check_report_path(path, values.sources, language)
    if as_json:
        click.echo(json.dumps(values.to_dict(), indent=2))
    else:
        from coldbridge.plugin.cli.printing import print_blocks
        from coldbridge.reporting.working import calculations

        if values.name or values.notes:
            print_blocks([*(f"Note: {note}" for note in values.notes), ""], title=values.name)
        for calculation in calculations(values.results):
            print_blocks([*calculation.blocks, ""], title=calculation.title)
    for path in paths:
        report(values, path, language=language)
    if strict and not values.passed:
        raise click.exceptions.Exit(1)
