"""Changes to a TOML text that keep its comments and its order."""

import re
from collections.abc import Sequence
from typing import Any

import tomlkit
from tomlkit.items import AoT, Array, InlineTable

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.plugin.editor.editing.outline import key_in, parsed

Keys = Sequence[str | int]
_ARRAYS_OF_TABLES = ("regions", "surfaces", "flanks")
_TABLES = ("materials", "environments", "constructions", "cad", "junction", "ground", "opening", "probes")


class Text:
    """A detail file under edit. Keys match in any letter case, as they do for the reader."""

    def __init__(self, text: str) -> None:
        if parsed(text) is None:
            raise InputError(Message("editor.mend_text_first"))
        self._root = tomlkit.parse(text if text.endswith("\n") or not text else text + "\n")
        self._before = text

    def __str__(self) -> str:
        text = self._root.as_string()
        if parsed(text) is None:
            raise InputError(Message("editor.cannot_edit"))
        # tomlkit puts a new key after the blank line that ends its table.
        known = set(re.findall(r"^(.+)\n\[", self._before, re.MULTILINE))
        return re.sub(
            r"^([^#\n].*)\n(?=\[\[?[a-z_]+\]\]?$)",
            lambda found: found[0] + "\n" * (found[1] not in known),
            text,
            flags=re.MULTILINE,
        )

    def get(self, *keys: str | int) -> Any:
        """The plain value at a path, or None."""
        node = self._node(keys)
        return node.unwrap() if hasattr(node, "unwrap") else node

    def set(self, keys: Keys, value: Any) -> None:
        """Give a key a value, or remove it with None. The tables on the way are made."""
        *above, last = keys
        parent = self._node(above)
        if value is None:
            if self._node(keys) is not None:
                del parent[key_in(parent, last)]
                if not len(parent) and len(above) == 1 and above[0] in (*_ARRAYS_OF_TABLES, "probes"):
                    self.set(above, None)
        elif parent is None:
            self.set(above, {last: value})
        elif not above and last in _TABLES and isinstance(value, dict):
            table = tomlkit.table()
            table.update({key: _item(each) for key, each in value.items()})
            parent[key_in(parent, last)] = table
        elif isinstance(parent, InlineTable) and self._node(keys) is None and "\n" not in parent.as_string():
            self.set(above, {**parent.unwrap(), last: value})  # tomlkit would add the key without its spaces.
        elif self.get(*keys) != value or isinstance(value, bool):
            parent[key_in(parent, last)] = _item(value)

    def append(self, keys: Keys, value: Any) -> None:
        """Add to a list, which is made if there is none."""
        if self._node(keys) is None:
            if len(keys) == 1 and keys[0] in _ARRAYS_OF_TABLES:
                self._root[keys[0]] = tomlkit.aot()
            else:
                self.set(keys, [])
        node = self._node(keys)
        if isinstance(node, AoT):
            table = tomlkit.table()
            table.update({key: _item(each) for key, each in value.items()})
            node.append(table)
            return
        node.append(_item(value))
        if (
            isinstance(node, Array)
            and len(keys) > 1
            and isinstance(value, dict | list)
            and "\n" not in node.as_string()
        ):
            node.multiline(True)

    def _node(self, keys: Keys) -> Any:
        node: Any = self._root
        for key in keys:
            try:
                node = node[key_in(node, key)]
            except (LookupError, TypeError):
                return None
        return node


def _item(value: Any) -> Any:
    """A value on one line, with whole numbers written as such."""
    if isinstance(value, dict):
        pairs = (f"{tomlkit.key(key).as_string()} = {_item(each).as_string()}" for key, each in value.items())
        table = tomlkit.value(f"{{ {', '.join(pairs)} }}" if value else "{}")
        assert isinstance(table, InlineTable)
        return table
    if isinstance(value, list | tuple):
        return tomlkit.value(f"[{', '.join(_item(each).as_string() for each in value)}]")
    if isinstance(value, float):
        return tomlkit.item(int(value) if value.is_integer() and abs(value) < 1e15 else float(value))
    return tomlkit.item(value)
