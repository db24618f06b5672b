"""The report of a solved detail or of U-value calculations, as HTML or PDF."""

import importlib.util
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from coldbridge._base.errors import InputError
from coldbridge._base.extras import install_command
from coldbridge._base.files import PathLike, about, check_output, written_whole
from coldbridge._base.messages import Message
from coldbridge.reporting.languages import language_of

if TYPE_CHECKING:
    from coldbridge.analysis.result import Result
    from coldbridge.reporting.report.blocks import Document
    from coldbridge.reporting.report.calculations import Calculated

__all__ = ["check_report_path", "report", "write"]


def check_report_path(path: PathLike, inputs: Iterable[PathLike] = (), language: PathLike = "en") -> Path:
    """Refuse a report that could not be written, before the work that it is to report."""
    if not isinstance(path, str | Path) and not hasattr(path, "__fspath__"):
        raise InputError(Message("report.no_path", kind=type(path).__name__))
    file = check_output(path, inputs)
    if file.suffix.lower() not in (".html", ".htm", ".pdf"):
        raise InputError(about("report.unknown_format", file, stem=file.stem))
    if file.suffix.lower() == ".pdf" and importlib.util.find_spec("typst") is None:
        raise InputError(Message("report.no_typst", stem=file.stem, command=install_command("pdf")))
    language_of(language)
    return file


def report(subject: "Result | Calculated", path: PathLike, *, language: PathLike = "en") -> None:
    """Write the report of a result, or of closed-form calculations, as one self-contained file.

    Args:
        subject: What ``solve`` returned; or a construction, tapered roof, floor or envelope.
        path: Ends in ``.html`` or ``.pdf``. A PDF needs the extra ``pdf``.
        language: ``"en"``, ``"pl"``, or a language file of your own.

    Raises:
        InputError: If the file cannot be written, or the subject has no report.
    """
    from coldbridge.analysis.result import Result
    from coldbridge.reporting.report import calculations, junction

    subject = subject if isinstance(subject, Result) else calculations.as_values(subject)
    sources = subject.detail.sources if isinstance(subject, Result) else subject.sources
    file, words = check_report_path(path, sources, language), language_of(language)
    document = (
        junction.document(subject, words) if isinstance(subject, Result) else calculations.document(subject, words)
    )
    write(document, file, sources)


def write(document: "Document", path: PathLike, sources: Iterable[PathLike]) -> None:
    """Set a document as the extension of a checked path asks, and write it over none of its sources."""
    from coldbridge.reporting.report import setting

    file = Path(path)
    content = setting.as_pdf(document) if file.suffix.lower() == ".pdf" else setting.as_page(document).encode()
    with written_whole(file, sources) as draft:
        draft.write_bytes(content)
