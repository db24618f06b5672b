"""Users' text made safe to show."""

import re
import sys

_SPELLINGS = {
    "ψ": "psi", "χ": "chi", "λ": "lambda", "θ": "theta", "μ": "mu", "µ": "u", "ρ": "rho", "Δ": "delta ", "Σ": "sum ",
    "²": "2", "³": "3", "·": " ", "×": "x", "°": "deg ", "−": "-", "–": "-", "′": "'", "≤": "<=", "≥": ">=", "…": "...",
}  # fmt: skip
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}


def plain(text: str) -> str:
    """One line without the characters that steer a terminal or turn the direction of writing."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]", " ", text)


def narrow(text: str) -> str:
    """With the full-width letters, digits and signs of East Asian keyboards as those of ASCII."""
    return text.translate(_FULL_WIDTH)


def printable(text: str, *, spelt: bool = True) -> str:
    """A text that ``print`` can write. Redirected output on Windows is in a code page, which has no ψ.

    What the output lacks is ``spelt`` out where there is a usual spelling, and else becomes an escape.
    """
    encoding = getattr(sys.stdout, "encoding", None)
    if text.isascii() or not isinstance(encoding, str):
        return text
    for sign in _SPELLINGS.keys() & set(text) if spelt else ():
        if not sign.encode(encoding, "ignore").decode(encoding):
            text = text.replace(sign, _SPELLINGS[sign])
    return text.encode(encoding, "backslashreplace").decode(encoding)
