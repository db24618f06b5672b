"""χ of a facade bracket, from a STEP model. from_step.toml says what its solids are."""

from pathlib import Path

import coldbridge as cb

detail = cb.read(Path(__file__).with_name("from_step.toml"))
result = cb.solve(detail)

print(*map(repr, detail.notes), sep="\n")  # repr escapes what a Windows code page lacks
print(f"chi = {result.chi.external} W/K")
