"""The manual, offline: its contents or what a search found, beside a page."""

from collections.abc import Iterator

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QDesktopServices,
    QImage,
    QKeySequence,
    QResizeEvent,
    QShortcut,
    QTextBlock,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QListWidgetItem, QTextBrowser, QTextEdit, QWidget

from contagraph import manual_pages
from contagraph.ui.kit import theme
from contagraph.ui.kit.widgets import column, named, row

ADDRESS = Qt.ItemDataRole.UserRole
PICTURE = "\ufffc"  # what stands for one in a text
MARGIN = 18


class ManualDialog(QDialog):
    """It is not modal. `help.show_help` makes at most one for each window, and it deletes itself when it is closed."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("The Contagraph manual")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(1000, 660)
        self.search = named(QLineEdit(placeholderText="Search the manual", clearButtonEnabled=True), "Search")
        self.contents = named(QListWidget(), "Contents")
        self.contents.setWordWrap(True)
        self.contents.setSpacing(2)
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.page = named(_Page(), "Page")
        for widget in (self.search, self.contents):
            widget.setFixedWidth(230)
        self.setLayout(row(column(self.search, self.contents), self.page, margin=10))
        self.search.textChanged.connect(self._list)
        self.contents.currentItemChanged.connect(self._open)
        self.page.anchorClicked.connect(self._follow)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self.search.setFocus)
        self._list("")

    def turn_to(self, address: str) -> None:
        """A page's file, with or without #section."""
        self.search.clear()
        self.page.open(address)
        self._mark_page()

    def _list(self, query: str) -> None:
        self.contents.blockSignals(True)
        self.contents.clear()
        self.contents.blockSignals(False)
        if query.strip():
            found = manual_pages.search(query)
            for section in found:
                self._add(section.title, section.address)
            if found:
                self.contents.setCurrentRow(0)
            else:
                self._add("Nothing found. Try fewer words.")
            return
        for part, pages in manual_pages.contents().items():
            self._add(part).setFont(theme.font(13, bold=True))
            for file, title in pages.items():
                self._add(f"  {title}", file)
        self._mark_page()

    def _add(self, text: str, address: str = "") -> QListWidgetItem:
        item = QListWidgetItem(text, self.contents)
        item.setData(ADDRESS, address)
        if not address:
            item.setFlags(Qt.ItemFlag.NoItemFlags)
        return item

    def _mark_page(self) -> None:
        addresses = [self.contents.item(k).data(ADDRESS) or None for k in range(self.contents.count())]
        self.contents.blockSignals(True)
        self.contents.setCurrentRow(addresses.index(self.page.file) if self.page.file in addresses else -1)
        self.contents.blockSignals(False)

    def _open(self, item: QListWidgetItem | None) -> None:
        if item and item.data(ADDRESS):
            self.page.open(item.data(ADDRESS))
            self.page.highlight(self.search.text().split())

    def _follow(self, url: QUrl) -> None:
        if url.scheme() in ("http", "https"):
            QDesktopServices.openUrl(url)
        else:
            self.turn_to(f"{url.path() or self.page.file}#{url.fragment()}")


class _Page(QTextBrowser):
    """One Markdown file of docs/, restyled after Qt has read it. Links are left to the dialog."""

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setSearchPaths([str(manual_pages.FOLDER)])
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # so that pictures keep their width
        self.file = ""

    def open(self, address: str) -> None:
        self.file, _, anchor = address.partition("#")
        self.setExtraSelections([])
        self.setMarkdown(manual_pages.markdown(self.file))
        edits = QTextCursor(self.document())
        edits.beginEditBlock()  # so that the page is laid out once
        self._space_out()
        self._fit_pictures()
        edits.endEditBlock()
        headings = (block for block in self._blocks() if block.blockFormat().headingLevel() > 1)
        heading = next((block for block in headings if manual_pages.anchor(block.text()) == anchor), None)
        layout = self.document().documentLayout()
        layout.blockBoundingRect(self.document().lastBlock())  # lays out the whole page, so that it can scroll
        self.verticalScrollBar().setValue(round(layout.blockBoundingRect(heading).top()) - MARGIN if heading else 0)

    def highlight(self, words: list[str]) -> None:
        marks = []
        for word in words:
            cursor = QTextCursor(self.document())
            while not (cursor := self.document().find(word, cursor)).isNull():
                mark = QTextEdit.ExtraSelection()
                mark.cursor = cursor
                mark.format.setBackground(theme.faded(theme.CUSTOMARY["E"], 0.4))
                marks.append(mark)
        self.setExtraSelections(marks)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit_pictures()

    def _blocks(self) -> Iterator[QTextBlock]:
        return map(self.document().findBlockByNumber, range(self.document().blockCount()))

    def _space_out(self) -> None:
        """Qt sets Markdown tightly, with heavy rules in its tables."""
        self.document().setDocumentMargin(MARGIN)
        for block in self._blocks():
            layout = block.blockFormat()
            layout.setNonBreakableLines(False)
            if layout.headingLevel() or block.text() == PICTURE:
                layout.setTopMargin(18)
            if not (QTextCursor(block).currentTable() or (_is_code(block) and _is_code(block.previous()))):
                layout.setTopMargin(4 if block.textList() else 10)
            if layout.hasProperty(QTextFormat.Property.BlockQuoteLevel):  # an equation
                _enlarge(block)
            QTextCursor(block).setBlockFormat(layout)
        for table in self.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                style = table.format()
                style.setBorderCollapse(True)
                style.setBorder(1)
                style.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
                style.setBorderBrush(QColor(theme.current().rule))
                style.setCellPadding(5)
                style.setTopMargin(8)
                style.setBottomMargin(8)
                table.setFormat(style)

    def _fit_pictures(self) -> None:
        """Qt would show them at their full size, or shrink them roughly."""
        ratio = self.devicePixelRatioF()
        for block in self._blocks():
            if block.text() != PICTURE:
                continue
            cursor = QTextCursor(block)
            cursor.movePosition(QTextCursor.MoveOperation.NextCharacter, QTextCursor.MoveMode.KeepAnchor)
            picture = cursor.charFormat().toImageFormat()
            image = QImage(manual_pages.FOLDER / picture.name())
            width = min(image.width(), self.viewport().width() - 2 * MARGIN)
            image = image.scaledToWidth(round(width * ratio), Qt.TransformationMode.SmoothTransformation)
            image.setDevicePixelRatio(ratio)
            self.document().addResource(QTextDocument.ResourceType.ImageResource, QUrl(picture.name()), image)
            picture.setWidth(width)
            cursor.setCharFormat(picture)


def _enlarge(block: QTextBlock) -> None:
    """So that the indices within an exponent can be read."""
    larger = QTextCharFormat()
    larger.setProperty(QTextFormat.Property.FontSizeAdjustment, 2)
    cursor = QTextCursor(block)
    cursor.movePosition(QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor)
    cursor.mergeCharFormat(larger)


def _is_code(block: QTextBlock) -> bool:
    return block.blockFormat().hasProperty(QTextFormat.Property.BlockCodeLanguage)
