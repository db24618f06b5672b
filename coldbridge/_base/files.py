"""Reading input files, and writing output files whole or not at all."""

import os
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from coldbridge._base import limits
from coldbridge._base.errors import InputError, message_of
from coldbridge._base.messages import FilePlace, Message

PathLike = str | os.PathLike[str]


def about(code: str, file: PathLike, **fields: object) -> Message:
    """A message whose place is a file, which its text has as ``{file}``."""
    return Message(code, at=FilePlace(str(file)), file=str(file), **fields)


def read_bytes(path: PathLike, limit: str) -> bytes:
    """The content of an input file, whose size the named limit caps."""
    file = Path(path)
    try:
        if not file.is_file():
            code = "file.no_file" if file.exists() else "file.missing"
            raise InputError(about(code, file))
        limits.enforce(limit, file.stat().st_size, about("file.size", file))
        return file.read_bytes()
    except OSError as error:
        raise InputError(about("file.unreadable", file, reason=error.strerror)) from error


def check_output(path: PathLike, inputs: Iterable[PathLike] = ()) -> Path:
    """Refuse an output path that is a folder, lies in no folder, or is one of the inputs."""
    file = Path(path)
    if file.is_dir():
        raise InputError(about("file.is_folder", file))
    if not file.parent.is_dir():
        raise InputError(about("file.no_folder", file, folder=file.parent))
    if file.exists() and any(Path(given).exists() and file.samefile(given) for given in inputs):
        raise InputError(about("file.is_input", file))
    return file


@contextmanager
def written_whole(path: PathLike, inputs: Iterable[PathLike] = ()) -> Iterator[Path]:
    """Yield a draft path with the same extension, which replaces ``path`` once the block ends without an error."""
    file = check_output(path, inputs)
    draft = file.with_name(f".{uuid.uuid4().hex[:12]}{file.suffix.lower()}")
    try:
        yield draft
        draft.replace(file)
    except OSError as error:
        raise InputError(about("file.unwritable", file, reason=error.strerror or message_of(error))) from error
    finally:
        draft.unlink(missing_ok=True)
