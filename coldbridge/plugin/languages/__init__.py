"""The languages of reports and figures. Each is one TOML file in this folder."""

from coldbridge.plugin.languages.language import Language, language_of
from coldbridge.plugin.languages.text import NEW_LINE, Text

__all__ = ["NEW_LINE", "Language", "Text", "language_of"]
