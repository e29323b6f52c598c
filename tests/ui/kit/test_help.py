"""F1, the search, and the tutorial on grouping, with real keys and clicks."""

import re

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QTextCursor
from PySide6.QtWidgets import QApplication

from contagraph import manual_pages
from contagraph.ui.kit.manual import ManualDialog

Key = Qt.Key


def press_f1(user, widget):
    window = widget.window()
    window.activateWindow()
    user.qtbot.waitUntil(window.isActiveWindow)
    widget.setFocus()
    user.qtbot.keyClick(widget, Key.Key_F1)
    return window.findChild(ManualDialog)


def top_line(manual):
    return manual.page.cursorForPosition(QPoint(30, 25)).block().text()


def test_f1_opens_the_page_of_what_is_in_use_and_leaves_the_window_usable(user):
    manual = press_f1(user, user.window.start.open)
    assert manual.page.file == "index.md" and QApplication.activeModalWidget() is None
    user.open("resistive-laplace")
    editor = next(iter(user.bench.sidebar.panel.editors.values()))
    assert press_f1(user, editor) is manual
    assert manual.contents.currentItem().text().strip() == top_line(manual) == "Currents and heat"

    def ask(dialog):
        assert press_f1(user, dialog.go).page.file == "compare.md"
        dialog.reject()

    user.answer(ask)
    user.press("Vary…")


def test_a_search_opens_the_section_and_a_link_leads_on(user):
    manual = press_f1(user, user.window.start.open)
    user.qtbot.keyClicks(manual.search, "Colosi weekly")
    assert manual.page.file == "trust.md" and manual.page.verticalScrollBar().value() > 0
    assert {mark.cursor.selectedText().lower() for mark in manual.page.extraSelections()} == {"colosi", "weekly"}
    user.qtbot.keyClicks(manual.search, " zebra")
    assert manual.contents.item(0).text().startswith("Nothing found")

    manual.turn_to("generators.md")
    link = manual.page.document().find("three measured places")
    link.setPosition(link.selectionStart() + 2, QTextCursor.MoveMode.MoveAnchor)
    manual.page.setTextCursor(link)
    user.qtbot.mouseClick(manual.page.viewport(), Qt.MouseButton.LeftButton, pos=manual.page.cursorRect(link).center())
    assert (manual.page.file, top_line(manual)) == ("trust.md", "Invented contacts")


def test_every_page_shows_all_its_words(user):
    """Qt can drop text around the tags of an equation."""
    manual = press_f1(user, user.window.start.open)
    for pages in manual_pages.contents().values():
        for file in pages:
            user.qtbot.keyClick(manual.contents, Key.Key_Down)
            written = re.sub(r"!\[.*?\)|\]\(.*?\)|```\w+|</?su[bp]>", " ", manual_pages.markdown(file))
            shown = manual.page.toPlainText()
            assert [word for word in re.findall(r"[A-Za-z]+", written) if word not in shown] == [], file
            assert "<su" not in shown, file


def test_the_tutorial_on_grouping_has_the_numbers_of_the_window(user):
    page = " ".join(manual_pages.markdown("what-grouping-costs.md").split())
    summary = user.open("contact-school").summary
    people, groups = (summary["methods"][name]["attack_rate"] for name in ("microscopic", "condensed"))
    assert f"people {people:.0%} catch it, and by that for groups {groups:.0%}" in page
    error = summary["errors"]["condensation"]
    assert f"by {100 * error['rms']:.1f} points typically, and by {100 * error['max']:.1f} at worst" in page

    def adopt(dialog):
        user.qtbot.waitUntil(lambda: not dialog.runner.busy, timeout=120_000)
        here, elsewhere = re.findall(r": ([\d.]+) points", dialog.words.text())
        assert f"falls to {here} points" in page and f"the error is {elsewhere} points" in page
        user.press("Use these groups", dialog)

    user.answer(adopt)
    user.press("Suggest…")
    assert user.result().summary["errors"]["condensation"]["rms"] < error["rms"] / 5
