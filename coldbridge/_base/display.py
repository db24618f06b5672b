"""How details and results show themselves in Jupyter, without the lower layers depending on the figures."""

import importlib


def as_html(subject: object) -> str:
    """The HTML of a detail or a result. The module that draws is loaded only when a notebook asks."""
    html: str = importlib.import_module("coldbridge.plugin.notebook").as_html(subject)
    return html
