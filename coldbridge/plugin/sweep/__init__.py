"""Many variants of one detail, on this computer or on a cluster, and the inverse question."""

from coldbridge.plugin.sweep.inverse import Found, find
from coldbridge.plugin.sweep.run import sweep
from coldbridge.plugin.sweep.table import Table

__all__ = ["Found", "Table", "find", "sweep"]
