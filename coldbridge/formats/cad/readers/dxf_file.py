"""Opening a DXF file, in whatever encoding and state it comes."""

import codecs
import io
import logging
import re
from itertools import pairwise
from pathlib import Path
from typing import Any

from coldbridge._base.errors import InputError
from coldbridge._base.files import about, read_bytes
from coldbridge._base.messages import FilePlace, Joined, Message
from coldbridge.formats.text import decode

_BINARY = b"AutoCAD Binary DXF\r\n\x1a\0"
_LARGE = 1_000_000
# Without a handler, Python prints a library's warnings.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


def open_dxf(path: Path, notes: list[Message]) -> Any:
    """The ezdxf document."""
    import ezdxf
    from ezdxf.document import Drawing
    from ezdxf.lldxf.tagger import binary_tags_loader

    data = read_bytes(path, "cad_bytes")
    if re.match(rb"AC\d[\d.]{3}", data):
        raise InputError(about("dxf.is_dwg", path.name))
    if data.startswith(_BINARY):
        if b"EOF\0" not in data[-64:]:
            raise InputError(about("dxf.truncated_binary", path.name))
        try:
            return Drawing.load(binary_tags_loader(data))
        except Exception as error:
            raise InputError(about("dxf.damaged_binary", path.name, reason=str(error))) from error
    text = _whole(_text(data, path.name, notes), path.name)
    try:
        return ezdxf.read(io.StringIO(_without_unused_blocks(text)))  # type: ignore[attr-defined]
    except Exception:  # A damaged file can raise anything in the parser.
        return _recovered(_checked(text, path.name, notes), path.name, notes)


def _text(data: bytes, name: str, notes: list[Message]) -> str:
    """The text of a file. What is valid UTF-8 is that, whatever its header says: editors save it so."""
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        page = re.search(rb"\$DWGCODEPAGE\s+3\s+(?:ANSI_|DOS)(\d+)", data[:20_000], re.IGNORECASE)
        if page and not data.startswith(codecs.BOM_UTF8):
            try:
                return re.sub(r"\r*\n|\r", "\n", data.decode(f"cp{int(page[1])}"))
            except (LookupError, UnicodeDecodeError):
                pass
    text, note = decode(data.rstrip(b"\0") if b"\0" not in data[:200] else data, name)
    notes += [about("dxf.not_utf8", name, page=note.fields["page"])] if isinstance(note, Message) else []
    return text


def _whole(text: str, name: str) -> str:
    """The text from its first group code to its end mark."""
    text = text.lstrip()
    if not re.match(r"(999[ \t]*\n.*\n\s*)*0[ \t]*\n\s*SECTION", text[:100_000], re.IGNORECASE):
        raise InputError(about("dxf.no_section" if text else "dxf.empty", name))
    end = max(text.rfind("EOF"), text.rfind("eof"))
    if end < 0 or not re.search(r"\n[ \t]*0[ \t]*\n\s*$", text[max(end - 80, 0) : end]):
        lines = text.count("\n") + 1
        raise InputError(Message("dxf.truncated", at=FilePlace(name, line=lines), file=name, line=lines))
    text = text[:end] + "EOF\n"
    return re.sub(r"(?m)[ \t]+$", "", text) if re.search(r"SECTION[ \t]", text[:1000]) else text


def _without_unused_blocks(text: str) -> str:
    """The text of a large file with the blocks emptied that no layout shows. Makers ship whole libraries."""
    if len(text) < _LARGE:
        return text
    lines = text.split("\n")
    codes, values = [code.strip() for code in lines[::2]], lines[1::2]
    starts = [index for index, code in enumerate(codes[: len(values)]) if code == "0"]
    bodies: dict[str, tuple[int, int]] = {}
    uses: dict[str | None, set[str]] = {None: set()}
    block, first = None, 0
    for start, end in pairwise(starts):
        kind = values[start].strip()
        if kind in ("BLOCK", "INSERT"):
            name = next((values[k].strip().casefold() for k in range(start, end) if codes[k] == "2"), "")
            if kind == "BLOCK":
                block, first = name, end
            else:
                uses.setdefault(block, set()).add(name)
        elif kind == "ENDBLK" and block is not None:
            bodies[block], block = (first, start), None
    waiting, used = [*uses[None], *(name for name in bodies if name.endswith("_space", 0, 12))], set()
    while waiting:
        if (name := waiting.pop()) not in used:
            used.add(name)
            waiting += uses.get(name, ())
    for start, end in sorted((body for name, body in bodies.items() if name not in used), reverse=True):
        del lines[2 * start : 2 * end]
    return "\n".join(lines)


def _checked(text: str, name: str, notes: list[Message]) -> str:
    """The text with decimal commas mended. A number that cannot be read is refused, and not skipped."""
    from ezdxf.lldxf.types import tag_type

    lines, commas = text.split("\n"), 0
    for index in range(0, len(lines) - 1, 2):
        if not re.fullmatch(r"\s*-?\d{1,4}\s*", lines[index], re.ASCII):
            raise _damaged("dxf.bad_group_code", name, index + 1, lines[index])
        value = lines[index + 1].strip()
        if tag_type(int(lines[index])) is not str:
            commas += "," in value
            value = value.replace(",", ".")
            try:
                float(value)
            except ValueError:
                raise _damaged("dxf.bad_number", name, index + 2, value) from None
        lines[index + 1] = value
    if commas:
        notes.append(about("dxf.decimal_commas", name, count=commas))
    return "\n".join(lines)


def _damaged(code: str, name: str, line: int, text: str) -> InputError:
    return InputError(Message(code, at=FilePlace(name, line=line), file=name, line=line, text=text[:40]))


def _recovered(text: str, name: str, notes: list[Message]) -> Any:
    import ezdxf
    from ezdxf import recover

    try:
        return ezdxf.read(io.StringIO(text))  # type: ignore[attr-defined]
    except Exception as error:
        fault = str(error) or type(error).__name__
    try:
        escaped = re.sub(r"[^\0-\x7f]", lambda letter: f"\\U+{min(ord(letter[0]), 0xFFFD):04X}", text)
        document, audit = recover.read(io.BytesIO(escaped.encode("ascii")))
    except Exception as error:
        raise InputError(about("dxf.damaged", name, reason=fault)) from error
    lost = [
        entry.message for entry in (*audit.errors, *audit.fixes) if re.search("deleted|removed", entry.message, re.I)
    ]
    also = Message("dxf.repair_dropped", count=len(lost), first=lost[0]) if lost else ""
    notes.append(Joined([about("dxf.repaired", name, reason=fault), also]))
    return document
