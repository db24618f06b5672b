from click.testing import CliRunner

from coldbridge.plugin.cli.commands.inspect import command


def started(file, *options):
    """The starter file that inspect writes beside a file."""
    starter, picture = file.with_suffix(".toml"), file.with_suffix(".png")
    arguments = [file, "--starter", starter, "--picture", picture, *options]
    CliRunner().invoke(command, list(map(str, arguments)), catch_exceptions=False)
    return starter
