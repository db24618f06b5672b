"""The words of the page, and messages in its language."""

import tomllib
from functools import cache
from pathlib import Path

from coldbridge.reporting.languages import language_of

_FOLDER = Path(__file__).with_name("words")
LANGUAGES = sorted(file.stem for file in _FOLDER.glob("*.toml"))


@cache
def words_of(language: str) -> dict[str, str]:
    """The page's texts, by keys such as ``"tool.fill"``."""
    tables = tomllib.loads((_FOLDER / f"{language}.toml").read_text("utf-8"))
    return {f"{table}.{key}": text for table, texts in tables.items() for key, text in texts.items()}


def said(message: str, language: str) -> str:
    """A message in a language."""
    return str(language_of(language).message(message))
