"""ψ of a floor edge, from an architect's DXF drawing. from_dxf.toml says what its layers are."""

from pathlib import Path

import coldbridge as cb

detail = cb.read(Path(__file__).with_name("from_dxf.toml"))
result = cb.solve(detail)

print(*map(repr, detail.notes), sep="\n")  # repr escapes what a Windows code page lacks
print(f"psi = {result.psi.internal} W/(m K), by internal dimensions")
