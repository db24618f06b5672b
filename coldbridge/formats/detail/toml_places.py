"""Lines in a TOML text, for messages. The standard parser keeps none."""

import re
from collections import Counter
from collections.abc import Sequence

from coldbridge._base.files import about
from coldbridge._base.messages import FilePlace, Message
from coldbridge.formats.detail.schema import Key

_PART = r"""[ \t]*("[^"\n]*"|'[^'\n]*'|[\w-]+)[ \t]*"""
_HEADING = re.compile(rf"[ \t]*(\[\[?)((?:{_PART}\.)*{_PART})\]\]?[ \t]*(#.*)?")
_ASSIGNMENT = re.compile(rf"((?:{_PART}\.)*{_PART})=")


def _keys(dotted: str) -> tuple[Key, ...]:
    return tuple(part.strip("\"'").casefold() for part in re.findall(_PART, dotted))


def line_of(text: str, keys: Sequence[Key]) -> int | None:
    """The line of the heading or assignment that comes nearest to a path of keys."""
    wanted = tuple(key.casefold() if isinstance(key, str) else key for key in keys)
    table: tuple[Key, ...] = ()
    counts: Counter[tuple[Key, ...]] = Counter()
    best, depth = None, 0
    for number, line in enumerate(text.split("\n"), 1):
        if heading := _HEADING.fullmatch(line[:500]):
            path = table = _keys(heading[2])
            if heading[1] == "[[":
                path = table = (*table, counts[table])
                counts[table[:-1]] += 1
        elif assignment := _ASSIGNMENT.match(line[:500]):
            path = table + _keys(assignment[1])
        else:
            continue
        shared = min(len(path), len(wanted))
        if shared > depth and path[:shared] == wanted[:shared]:
            best, depth = number, shared
    return best


def explain_syntax(file: str, text: str, error: Exception) -> Message:
    """The line of a syntax error, its likely cause and the remedy."""
    if isinstance(error, RecursionError):
        return about("toml.too_deep", file)
    lines = text.rstrip().split("\n")
    reason, _, place = str(error).partition(" (at ")
    found = re.match(r"line (\d+), column (\d+)", place)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = lines[number - 1][:2000]
    code = re.sub(r'"[^"]*"|#.*', '""', line)
    if comma := re.search(r"=\s*([+-]?\d+,\d+)", code) or re.search(r"[\[, ]([+-]?\d+,0\d+)", code):
        remedy = Message("toml.decimal_comma", text=comma[1], with_point=comma[1].replace(",", "."))
    elif re.search("[“”„‘’]", code):
        remedy = Message("toml.typographic_quotes")
    elif re.search("[\xa0−–]", code):
        remedy = Message("toml.typographic_characters")
    elif "\\" in line:
        remedy = Message("toml.backslash")
    elif re.search(r"=\s*(True|False|TRUE|FALSE)\b", code):
        remedy = Message("toml.capital_boolean")
    elif re.match(r"[^=]*[^\x00-\x7f][^=]*=|\s*[\w-]+ +[\w -]*\w *=", code):
        remedy = Message("toml.unquoted_name")
    elif "overwrite" in reason or "twice" in reason:
        remedy = Message("toml.twice")
    else:
        remedy = Message("toml.check_marks")
    reason, line = reason[:100].lower(), line.strip()[:120]
    return Message(
        "toml.invalid", file=file, line=number, reason=reason, text=line, remedy=remedy, at=FilePlace(file, line=number)
    )
