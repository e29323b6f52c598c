"""What a working page knows of the lesson that it shows."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame

from contagraph.classroom.lessons import Lesson


class LessonPanelBase(QFrame):
    """A page is handed one of these by the shell, finds a place for it, and follows its signals.

    The panel itself is `classroom.lesson_panel.LessonPanel`, which the pages may not import. It shows and hides itself.
    """

    begun = Signal()
    left = Signal()
    task_posed = Signal(str)  # the key of a setting that the task changes
    figure_asked = Signal(str, str)  # a tab and a title

    lesson: Lesson | None = None
