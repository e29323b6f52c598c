"""The report: one page that stands alone, as HTML or printed to PDF. All that users wrote in it is escaped."""

from collections.abc import Iterable, Iterator, Mapping
from html import escape
from itertools import islice
from pathlib import Path
from typing import Any

from PySide6.QtGui import QImage

from contagraph.engine.base.wording import counted
from contagraph.engine.results.figures import Figure, HeatMap, Plot, Tab, Table
from contagraph.engine.results.result import Result
from contagraph.engine.results.tables import table_rows
from contagraph.engine.study.study import Study
from contagraph.ui.canvas.picture import network_image
from contagraph.ui.documents.pages import embedded, pdf_of, save_page
from contagraph.ui.kit import theme
from contagraph.ui.kit.grids import cell_text
from contagraph.ui.plots.figure import figure_image
from contagraph.ui.plots.headline import headline_of

WIDTH = 640
HEIGHT = 360
MOST_ROWS = 30
MOST_COLUMNS = 11
MOST_CHARACTERS = 300
# The heading of each tab's figures, in the order of the page. Other tabs follow under their own names.
SECTIONS = {
    Tab.FIT: "Fit",
    Tab.COMPARE: "Comparison",
    Tab.SWEEP: "Sweep",
    Tab.OUTBREAK: "Outbreaks",
    Tab.CURVES: "Curves",
    Tab.GROUPS: "Groups",
}
STYLE = """
body { font-family: sans-serif; font-size: 14px; color: #1d2733; background: #ffffff; }
h1 { font-size: 26px; } h2 { font-size: 19px; color: #1f6fc0; margin-top: 28px; } h3 { font-size: 14px; }
table { border-collapse: collapse; margin: 6px 0; }
td, th { border-bottom: 1px solid #d5dae1; padding: 3px 7px; font-size: 12px; }
.headline { font-size: 22px; font-weight: 600; margin-bottom: 0; }
.narrow { font-size: 9px; padding: 3px; }
.muted { color: #5d6977; font-size: 12px; } .warning { background: #fdf3d7; } .equation { margin-left: 24px; }
"""
ON_SCREEN = """
body { max-width: 760px; margin: 32px auto; padding: 0 16px; line-height: 1.45; overflow-wrap: break-word; }
img { max-width: 100%; height: auto; }
"""


def write_report(study: Study, result: Result, path: Path) -> None:
    save_page(
        path,
        pdf=lambda: pdf_of(_page(study, result, STYLE), _title(study)),
        html=lambda: _page(study, result, STYLE + ON_SCREEN),
    )


def _title(study: Study) -> str:
    return study.title or study.model.TITLE


def _page(study: Study, result: Result, style: str) -> str:
    with theme.for_paper():
        body = "\n".join([*_findings(study, result), *_figures(result), *_method(study, result)])
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(_title(study))}</title><style>{style}</style></head>\n<body>\n{body}\n</body></html>\n"
    )


def _tag(name: str, text: str, role: str = "") -> str:
    """Nothing, if there is no text."""
    opening = f'{name} class="{role}"' if role else name
    return f"<{opening}>{escape(text)}</{name}>" if text else ""


def _findings(study: Study, result: Result) -> Iterator[str]:
    yield _tag("h1", _title(study)) + _tag("p", study.description, "muted")
    yield _tag("h2", "Findings")
    if headline := headline_of(result):
        yield _tag("p", f"{headline.figure} {headline.meaning}", "headline")
        yield _tag("p", ". ".join(filter(None, (headline.source, headline.others))), "muted")
    yield from (_tag("p", sentence) for sentence in result.words)
    if notes := result.summary["notes"]:
        yield _tag("h2", "Warnings")
        yield from (_tag("p", note, "warning") for note in notes)
    if len(network := result.network) > 1:
        counts = f"{len(network):,} {study.model.NODE[1]}, with {counted(network.pairs, 'link')}"
        groups = f", in {len(network.group_names):,} groups" if network.group_names else ""
        picture = _image(network_image(network, WIDTH, HEIGHT, ratio=2.0), "The network")
        yield _tag("h2", "The network") + _tag("p", f"{counts}{groups}.") + picture


def _figures(result: Result) -> Iterator[str]:
    for tab in dict.fromkeys([*SECTIONS, *(figure.tab for figure in result.figures)]):
        heading = _tag("h2", SECTIONS.get(tab, tab.label))
        for figure in (figure for figure in result.figures if figure.tab == tab):
            yield _figure(figure, result, heading + _tag("h3", figure.title))
            heading = ""


def _figure(figure: Figure, result: Result, heading: str) -> str:
    caption = _tag("p", figure.caption, "muted")
    if isinstance(figure, Plot | HeatMap):
        height = HEIGHT if isinstance(figure, Plot) or len(figure.rows) < 13 else 520
        return heading + _image(figure_image(figure, result, WIDTH, height), figure.title) + caption
    assert isinstance(figure, Table)
    header, *rows = (list(row) for row in islice(table_rows(figure), MOST_ROWS + 1))
    cells = (
        [cell_text(value, name in figure.percent) for name, value in zip(header, row, strict=True)] for row in rows
    )
    count = len(next(iter(figure.columns.values()), ()))
    cut = count > MOST_ROWS or len(header) > MOST_COLUMNS
    rest = _tag(
        "p",
        f"Part of {count:,} rows and {len(header)} columns. The Excel workbook holds them all." if cut else "",
        "muted",
    )
    return heading + _table([name.replace("_", " ") for name in header], cells) + rest + caption


def _image(image: QImage, name: str) -> str:
    size = image.deviceIndependentSize()
    source = embedded(image)
    return f'<p><img alt="{escape(name)}" width="{size.width():.0f}" height="{size.height():.0f}" src="{source}"></p>'


def _table(header: list[str], rows: Iterable[list[str]]) -> str:
    def line(tag: str, cells: list[str]) -> str:
        opening = f'{tag} align="left"' + (' class="narrow"' if len(header) > 7 else "")
        return "<tr>" + "".join(f"<{opening}>{escape(cell)}</{tag}>" for cell in cells[:MOST_COLUMNS]) + "</tr>"

    return f"<table>{line('th', header)}{''.join(line('td', row) for row in rows)}</table>"


def _method(study: Study, result: Result) -> Iterator[str]:
    model = study.model
    yield _tag("h2", "The model") + _tag("p", f"{model.TITLE}. {model.HELP}")
    yield from (f'<p class="equation">{equation}</p>' for equation in model.equations())
    yield _table(
        ["Method", "What it does"], ([*model.METHODS[name]] for name in result.methods if name in model.METHODS)
    )
    yield _tag("h2", "Settings")
    yield _table(["Setting", "Key", "Value"], _settings(study))
    yield _tag("h2", "To repeat it")
    yield _tag(
        "p",
        f"This was computed by Contagraph {result.summary['version']}, with the seed {study.seed}. "
        "The saved study gives the same numbers in that version, on any number of cores.",
    )


def _settings(study: Study) -> Iterator[list[str]]:
    declared = study.model.parameters() | {key: pair[0] for key, pair in study.model.numbers().items()}
    for key, value in _opened(study.model.to_json()):
        words = declared[key].label if key in declared else key.replace("_", " ").capitalize()
        unit = declared[key].unit if key in declared and isinstance(value, int | float) else ""
        if key not in ("kind", "methods") and value not in ([], {}):
            yield [words, key, f"{_shown(value)} {unit}".strip()]
    for name, scenario in (study.scenarios or {}).items():
        yield [f"Scenario “{name}”", "scenarios", _shown(scenario.described(study.model))]
    for key, values in (study.sweep or {}).items():
        yield [f"Sweep of {key}", "sweep", _shown(values)]
    for key, value in (study.fit.to_json() if study.fit else {}).items():
        if key not in ("times", "values", "notes"):
            yield [f"Fit: {key}", "fit", _shown(value)]


def _opened(settings: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """A part that has parameters of its own, such as a disease, gets a row for each."""
    for key, value in settings.items():
        if isinstance(value, Mapping) and isinstance(own := value.get("parameters"), Mapping):
            yield key, {name: item for name, item in value.items() if name != "parameters"}
            yield from own.items()
        else:
            yield key, value


def _shown(value: Any) -> str:
    text = _in_words(value)
    return text if len(text) <= MOST_CHARACTERS else f"{text[:MOST_CHARACTERS]}… (in full in the study file)"


def _in_words(value: Any, nested: bool = False) -> str:
    if not isinstance(value, Mapping | list | tuple):
        return f"{value:.12g}" if isinstance(value, float) else cell_text(value)
    pairs = (
        ((f"{key}: ", item) for key, item in value.items()) if isinstance(value, Mapping) else (("", x) for x in value)
    )
    text = ", ".join(key + _in_words(item, True) for key, item in islice(pairs, MOST_CHARACTERS))
    return f"({text})" if nested else text
