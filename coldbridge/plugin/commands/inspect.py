"""``coldbridge inspect``."""

import click


@click.command("inspect")
@click.argument("file")
def command(file: str) -> None:
    """List what a drawing, a CAD model or a mesh holds, and write a starter detail file."""
    raise click.UsageError(f"{file} cannot be inspected yet.")
