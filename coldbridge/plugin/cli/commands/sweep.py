"""``coldbridge sweep``."""

import logging
from collections import Counter
from typing import TYPE_CHECKING, Any

import click

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message

if TYPE_CHECKING:
    from coldbridge.sweeps import Table

_FAULTS_SHOWN = 5


@click.command("sweep")
@click.argument("file")
@click.option(
    "--vary",
    multiple=True,
    metavar="KEY=VALUES",
    help="A dotted path in the file, with A,B,C or START:STOP:STEP in the file's unit. Several give every combination.",
)
@click.option("--table", metavar="FILE", help="A CSV or xlsx table with a row for each variant, headed by keys.")
@click.option("--out", metavar="FILE", help="Write the rows as .csv or .xlsx. The same command then resumes.")
@click.option("--columns", metavar="PATTERNS", help='The results to write, as in "psi.*,flanks.*.U"; "*" is all.')
@click.option("--chart", metavar="FILE", help="Draw ψ against a parameter, as .png, .svg or .pdf.")
@click.option("--chart-x", metavar="KEY", help="The parameter of the chart. By default that with the most values.")
@click.option("--chart-y", metavar="RESULT", help="The result in the chart, such as psi.internal or f_rsi.")
@click.option("--find", metavar="RESULT=TARGET", help="Find where a result reaches a target, with --vary KEY=LOW:HIGH.")
@click.option("--tolerance", type=float, help="The relative width of the bounds on L.")
@click.option("--workers", type=int, help="Processes on this computer. By default one for each core.")
@click.option("--scheduler", "client", metavar="ADDRESS", help="Solve on the Dask cluster of this scheduler.")
@click.option("--timeout", type=float, metavar="SECONDS", help="Stop a variant that takes longer.")
@click.option("--strict", is_flag=True, help="Exit with 1 unless every variant is solved and passes its checks.")
@click.option("--allow-scripts", is_flag=True, help="Let a .geo script run. Such a script can run any program.")
def command(
    file: str, vary: tuple[str, ...], find: str | None, strict: bool, allow_scripts: bool, **options: Any
) -> None:
    """Solve a detail file for many values of its numbers, or find the value that reaches a target."""
    if find is None:
        passed = _sweep(file, vary, allow_scripts, **options)
    else:
        passed = _find(file, vary, find, allow_scripts, **options)
    if strict and not passed:
        raise click.exceptions.Exit(1)


def _sweep(
    file: str,
    vary: tuple[str, ...],
    allow_scripts: bool,
    *,
    table: str | None,
    columns: str | None,
    chart: str | None,
    chart_x: str | None,
    chart_y: str | None,
    **options: Any,
) -> bool:
    from coldbridge.plugin.cli.printing import print_blocks
    from coldbridge.sweeps.chart import check_chart_path
    from coldbridge.sweeps.columns import column_for
    from coldbridge.sweeps.run import prepare, run
    from coldbridge.sweeps.variants import Variants, parse_values, split_option

    if not vary and table is None:
        raise InputError(Message("command.nothing_varied"))
    if chart is None and (chart_x or chart_y):
        raise InputError(Message("command.no_chart"))
    axes = []
    for option in vary:
        key, values = split_option(option, "--vary", "materials.eps=0.031,0.036")
        axes.append([{key: value} for value in parse_values(values)])
    source, variants = prepare(file, Variants(axes) if axes else None, table=table, allow_scripts=allow_scripts)
    if chart is not None:
        check_chart_path(chart, source.files)
    if chart_x and chart_x.casefold() not in map(str.casefold, variants.names):
        raise InputError(Message("command.chart_x_not_varied", name=chart_x, names=", ".join(variants.names)))
    present = [f"{p.name} is {p.present} in the file." for p in getattr(source, "places", ()) if p.present is not None]
    print_blocks([*present, *(f"Note: {note}" for note in source.notes)])
    out = options["out"]
    # Dask logs a traceback when it loses its scheduler, of which our own message says enough.
    logging.getLogger("distributed.client").addFilter(lambda record: not record.exc_info)
    try:
        rows = run(source, variants, columns=None if columns is None else columns.split(","), progress=True, **options)
    except KeyboardInterrupt:
        hint = "The finished rows are kept, and the same command resumes." if out else "With --out, it could resume."
        click.echo(hint, err=True)
        raise
    statuses = _print_rows(rows, in_full=out is None)
    print_blocks([*(f"Note: {note}" for note in rows.notes[len(source.notes) :]), *([f"Wrote {out}."] if out else [])])
    if not statuses["ok"] + statuses["check failed"]:
        raise InputError(Message("command.nothing_solved"))
    if chart is not None:
        rows.chart(chart, x=chart_x and column_for(chart_x, rows.inputs), y=chart_y)
        print_blocks([f"Wrote {chart}."])
    return statuses["ok"] == len(rows)


def _print_rows(rows: "Table", *, in_full: bool) -> Counter[str]:
    """Print the main columns or only a count, and the first reasons. Returns how many rows have each status."""
    from coldbridge.plugin.cli.printing import print_blocks
    from coldbridge.reporting.working import Grid
    from coldbridge.sweeps.columns import main_columns

    shown = main_columns(rows.columns, rows)
    statuses: Counter[str] = Counter()
    lines = []
    faults: list[str] = []
    for number, row in enumerate(rows, 1):
        statuses[row["status"]] += 1
        if in_full:
            results = (
                "" if row[c] is None else f"{row[c]:#.4g}" if type(row[c]) is float else str(row[c]) for c in shown
            )
            lines.append((*(str(row[name]) for name in rows.inputs), *results, row["status"]))
        if row["status"] != "ok" and (in_full or len(faults) < _FAULTS_SHOWN):
            inputs = ", ".join(f"{name} = {row[name]}" for name in rows.inputs)
            faults.append(f"Variant {number} ({inputs}), {row['status']}: {row['reason']}")
    if in_full:
        header = (*rows.inputs, *(column.removesuffix(".value") for column in shown), "status")
        print_blocks([Grid(header, "r" * (len(header) - 1) + "l", lines)])
    counts = ", ".join(f"{count} {status}" for status, count in statuses.items())
    reused = f" {rows.reused} from an earlier run." if rows.reused else ""
    print_blocks([*faults, f"{len(rows)} variant{'s' * (len(rows) > 1)}: {counts}.{reused}"])
    return statuses


def _find(
    file: str, vary: tuple[str, ...], goal: str, allow_scripts: bool, *, tolerance: float | None, **others: Any
) -> bool:
    from coldbridge.analysis.bounded import Bounded
    from coldbridge.formats.text import parse_number
    from coldbridge.plugin.cli.printing import print_blocks
    from coldbridge.sweeps import find
    from coldbridge.sweeps.job import cells_of
    from coldbridge.sweeps.variants import split_option

    if given := next((name for name, value in others.items() if value is not None), None):
        flag = "scheduler" if given == "client" else given.replace("_", "-")
        raise InputError(Message("command.not_with_find", flag=flag))
    if len(vary) != 1 or vary[0].partition("=")[2].count(":") != 1:
        raise InputError(Message("command.find_needs_range"))
    key, ends = split_option(vary[0], "--vary", "materials.eps=0.02:0.05")
    quantity, target = split_option(goal, "--find", "psi.external=0.05")
    between = [parse_number(end) for end in ends.split(":")]
    found = find(file, key, between, quantity, parse_number(target), tolerance=tolerance, allow_scripts=allow_scripts)
    cells = cells_of(found.result)
    lower, upper = (cells.get(found.quantity.removesuffix("value") + end) for end in ("lower", "upper"))
    reached = f"{found.reached:.4g}" if lower is None or upper is None else Bounded(found.reached, lower, upper)
    lines = [f"{key} = {found.value:.4g} gives {found.quantity.removesuffix('.value')} = {reached}."]
    print_blocks(lines + [f"A check failed there. {cells['reason']}"] * (not found.result.passed))
    return found.result.passed
