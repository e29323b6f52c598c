"""Colours, line styles and sizes, in light and dark. The hues follow Okabe and Ito, for colour-blind eyes."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cache
from pathlib import Path
from string import Template

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QIcon, QPalette, QPen
from PySide6.QtWidgets import QApplication

from contagraph import resources
from contagraph.engine.base.arrays import Floats

RESOURCES = Path(resources.__file__).parent
TEXT_PIXELS = 13
PROJECTED = 1.5  # the scale of a presentation

ILL = "#e0521b"
RECOVERED = "#12a37f"
DEAD = "#857f8c"
# The customary letters. Ask `stage_colours.StageColours`, which goes by roles first, wherever a result is at hand.
CUSTOMARY = {"S": "#3f93d2", "E": "#e6a100", "I": ILL, "R": RECOVERED, "D": DEAD, "V": "#c673a8"}
PALETTE = (
    "#4c8fd6", "#e69f00", "#12a37f", "#c673a8", "#8a6fd1", "#d9653b",
    "#45b8cf", "#99a822", "#a87b57", "#e0709a", "#6b7f99", "#c9b22a",
)  # fmt: skip
RAMP = ("#fbe9a6", "#f7b153", "#e66a45", "#b23a6b", "#662a87")
_DASH = (4.0, 2.2)
_DOT = (1.0, 1.8)
_DASH_DOT = (5.0, 2.0, 1.0, 2.0)
_LONG = (9.0, 3.0)
# By a method's name or a line's style: the lengths of dashes and gaps, in widths of the line.
DASHES = {
    **dict.fromkeys(("", "microscopic", "ode", "full", "marked", "faint", "bars"), ()),
    **dict.fromkeys(("condensed", "forecast", "reduced", "dashed"), _DASH),
    **dict.fromkeys(("stochastic", "agents", "dotted"), _DOT),
    **dict.fromkeys(("panmictic", "delay"), _DASH_DOT),
    "exact": _LONG,
    "message_passing": (2.0, 3.5),
}
_OTHER_DASHES = (_DASH_DOT, _LONG, (2.0, 3.5), (5.0, 2.0, 1.0, 2.0, 1.0, 2.0), (1.0, 4.0))


class ThemeChoice(StrEnum):
    SYSTEM = "system"
    LIGHT = "light"
    DARK = "dark"


@dataclass(frozen=True)
class Theme:
    """The colours and the scale. Widgets get them through resources/style.qss; what paints itself asks `current()`."""

    dark: bool
    window: str
    paper: str
    ink: str
    muted: str
    rule: str
    accent: str
    tint: str  # behind what is selected
    warning: str  # behind a note
    error: str
    scale: float = 1.0  # above 1 for a projector


LIGHT = Theme(False, "#f3f5f8", "#ffffff", "#1d2733", "#5d6977", "#d5dae1", "#1f6fc0", "#dcebfa", "#fdf3d7", "#b8330f")
DARK = Theme(True, "#20252d", "#171b21", "#e4e8ee", "#9aa5b3", "#3a424e", "#5aa9f0", "#27405c", "#423a1f", "#ff9470")
_current = LIGHT


def current() -> Theme:
    return _current


def use(theme: Theme) -> None:
    """Set the colours for what is drawn next, as for a report, without restyling the widgets."""
    global _current
    _current = theme


@contextmanager
def for_paper() -> Iterator[None]:
    """Draw in the light colours for a while, whichever the window has."""
    before = current()
    use(LIGHT)
    try:
        yield
    finally:
        use(before)


def apply(choice: ThemeChoice, scale: float = 1.0) -> None:
    """Style the whole program. Widgets that exist keep the icons and colours that they took when they were made."""
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    system_is_dark = app.styleHints().colorScheme() == Qt.ColorScheme.Dark
    dark = choice is ThemeChoice.DARK or (choice is ThemeChoice.SYSTEM and system_is_dark)
    theme = replace(DARK if dark else LIGHT, scale=scale)
    if app.styleSheet() and theme == app.property("theme"):  # restyling every widget is slow
        use(theme)
        return
    use(theme)
    app.setProperty("theme", theme)
    app.setStyleSheet("")
    app.setStyle("Fusion")
    app.setPalette(_palette(theme))
    app.setFont(font())
    sizes = {f"px{size}": f"{round(size * scale)}px" for size in (12, 15, 22, 26)}
    sheet = Template((RESOURCES / "style.qss").read_text("utf-8"))
    app.setStyleSheet(sheet.substitute(vars(theme), icons=(RESOURCES / "icons").as_posix(), **sizes))


def _palette(theme: Theme) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.window), QColor(theme.window))
    colours = {
        theme.paper: (role.Base, role.ToolTipBase),
        theme.window: (role.AlternateBase, role.Button),
        theme.ink: (role.Text, role.WindowText, role.ButtonText, role.ToolTipText),
        theme.muted: (role.PlaceholderText,),
        theme.accent: (role.Highlight, role.Link, role.Accent),
    }
    for colour, roles in colours.items():
        for each in roles:
            palette.setColor(each, QColor(colour))
    palette.setColor(role.HighlightedText, QColor(theme.paper))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded(theme.muted, 0.6))
    return palette


def font(pixels: float = TEXT_PIXELS, bold: bool = False) -> QFont:
    chosen = QApplication.font()
    chosen.setPixelSize(round(pixels * _current.scale))
    chosen.setBold(bold)
    return chosen


def colour(key: str | int) -> QColor:
    """A colour by its code, by a compartment's customary letter, or by its number in the palette.

    Any other name gets one by its checksum, which is the same in every launch. That is never one of the palette's first
    three, which look like S, E and R.
    """
    if isinstance(key, str):
        spare = PALETTE[3 + zlib.crc32(key.encode()) % (len(PALETTE) - 3)]
        return QColor(key if key.startswith("#") else CUSTOMARY.get(key, spare))
    return QColor(PALETTE[key % len(PALETTE)])


def home_colour() -> QColor:
    """The grey of those who are at home."""
    return mixed(QColor(_current.muted), QColor(_current.paper), 0.55)


def faded(base: QColor | str, opacity: float) -> QColor:
    result = QColor(base)
    result.setAlphaF(min(1.0, max(0.0, opacity)))
    return result


def pen(base: QColor | str, width: float = 1.0, style: str = "") -> QPen:
    """A pen that is dashed as its method is everywhere."""
    result = QPen(QColor(base), width * _current.scale)
    result.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    if dashes := DASHES.get(style, _OTHER_DASHES[zlib.crc32(style.encode()) % len(_OTHER_DASHES)]):
        result.setDashPattern(list(dashes))
        result.setCapStyle(Qt.PenCapStyle.FlatCap)
    return result


def plot_pen(base: QColor | str, ratio: float, width: float = 1.0, style: str = "") -> QPen:
    """For a plot's stretched coordinates. Such a pen is measured in the device's pixels: `ratio` to a point."""
    result = pen(base, width * ratio, style)
    result.setCosmetic(True)
    return result


def icon(name: str) -> QIcon:
    """A Material Design icon, such as "play"."""
    return _icon(name, _current.ink, _current.rule)


@cache
def _icon(name: str, ink: str, disabled: str) -> QIcon:
    """As pixmaps: qtawesome's own icons call into Python whenever they are drawn."""
    import qtawesome

    glyph = qtawesome.icon(f"mdi6.{name}", color=ink, color_disabled=disabled)
    result = QIcon()
    for size in (16, 19, 38):
        for mode in (QIcon.Mode.Normal, QIcon.Mode.Disabled):
            result.addPixmap(glyph.pixmap(size, mode), mode)
    return result


def ramp(shares: Floats) -> Floats:
    """Red, green and blue for values from 0 to 1. It darkens steadily, so it also reads in grey."""
    stops = np.array([rgb(stop) for stop in RAMP])
    places = np.linspace(0, 1, len(RAMP))
    return np.stack([np.interp(np.nan_to_num(shares), places, stops[:, k]) for k in range(3)], axis=-1)


def mixed(base: QColor, other: QColor, share: float) -> QColor:
    """`share` of `base`, and the rest of `other`."""
    return QColor(*np.rint(share * rgb(base) + (1 - share) * rgb(other)).astype(int).tolist())


def rgb(base: QColor | str) -> Floats:
    shade = QColor(base)
    return np.array([shade.red(), shade.green(), shade.blue()], float)
