"""What the page is to show, in named parts. A page asks for those that have changed since it last looked."""

import asyncio
from typing import Any


class Board:
    """The latest value of each part."""

    def __init__(self) -> None:
        self.serial = 0
        self._parts: dict[str, tuple[int, Any]] = {}
        self._changed = asyncio.Event()

    def __getitem__(self, name: str) -> Any:
        return self._parts.get(name, (0, None))[1]

    def put(self, name: str, value: Any) -> None:
        """Replace a part, unless it is the same."""
        if value != self[name]:
            self.serial += 1
            self._parts[name] = (self.serial, value)
            self.wake()

    def wake(self) -> None:
        """End all waiting."""
        self._changed.set()
        self._changed = asyncio.Event()

    async def change(self) -> None:
        """Wait for the next change."""
        await self._changed.wait()

    def since(self, serial: int) -> dict[str, Any]:
        """The parts that are newer than a serial number, with the present one."""
        return {"serial": self.serial, "parts": {name: v for name, (own, v) in self._parts.items() if own > serial}}
