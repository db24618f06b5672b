"""Many variants of one detail, on this computer or on a cluster, and the inverse question."""

from coldbridge.sweeps.inverse import Found, find
from coldbridge.sweeps.run import sweep
from coldbridge.sweeps.table import Table

__all__ = ["Found", "Table", "find", "sweep"]
