"""Detail files, solved for a command: one here, or several side by side."""

import contextlib
import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from coldbridge._base.errors import ColdbridgeError, InputError, message_of
from coldbridge._base.files import PathLike
from coldbridge._base.messages import FilePlace, Message
from coldbridge.formats.detail.envelopes.solved import SolvedDetail, solved_detail

if TYPE_CHECKING:
    from coldbridge.reporting.report.blocks import Document


@dataclass(frozen=True)
class Finished:
    """What comes back from a worker: the values, the JSON and, if it was asked for, the report."""

    solved: SolvedDetail
    data: dict[str, Any]
    report: "Document | None"


@contextlib.contextmanager
def in_file(file: PathLike) -> Iterator[None]:
    """Put the name of a file in front of the block's input errors."""
    try:
        yield
    except InputError as error:
        at = error.at or FilePlace(str(file))
        raise InputError(Message("file.in_file", at=at, file=str(file), cause=message_of(error))) from error


def _finish(
    file: Path, *, tolerance: float | None, allow_scripts: bool, language: str | None, verify: bool
) -> Finished:
    import coldbridge as cb

    detail = cb.read(file, allow_scripts=allow_scripts)
    with in_file(file):
        result = cb.solve(detail, tolerance=tolerance, verify=verify)
    report = None
    if language is not None:
        from coldbridge.reporting.languages import language_of
        from coldbridge.reporting.report import junction

        report = junction.document(result, language_of(language))
    return Finished(solved_detail(result), result.to_dict(), report)


def solve_files(
    files: Sequence[Path],
    *,
    tolerance: float | None,
    allow_scripts: bool,
    language: str | None,
    workers: int | None,
    keep_going: bool,
    verify: bool = False,
) -> dict[Path, Finished | ColdbridgeError]:
    """What became of each file, in their order. Unless ``keep_going``, the first error ends the work.

    With a ``language``, the workers draw the report of each too, which takes longer than solving it.
    """
    from coldbridge.sweeps.batch import each
    from coldbridge.sweeps.progress import shown

    finish = functools.partial(
        _finish, tolerance=tolerance, allow_scripts=allow_scripts, language=language, verify=verify
    )
    outcomes: dict[Path, Finished | ColdbridgeError] = {}
    with shown(True, "Details") as show, contextlib.closing(each(finish, files, workers)) as finished:
        show(0, len(files))
        for file, outcome in finished:
            outcomes[file] = outcome
            show(len(outcomes), len(files))
            if isinstance(outcome, ColdbridgeError) and not isinstance(outcome, InputError):
                outcomes[file] = ColdbridgeError(Message("file.in_file", file=str(file), cause=message_of(outcome)))
            if isinstance(outcome, ColdbridgeError) and not keep_going:
                break
    return {file: outcomes[file] for file in files if file in outcomes}
