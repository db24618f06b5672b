"""How a detail, a result and a sweep show themselves in Jupyter."""

from coldbridge._base.errors import ColdbridgeError, message_of
from coldbridge.analysis.result import Result
from coldbridge.geometry.build import build_geometry
from coldbridge.geometry.detail.detail import Detail
from coldbridge.plugin.notebook.sweep import sweep_blocks
from coldbridge.reporting.figures import fields
from coldbridge.reporting.figures.drawing import drawing_of, scene_of
from coldbridge.reporting.figures.measured import measuring_line
from coldbridge.reporting.languages import Language, Text, language_of
from coldbridge.reporting.report import verdict
from coldbridge.reporting.report.blocks import Banner, Blocks, Heading, picture
from coldbridge.reporting.report.junction import title_of
from coldbridge.reporting.report.setting import as_fragment
from coldbridge.sweeps.table import Table


def as_html(subject: Detail | Result | Table) -> str:
    """A detail's drawing, a result's values, figures and checks, or a sweep. It needs no script and no display."""
    words = language_of("en")
    if isinstance(subject, Table):
        return as_fragment(list(sweep_blocks(subject)))
    detail = subject.detail if isinstance(subject, Result) else subject
    blocks = _result(subject, words) if isinstance(subject, Result) else _detail(subject, words)
    return as_fragment([Heading(title_of(detail, words)), *blocks])


def _detail(detail: Detail, words: Language) -> Blocks:
    # A detail that is half drawn is still worth seeing: without its ground and extensions, if those are what fails.
    for index, attempt in enumerate((detail, detail.replace(ground=None, extend=False))):
        try:
            model = build_geometry(attempt).model
        except ColdbridgeError as error:
            if not index:
                yield Banner("failed", words("model.unfinished"), Text.of(str(message_of(error))))
        else:
            yield picture(drawing_of(scene_of(model, words), legend=True, height=320), words("model.cuts"))
            return


def _result(result: Result, words: Language) -> Blocks:
    scene = fields.scene_for(result, words)
    yield from verdict.headline(result, words)
    caption = words("fields.isotherms" if result.dimension == 2 else "fields.sections")
    yield picture(fields.temperatures(result, scene, scene.slices, height=280), caption)
    if any(term.line for term in result.flanks):
        yield picture(measuring_line(result, scene, height=280), words("line.figure"))
    yield from verdict.checks(result, words)
