"""Small widgets that every panel and dialog is made of. All of them show text as text.

Names come from users' files, so nothing may be read as markup. A `role` picks a style in resources/style.qss.
"""

import html
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QSplitter,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from contagraph.ui.kit import theme

Box = TypeVar("Box", bound=QBoxLayout)
Widget = TypeVar("Widget", bound=QWidget)
STRETCH = None  # in a row or a column


def label(text: str = "", role: str = "", wrap: bool = True) -> QLabel:
    """`role` is "title", "large", "heading", "number", "muted" or "error"."""
    widget = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    widget.setProperty("role", role)
    return widget


class ProblemLabel(QLabel):
    """Says what is wrong, beside its cause. It takes no room while there is nothing to say.

    Put it in a layout before it speaks, or it would open as a window. `redraw` makes the widgets around it show the
    values that are in force.
    """

    def __init__(self, redraw: Callable[[], object] | None = None) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.setProperty("role", "error")
        self._redraw = redraw
        self.hide()

    def say(self, message: str) -> None:
        """An empty message takes the last one back."""
        self.setText(message)
        self.setVisible(bool(message))

    def refuse(self, message: str) -> None:
        """For something that was entered and not taken: the old value comes back, and then the message shows."""
        if self._redraw:
            self._redraw()
        self.say(message)


def tip(text: str) -> str:
    """A tooltip that wraps, and in which <b> is not bold."""
    return f"<p>{html.escape(text)}</p>".replace("\n", "<br>") if text else ""


def literal(text: str) -> str:
    """For a button or a menu, where a single & would mark a shortcut."""
    return text.replace("&", "&&")


def describe(widget: QWidget, name: str, help: str = "") -> None:
    """Name it for a screen reader, and give it a tooltip."""
    widget.setAccessibleName(name)
    widget.setAccessibleDescription(help)
    widget.setToolTip(tip(help or name))


def named(widget: Widget, name: str) -> Widget:
    """With the name that a screen reader says."""
    widget.setAccessibleName(name)
    return widget


def button(text: str, clicked: Callable[[], object], role: str = "", help: str = "") -> QPushButton:
    """`role` is "primary" or "link"."""
    widget = QPushButton(literal(text), autoDefault=False)
    widget.setProperty("role", role)
    widget.setToolTip(tip(help))
    widget.clicked.connect(lambda: clicked())
    return widget


def icon_button(icon: str, name: str, clicked: Callable[[], object] | None = None) -> QToolButton:
    widget = QToolButton()
    widget.setIcon(theme.icon(icon))
    widget.setIconSize(widget.iconSize() * theme.current().scale * 1.12)
    describe(widget, name)
    if clicked:
        widget.clicked.connect(lambda: clicked())
    return widget


class OkCancel(QDialogButtonBox):
    """A dialog's two buttons. Return never means Cancel, wherever the focus falls."""

    def __init__(self, dialog: QDialog, accepted: Callable[[], object], text: str = "OK") -> None:
        super().__init__(dialog)
        self.addButton("Cancel", self.ButtonRole.RejectRole).setAutoDefault(False)
        self.ok = self.addButton(text, self.ButtonRole.AcceptRole)
        self.ok.setDefault(True)
        self.accepted.connect(accepted)
        self.rejected.connect(dialog.reject)


class Dropdown(QComboBox):
    """A combo box of keys and their words. It shrinks to fit, and the wheel scrolls past it."""

    def __init__(self, name: str, options: dict[str, str] | None = None, help: str = "") -> None:
        super().__init__()
        describe(self, name, help)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMaxVisibleItems(20)
        self._options: dict[str, str] = {}
        self.offer(options or {})

    def offer(self, options: dict[str, str], chosen: str = "") -> None:
        """Show these options. The list is rebuilt only if they are others, so a redraw does not disturb an open one."""
        if list(options.items()) != list(self._options.items()):
            self._options = dict(options)
            self.clear()
            for key, words in options.items():
                self.addItem(words, key)
            self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)
        self.setCurrentIndex(max(0, self.findData(chosen)))

    def on_choice(self, chosen: Callable[[str], object]) -> None:
        """Called for the user's choices only."""
        self.activated.connect(lambda: chosen(self.currentData()))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def row(*items: QWidget | QLayout | None, spacing: int = 6, margin: int = 0) -> QHBoxLayout:
    return _filled(QHBoxLayout(), items, spacing, margin)


def column(*items: QWidget | QLayout | None, spacing: int = 6, margin: int = 0) -> QVBoxLayout:
    return _filled(QVBoxLayout(), items, spacing, margin)


def _filled(box: Box, items: tuple[QWidget | QLayout | None, ...], spacing: int, margin: int) -> Box:
    box.setSpacing(spacing)
    box.setContentsMargins(margin, margin, margin, margin)
    for item in items:
        if item is STRETCH:
            box.addStretch(1)
        elif isinstance(item, QLayout):
            box.addLayout(item)
        else:
            box.addWidget(item)
    return box


def frame(layout: QLayout, role: str = "") -> QFrame:
    """`role` is "paper", "card" or "note"."""
    widget = QFrame()
    widget.setProperty("role", role)
    widget.setLayout(layout)
    return widget


def scrolled(content: QWidget) -> QScrollArea:
    """Scrolls up and down only; the content takes the width that there is."""
    area = QScrollArea(widgetResizable=True)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    policy = content.sizePolicy()
    policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
    content.setSizePolicy(policy)
    area.setWidget(content)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return area


def scroll_into_view(area: QScrollArea, widget: QWidget) -> None:
    """A moment later, when the layouts have found the place of a widget that was just made or shown."""
    QTimer.singleShot(30, widget, lambda: area.ensureWidgetVisible(widget))


def clear(layout: QLayout) -> None:
    """Remove all that is in it. The widgets are deleted later, since one of them may be handling this very click."""
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()
        elif inner := item.layout():
            clear(inner)


def order_tabs(root: QWidget) -> None:
    """Make Tab follow the layouts, and not the order in which the widgets happened to be made."""
    stops = [widget for widget in _in_order(root) if widget.focusPolicy() & Qt.FocusPolicy.TabFocus]
    for before, after in pairwise(stops):
        QWidget.setTabOrder(before, after)


def _in_order(item: QWidget | QLayout | None) -> Iterator[QWidget]:
    inner: list[QWidget | QLayout | None] = []
    if isinstance(item, QLayout):
        inner = [part.widget() or part.layout() for part in map(item.itemAt, range(item.count())) if part]
    elif isinstance(item, QSplitter):
        inner = list(map(item.widget, range(item.count())))
    elif item is not None:
        yield item
        inner = [item.widget() if isinstance(item, QScrollArea) else item.layout()]
    for part in inner:
        yield from _in_order(part)


class FoldingSection(QWidget):
    """A heading that folds what is under it. Add to `body`."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.header = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.header.setCheckable(True)
        self.header.setText(title)
        self.header.setProperty("role", "section")
        self.body = column(spacing=8)
        self._content = frame(self.body)
        self.setLayout(column(self.header, self._content, spacing=2))
        self.header.toggled.connect(self._show)
        self._show(False)

    def _show(self, unfolded: bool) -> None:
        self.header.setIcon(theme.icon("chevron-down" if unfolded else "chevron-right"))
        self._content.setVisible(unfolded)
