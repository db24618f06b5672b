"""U_f, ψ_g and U_w written out, so that a calculator can check them."""

from coldbridge.analysis.records import FrameValue
from coldbridge.analysis.result import Result
from coldbridge.constructions.glazing import Window, installation_loss
from coldbridge.reporting.languages import Language
from coldbridge.reporting.report.blocks import Blocks, Heading, Paragraph
from coldbridge.reporting.report.values import with_bounds
from coldbridge.standards.iso10077 import window_parts


def frame_working(frame: FrameValue, result: Result, words: Language) -> Blocks:
    """Each value that the frame has, with its formula."""
    yield Heading(words("frame.heading"), "subtraction")
    width, panel = words.trimmed(frame.width, 6), words.trimmed(frame.panel_width, 6)
    own = {"coupling": words.fixed(frame.panel_L or result.L, 6), "value": with_bounds(frame.U_f, words)}
    if not frame.panel_width:
        yield Paragraph(words("frame.whole", width=width, **own), "formula")
        return
    yield Paragraph(words("frame.rule"), "lead")
    yield Paragraph(words("frame.formula", u=words.fixed(frame.panel_U, 6), width=width, panel=panel, **own), "formula")
    if frame.psi_g is not None:
        yield Heading(words("frame.psi_heading"))
        yield Paragraph(words("frame.psi_rule"), "lead")
        values = {key: words.fixed(x, 6) for key, x in (("coupling", result.L), ("frame", frame.U_f), ("u", frame.U_g))}
        values |= {"width": width, "panel": panel, "edges": str(frame.edges)}
        yield Paragraph(words("frame.psi_formula", value=with_bounds(frame.psi_g, words), **values), "formula")
    if window := result.detail.window:
        yield from _window(frame, window, words)


def _window(frame: FrameValue, window: Window, words: Language) -> Blocks:
    if frame.U_w is None:
        return
    yield Heading(words("frame.window_heading"))
    size = {"width": words.trimmed(window.width, 4), "height": words.trimmed(window.height, 4)}
    yield Paragraph(words("frame.window_rule", **size), "lead")
    glass, rim, edge = window_parts(window.width, window.height, frame.width)
    numbers = {"glass": glass, "rim": rim, "edge": edge, "area": glass + rim, "frame": frame.U_f}
    values = {key: words.fixed(number, 5) for key, number in numbers.items()}
    values["u"] = words.fixed(frame.U_g if window.U_g is None else window.U_g, 5)
    values["psi"] = words.fixed(frame.psi_g if window.psi_g is None else window.psi_g, 5)
    yield Paragraph(words("frame.window_formula", value=with_bounds(frame.U_w, words), **values), "formula")
    if frame.U_w_installed is not None:
        parts = {"window": words.fixed(frame.U_w, 5), "loss": words.fixed(installation_loss(window), 5)}
        total = with_bounds(frame.U_w_installed, words)
        yield Paragraph(words("frame.installed", area=values["area"], value=total, **parts), "formula")
