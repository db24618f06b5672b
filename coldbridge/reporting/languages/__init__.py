"""The languages of reports and figures. Each is one TOML file in this folder."""

from coldbridge.reporting.languages.language import Language, language_of
from coldbridge.reporting.languages.text import NEW_LINE, Text

__all__ = ["NEW_LINE", "Language", "Text", "language_of"]
