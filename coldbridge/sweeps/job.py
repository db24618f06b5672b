"""The work on one variant, and what comes of it."""

import json
import traceback
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from coldbridge._base.errors import ColdbridgeError, message_of
from coldbridge._base.messages import Joined, Message
from coldbridge.sweeps.keys import dotted, leaves
from coldbridge.sweeps.sources import Source, fingerprint
from coldbridge.sweeps.variants import Inputs

if TYPE_CHECKING:
    from coldbridge.analysis.result import Result

Cells = dict[str, Any]


def pack(cells: Cells) -> bytes:
    """Cells in little room."""
    return zlib.compress(json.dumps(cells, separators=(",", ":")).encode())


def unpack(packed: bytes) -> Cells:
    """The reverse of `pack`."""
    cells: Cells = json.loads(zlib.decompress(packed))
    return cells


def cells_of(result: "Result") -> Cells:
    """The status of a result, and all that its JSON holds, by dotted path. Nulls are left out."""
    failed = [Joined([name, check.message], ": ") for name, check in result.checks.items() if not check.passed]
    data = result.to_dict() | {"notes": " ".join(result.notes) or None}
    values = {dotted(steps): value for steps, value in leaves(data) if value is not None}
    return {"status": "ok" if result.passed else "check failed", "reason": Joined(failed), **values}


@dataclass(frozen=True)
class Job:
    """What is the same for all variants of a sweep."""

    source: Source
    tolerance: float | None
    version: str

    def attempt(self, inputs: Inputs, solved: str | None) -> tuple[str | None, bytes | None]:
        """The fingerprint of a variant's detail, and its packed cells.

        A variant that fails has no fingerprint. One whose fingerprint is ``solved`` already has no cells.
        """
        from coldbridge.analysis.solve import solve

        try:
            detail = self.source.detail(inputs)
            if (found := fingerprint(detail)) == solved:
                return found, None
            return found, pack(cells_of(solve(detail, tolerance=self.tolerance)))
        except ColdbridgeError as error:
            reason = str(message_of(error))
        except (Exception, SystemExit) as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            fault, file = f"{type(error).__name__}: {error}", Path(frame.filename).name
            reason = Message("sweep.exception", error=fault, file=file, line=frame.lineno)
        return None, pack({"status": "failed", "reason": reason})
