"""Reading input files, and writing output files whole or not at all."""

import os
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from coldbridge._base import limits
from coldbridge._base.errors import InputError

PathLike = str | os.PathLike[str]


def read_bytes(path: PathLike, limit: str) -> bytes:
    """The content of an input file, whose size the named limit caps."""
    file = Path(path)
    try:
        if not file.is_file():
            found = "is not a file" if file.exists() else "does not exist"
            raise InputError(f"{file} {found}. Check the name and the folder.")
        limits.enforce(limit, file.stat().st_size, f"The size of {file} in bytes")
        return file.read_bytes()
    except OSError as error:
        raise InputError(f"{file} cannot be read: {error.strerror}.") from error


def check_output(path: PathLike, inputs: Iterable[PathLike] = ()) -> Path:
    """Refuse an output path that is a folder, lies in no folder, or is one of the inputs."""
    file = Path(path)
    if file.is_dir():
        raise InputError(f"{file} is a folder. Name a file to write.")
    if not file.parent.is_dir():
        raise InputError(f"{file} cannot be written: the folder {file.parent} does not exist. Create it first.")
    if file.exists() and any(Path(given).exists() and file.samefile(given) for given in inputs):
        raise InputError(f"{file} is an input, and would be overwritten. Choose another name for the output.")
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
        raise InputError(
            f"{file} cannot be written: {error.strerror or error}. Close it in other programs, or choose another place."
        ) from error
    finally:
        draft.unlink(missing_ok=True)
