"""The languages of reports and figures. Each is one TOML file in this folder."""

from coldbridge.plugin.languages.language import Language, language_of
from coldbridge.plugin.languages.text import Span, Text

__all__ = ["Language", "Span", "Text", "language_of"]
