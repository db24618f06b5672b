"""How details, results and sweeps show themselves in Jupyter. The package's root says who draws them."""

from collections.abc import Callable
from typing import Any

as_html: Callable[[Any], str | None] = lambda _: None  # noqa: E731
