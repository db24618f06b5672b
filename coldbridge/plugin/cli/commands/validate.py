"""``coldbridge validate``."""

import json
from functools import reduce
from typing import Any

import click


@click.command("validate")
@click.option("--json", "as_json", is_flag=True, help="Print the table as JSON, and nothing else.")
def command(as_json: bool) -> None:
    """Solve the four test cases of ISO 10211, Annex C. Exit with 1 if one misses its tolerance."""
    import coldbridge as cb
    from coldbridge.catalog.annex_c import CASES
    from coldbridge.plugin.cli.printing import print_blocks
    from coldbridge.plugin.cli.progress import refining
    from coldbridge.reporting.working import Grid

    rows: list[dict[str, Any]] = []
    for make in CASES:
        case = make()
        with refining() as progress:
            result = cb.solve(case.detail, progress=progress).to_dict()
        errors = {"convergence.doubling": (0.0, 0.01), "convergence.balance": (0.0, 1e-4)}
        for path, (reference, tolerance) in {**case.expected, **(errors if _finite(result) else {})}.items():
            computed: Any = reduce(lambda part, key: part[key], path.split("."), result)
            passed = computed is not None and abs(computed - reference) <= tolerance
            values = {"reference": reference, "computed": computed, "tolerance": tolerance, "passed": passed}
            rows.append({"case": case.detail.name, "quantity": path, **values})
    failed = sum(not row["passed"] for row in rows)
    if as_json:
        click.echo(json.dumps({"format": 1, "version": cb.__version__, "passed": not failed, "rows": rows}, indent=2))
    else:
        table = Grid(("Case", "Quantity", "Reference", "Computed", "Tolerance", ""), "llrrrl", [*map(_cells, rows)])
        verdict = (
            f"{failed} of {len(rows)} values FAILED." if failed else f"All {len(rows)} values are within tolerance."
        )
        print_blocks([table, verdict], title=f"coldbridge {cb.__version__} against ISO 10211:2017, Annex C")
    if failed:
        raise click.exceptions.Exit(1)


def _finite(result: dict[str, Any]) -> bool:
    return all(room["heat_flow"] is not None for room in result["environments"].values())


def _cells(row: dict[str, Any]) -> tuple[str, ...]:
    computed = "none" if row["computed"] is None else f"{row['computed']:#.4g}"
    numbers = (f"{row['reference']:g}", computed, f"{row['tolerance']:.3g}")
    return (row["case"], row["quantity"], *numbers, "passed" if row["passed"] else "FAILED")
