"""The ``coldbridge`` command."""

import errno
import io
import sys
from typing import Any

import click

from coldbridge._base.characters import plain
from coldbridge._base.errors import ColdbridgeError
from coldbridge._base.limits import within_memory
from coldbridge.plugin.cli.commands import edit, gmsh, inspect, materials, schema, solve, sweep, u, validate

COMMANDS = [module.command for module in (edit, solve, u, materials, inspect, sweep, validate, gmsh, schema)]


class _Commands(click.Group):
    """Keeps the order of the subcommands, and turns our errors into a message and exit code 2."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> object:
        try:
            with within_memory():
                return super().invoke(ctx)
        except ColdbridgeError as error:
            click.echo("\n".join(plain(line) for line in f"Error: {error}".split("\n")), err=True)
            ctx.exit(2)
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            ctx.exit(130)


@click.group(cls=_Commands, commands=COMMANDS, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="coldbridge")
def cli() -> None:
    """Thermal bridges to ISO 10211, with guaranteed bounds."""


class _Pipe(io.FileIO):
    """Output whose reader may leave early, as ``head`` does. The command goes on, and still writes its files."""

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno not in (errno.EPIPE, errno.EINVAL):  # the second is that of Windows
                raise
            return len(data)


def main() -> None:
    """Run the command line."""
    output = sys.__stdout__
    if output is not None and output is sys.stdout and not output.isatty():
        pipe = _Pipe(output.fileno(), "w", closefd=False)
        sys.stdout = io.TextIOWrapper(io.BufferedWriter(pipe), encoding="utf-8", line_buffering=True)
    for stream in (sys.stdout, sys.stderr):
        # Redirected output on Windows is in a code page, which has no ψ.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    cli(prog_name="coldbridge")
