"""Draw docs/images/readme.png from examples/balcony.toml: ``python docs/make_readme_image.py``."""

import io
from pathlib import Path

import numpy as np
from PIL import Image

import coldbridge as cb
from coldbridge.reporting.figures import fields, style
from coldbridge.reporting.languages import language_of

DOCS = Path(__file__).parent

result = cb.solve(cb.read(DOCS.parent / "examples" / "balcony.toml"))
scene = fields.scene_for(result, language_of("en"))
with style.styled():
    figure = fields.temperatures(result, scene, scene.slices, box=np.array([[-1.0, -0.35], [0.8, 0.55]]))
    axes = figure.axes[0]
    values = f"$ψ_e$ = {result.psi.external:.4f} W/(m·K)\n$f_{{Rsi}}$ = {result.f_rsi:.3f}"
    axes.text(-1.0, 0.55, result.detail.name.replace(" through", "\nthrough"), weight="bold", va="top")
    axes.text(0.25, -0.35, values, fontsize=9, linespacing=1.5, va="bottom", parse_math=True)
    drawn = io.BytesIO()
    figure.savefig(drawn, format="png", dpi=220)
(DOCS / "images").mkdir(exist_ok=True)
Image.open(drawn).convert("RGB").quantize(192, dither=Image.Dither.NONE).save(
    DOCS / "images" / "readme.png", optimize=True
)
