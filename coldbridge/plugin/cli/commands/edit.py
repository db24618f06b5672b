"""``coldbridge edit``."""

import threading
import webbrowser
from pathlib import Path

import click


@click.command("edit")
@click.argument("file", required=False, type=click.Path(path_type=Path))
@click.option("--port", type=click.IntRange(0, 65535), default=0, help="By default any free one.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def command(file: Path | None, port: int, no_browser: bool) -> None:
    """Edit a detail in the browser: a detail file, a CAD file, or a new one.

    The first line of output is the address. Ctrl-C ends it.
    """
    from coldbridge.plugin.editor.server import Editor

    editor = Editor(file, port, lambda warning: click.echo(warning, err=True))
    click.echo(editor.address)
    if not no_browser:
        threading.Thread(target=webbrowser.open, args=[editor.address], daemon=True).start()
    editor.serve_forever()
