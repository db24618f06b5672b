"""Reading a sheet takes seconds, and a click on it must not. So in the worker, readers remember their drawings."""

from dataclasses import replace
from pathlib import Path

from coldbridge.formats.cad.content import Content, Drawing, Request
from coldbridge.formats.cad.importing import READERS, Reader
from coldbridge.formats.cad.readers.kernel import run_apart
from coldbridge.formats.cad.selection import IGNORE

_KEPT = 6
_WHOLE = (".dxf", ".dwg", ".pdf")
"""The readers of these take no notice of the window."""


def remember_drawings() -> None:
    """Let each reader of this process return what it read before, if the file and what it is asked are the same."""
    known: dict[str, Drawing] = {}

    def remembering(reader: Reader) -> Reader:
        def read(path: Path, request: Request) -> Content:
            status = path.stat()
            asked = replace(request, fills={}, named=(), picks=(), lines=(), voids=False, regions=(), surfaces=())
            asked = replace(asked, window=None) if path.suffix.lower() in _WHOLE else asked
            ignored = [(pattern, fill == IGNORE) for pattern, fill in request.fills.items()]
            key = repr((path, status.st_mtime_ns, status.st_size, asked, ignored))
            content: Content | None = known.pop(key, None)
            if content is None and reader.apart:
                content = run_apart(path.name, reader.function, path.absolute(), request)
            content = content or reader.function(path, request)
            if isinstance(content, Drawing):
                known[key] = content
                for old in list(known)[:-_KEPT]:
                    del known[old]
            return content

        return reader._replace(function=read, apart=False)

    READERS.update({suffix: remembering(reader) for suffix, reader in READERS.items()})
