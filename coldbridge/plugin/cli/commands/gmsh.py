"""``coldbridge gmsh``."""

import click


@click.command("gmsh")
@click.argument("file")
@click.option(
    "--tolerance", metavar="X", help="Width of the bounds as a share of L.  [default: 2e-4 in 2D, 1e-2 in 3D]"
)
@click.option(
    "--allow-scripts", is_flag=True, help="Let a .geo script that the file names run. It can run any program."
)
def command(file: str, tolerance: str | None, allow_scripts: bool) -> None:
    """Open a detail file in Gmsh, to change its numbers and solve again."""
    from coldbridge.formats.text import parse_number
    from coldbridge.plugin.gmsh import open_window

    open_window(file, tolerance=None if tolerance is None else parse_number(tolerance), allow_scripts=allow_scripts)
