"""F1: which page of the manual tells of the widget in use."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QWidget

WidgetClass = TypeVar("WidgetClass", bound=type[QWidget])
FIRST_PAGE = "index.md"
PAGES: dict[type[QWidget], str] = {}  # filled by `explained_in`, as the widgets' modules are imported


def explained_in(address: str) -> Callable[[WidgetClass], WidgetClass]:
    """Decorate a widget's class with its page in docs/, as "groups.md" or "groups.md#finding-groups"."""

    def register(widget_class: WidgetClass) -> WidgetClass:
        PAGES[widget_class] = address
        return widget_class

    return register


def page_for(widget: QWidget | None) -> str:
    """The widget's own page, or else that of the nearest widget around it that has one."""
    while widget is not None:
        if page := PAGES.get(type(widget)):
            return page
        widget = widget.parentWidget()
    return FIRST_PAGE


def show_help(window: QWidget) -> None:
    """Open the manual beside a window or a dialog, which stays usable."""
    from contagraph.ui.kit.manual import ManualDialog

    page = page_for(QApplication.focusWidget() or window)
    already_open = (child for child in window.children() if isinstance(child, ManualDialog))
    manual = next(already_open, None) or ManualDialog(window)
    manual.show()
    manual.turn_to(page)
    manual.activateWindow()


def offer_help(dialog: QWidget) -> None:
    """A dialog blocks the menus, so it needs an F1 of its own."""
    QShortcut(QKeySequence("F1"), dialog).activated.connect(lambda: show_help(dialog))
