"""Filling the screen in large type, in place of the window: what a presentation and a projected challenge share."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QWidget

from contagraph.ui.kit import theme
from contagraph.ui.kit.preferences import preferences


class Projectable(QFrame):
    """A widget that can fill the screen. It emits `left` when it is closed."""

    left = Signal()


Shown = TypeVar("Shown", bound=Projectable)


def fill_screen(window: QWidget, make: Callable[[], Shown], restore: Callable[[Shown], None]) -> Shown:
    """Hide the window behind the widget that `make` returns, until that is closed. Qt then deletes it.

    Widgets take their sizes from the theme when they are made, so `make` is called with the large theme in force, and
    `restore` with the usual one, just before the window comes back. The caller must keep a reference to the widget,
    since it has no parent.
    """
    choice = preferences.theme
    theme.apply(choice, theme.PROJECTED)
    shown = make()
    shown.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

    def leave() -> None:
        theme.apply(choice)
        restore(shown)
        window.show()

    shown.left.connect(leave)
    shown.setGeometry(window.screen().geometry())
    shown.showFullScreen()
    shown.activateWindow()
    window.hide()
    return shown
