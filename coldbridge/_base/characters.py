"""Users' text made safe to show."""

import re


def plain(text: str) -> str:
    """One line without the characters that steer a terminal or turn the direction of writing."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]", " ", text)
