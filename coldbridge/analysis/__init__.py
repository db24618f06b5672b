"""From a detail to a result: refinement, then L, ψ, χ, f_Rsi and the checks."""
