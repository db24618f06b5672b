"""The optional packages, and how to install one that is missing."""

import json
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import urlparse

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message


def install_command(extra: str) -> str:
    """The command that adds an extra to this installation. The project is on no registry, so it names a path."""
    folder = Path(__file__).parents[2]
    if (folder / "pyproject.toml").is_file():
        return f'pip install -e "{folder}[{extra}]"'
    try:
        origin = urlparse(json.loads(metadata.distribution("coldbridge").read_text("direct_url.json") or "")["url"])
    except (metadata.PackageNotFoundError, ValueError, KeyError):
        origin = None
    if origin and origin.scheme == "file":
        from urllib.request import url2pathname

        if (source := Path(url2pathname(origin.path))).exists():
            return f'pip install "{source}[{extra}]"'
    return f'pip install "PATH/TO/coldbridge[{extra}]"'


def require(extra: str, package: str, file: str) -> None:
    """Refuse a file whose reader needs a package that is not installed."""
    if find_spec(package) is None:
        raise InputError(
            Message("cad.needs_extra", file=file, extra=extra, package=package, command=install_command(extra))
        )
