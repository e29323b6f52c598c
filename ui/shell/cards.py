"""The cards of the start page: a picture, a title and a few lines each."""

from collections.abc import Sequence

from PySide6.QtCore import QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPainterPath, QPixmap, QResizeEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from contagraph.examples import Example
from contagraph.ui.kit import theme
from contagraph.ui.kit.grids import Index
from contagraph.ui.kit.widgets import tip

# In pixels:
CARD_WIDTH = 300  # at least; the cards of a row share what is left
PICTURE_HEIGHT = 150
TEXT_HEIGHT = 132
GAP = 7  # around each card


class CardGrid(QListWidget):
    """A list whose items are painted as cards. Return and Space emit `itemClicked`, as a click does."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Examples")
        self.setMouseTracking(True)
        self.setProperty("role", "cards")
        self.setViewMode(self.ViewMode.IconMode)
        self.setMovement(self.Movement.Static)
        self.setResizeMode(self.ResizeMode.Adjust)
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().setSingleStep(30)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.setItemDelegate(_CardPainter(self))

    def show_examples(self, examples: Sequence[Example]) -> None:
        self.clear()
        for example in examples:
            item = QListWidgetItem(example.title, self)
            item.setData(Qt.ItemDataRole.AccessibleDescriptionRole, example.description)
            item.setData(Qt.ItemDataRole.UserRole, QPixmap(example.picture))
            item.setToolTip(tip(example.description))

    def resizeEvent(self, event: QResizeEvent) -> None:
        width = self.viewport().width() - 12
        self.setGridSize(QSize(width // max(1, width // CARD_WIDTH), PICTURE_HEIGHT + 2 * GAP + TEXT_HEIGHT))
        super().resizeEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space) and self.currentItem():
            self.itemClicked.emit(self.currentItem())
        else:
            super().keyPressEvent(event)


class _CardPainter(QStyledItemDelegate):
    def __init__(self, cards: QListWidget) -> None:
        super().__init__(cards)
        self._cards = cards

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return self._cards.gridSize()

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        colours = theme.current()
        box = option.rect.adjusted(GAP, GAP, -GAP, -GAP)
        lit = option.state & (QStyle.StateFlag.State_MouseOver | QStyle.StateFlag.State_HasFocus)
        outline = QPainterPath()
        outline.addRoundedRect(QRectF(box).adjusted(0.5, 0.5, -0.5, -0.5), 8, 8)
        painter.save()
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
        painter.fillPath(outline, QColor(colours.paper))
        if not (picture := index.data(Qt.ItemDataRole.UserRole)).isNull():
            place = QRect(
                box.topLeft(),
                picture.size().scaled(box.width() - 8, PICTURE_HEIGHT, Qt.AspectRatioMode.KeepAspectRatio),
            )
            place.moveCenter(QRect(box.left(), box.top() + 4, box.width(), PICTURE_HEIGHT).center())
            painter.drawPixmap(place, picture)
        painter.strokePath(outline, theme.pen(colours.accent if lit else colours.rule, 2 if lit else 1))
        text = box.adjusted(12, PICTURE_HEIGHT + 10, -12, -6)
        for size in (14, 13, 12):  # a long title is set smaller before it is cut
            painter.setFont(theme.font(size, bold=True))
            if painter.fontMetrics().horizontalAdvance(index.data()) <= text.width():
                break
        painter.setPen(QColor(colours.ink))
        painter.drawText(
            text, 0, painter.fontMetrics().elidedText(index.data(), Qt.TextElideMode.ElideRight, text.width())
        )
        painter.setFont(theme.font(12))
        painter.setPen(QColor(colours.muted))
        text = text.adjusted(0, 23, 0, 0)
        line = painter.fontMetrics().lineSpacing()
        text.setHeight(text.height() // line * line)
        painter.drawText(text, Qt.TextFlag.TextWordWrap, index.data(Qt.ItemDataRole.AccessibleDescriptionRole))
        painter.restore()
