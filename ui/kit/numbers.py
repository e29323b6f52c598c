"""Entering a number: a box that takes any precision, and a slider that stops at round values."""

import math
import re
from collections.abc import Callable, Hashable

import numpy as np
from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QAbstractSpinBox, QSlider, QWidget

from contagraph.engine.base.errors import InputError
from contagraph.engine.base.spec import Parameter
from contagraph.engine.base.wording import digits
from contagraph.ui.kit.widgets import ProblemLabel, column, describe, label, row, tip

BOX_CHARACTERS = 10
DRAG_MS = 60  # while a slider is dragged, a run starts this often
# The first two digits of the stops in a decade, in roughly equal ratios.
_DECADE = sorted({*range(10, 20), *range(20, 50, 2), *range(25, 100, 5)})


def parse_number(text: str) -> float:
    """A number as typed: 0.5, 0,5, 1 000, 1,000,000 or 1/80. Raises InputError.

    A comma may mark decimals or thousands. Where it could be either, as in 1,500, the number is refused and not
    guessed.
    """
    bare = "".join(text.replace("−", "-").split())
    whole, _, rest = bare.partition(",")
    if re.fullmatch(r"-?\d{1,3}(,\d{3})+(,\d{3}|\.\d*)", bare):
        bare = bare.replace(",", "")
    elif len(rest) == 3 and rest.isdigit() and whole.strip("-0") and len(whole) <= 3:
        raise InputError(f"“{text}” could be {whole}{rest} or {whole}.{rest}. Type one of those.")
    top, slash, bottom = bare.replace(",", ".").partition("/")
    try:
        if math.isfinite(value := float(top) / float(bottom) if slash else float(top)):
            return value
    except (ValueError, ZeroDivisionError):
        pass
    raise InputError(f"“{text}” is not a number.")


def _typed(value: float) -> str:
    """In decimals where they fit the box, and always so that it can be read back."""
    plain = digits(value, 5)
    return plain if len(plain) <= BOX_CHARACTERS and "×" not in plain else f"{value:.5g}"


def round_values(declared: Parameter) -> list[float]:
    """The stops of a parameter's slider.

    A logarithmic one has two-digit numbers through each decade, and covers three decades if its range begins at 0. An
    even one has at most about 200 steps, of 1, 2 or 5 times a power of ten.
    """
    low, high = declared.slider or (0.0, 1.0)
    if declared.log and high > 0:
        start = low if low > 0 else high / 1000
        powers = range(math.floor(math.log10(start)) - 1, math.ceil(math.log10(high)))
        values = [float(f"{first}e{power}") for power in powers for first in _DECADE]
        values = [value for value in values if start <= value]
    else:
        rough = (high - low) / 200 or 1.0
        step = next(
            s for digit in (1, 2, 5, 10) if (s := digit * 10.0 ** math.floor(math.log10(rough))) >= rough * 0.99
        )
        values = [float(f"{k * step:.12g}") for k in range(math.ceil(low / step), math.floor(high / step) + 1)]
    return sorted({v for v in (low, *values, high) if low <= v <= high and (not declared.whole or v % 1 == 0)})


class NumberBox(QAbstractSpinBox):
    """A box for any number. Typing is not clipped to the range: the study refuses it, and says why. An empty box is
    None.

    It emits `entered` for the user's values only, never for `set_value`. Text that is no number is taken back, and
    `mistyped` carries the reason.
    """

    entered = Signal(object)
    mistyped = Signal(str)

    def __init__(self, declared: Parameter, optional: bool = False) -> None:
        super().__init__()
        self._declared = declared
        self._optional = optional
        self._value: float | None = None
        self._shown = ""
        describe(self, declared.label, declared.help)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.lineEdit().setPlaceholderText("none" if optional else "")
        self.editingFinished.connect(self._read)

    def value(self) -> float | None:
        return self._value

    def set_value(self, value: float | None, placeholder: str = "") -> None:
        self._value = value
        whole = value is not None and value % 1 == 0 and abs(value) < 1e10
        self.lineEdit().setText("" if value is None else f"{value:.0f}" if whole else _typed(value))
        self.lineEdit().setPlaceholderText(placeholder or ("none" if self._optional else ""))
        self.lineEdit().setCursorPosition(0)
        self._shown = self.lineEdit().text()

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("00000000") + 28, self.fontMetrics().height() + 8)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def stepEnabled(self) -> QAbstractSpinBox.StepEnabledFlag:
        return self.StepEnabledFlag.StepUpEnabled | self.StepEnabledFlag.StepDownEnabled

    def stepBy(self, steps: int) -> None:
        """By one in the second digit, so 250 goes to 260 and 0.25 to 0.26. Down from 100 comes 99."""
        value = self._value or 0.0
        declared = self._declared
        size = 10.0 ** (math.floor(math.log10(abs(value) * (0.999 if steps < 0 else 1))) - 1) if value else 0.01
        value = float(f"{value + steps * (max(1.0, size) if declared.whole else size):.10g}")
        low, high = (-math.inf if declared.low is None else declared.low), declared.high or math.inf
        self._enter(min(max(value, low), high))

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()

    def _read(self) -> None:
        if self.lineEdit().text() == self._shown:  # Qt clears isModified() when Return is pressed
            return
        text = self.lineEdit().text().strip().removesuffix("%")
        try:
            value = None if self._optional and not text else parse_number(text)
        except InputError as error:
            self.set_value(self._value)
            self.mistyped.emit(str(error))
        else:
            self._enter(value)

    def _enter(self, value: float | None) -> None:
        self.set_value(value)
        self.entered.emit(value)


class NumberField(QWidget):
    """A parameter in words, with its box, slider and unit. `edit(value, gesture)` makes the change.

    The field does not keep the value: its owner calls `show_value` after each change. All the values of one drag come
    with the same `gesture`, by which the document merges them into one undo step.
    """

    def __init__(
        self, declared: Parameter, edit: Callable[[float | None, Hashable], object], optional: bool = False
    ) -> None:
        super().__init__()
        self._edit = edit
        self.stops = round_values(declared)
        self._gesture: Hashable = None
        self.box = NumberBox(declared, optional)
        self.slider = _Slider(Qt.Orientation.Horizontal, self)
        self.slider.setVisible(declared.slider is not None)
        self.slider.setMaximum(len(self.stops) - 1)
        self.slider.setPageStep(5)
        describe(self.slider, declared.label, declared.help)
        self.problem = ProblemLabel()
        self._title = title = label(declared.label)
        self._unit = declared.unit
        title.setToolTip(tip(declared.help))
        self.line = row(self.slider if declared.slider else title, self.box)
        self.line.setStretch(0, 1)
        if declared.unit and declared.unit not in declared.label:
            title.setText(f"{declared.label}, {declared.unit}")
        self.setLayout(column(*([title] if declared.slider else []), self.line, self.problem, spacing=1))

        self._throttle = QTimer(self, interval=DRAG_MS, singleShot=True)
        self._throttle.timeout.connect(self._slide)
        self._sent = -1  # the stop that the study has; moving the slider to it is no edit
        self.slider.valueChanged.connect(self._slide)
        self.slider.sliderPressed.connect(self._begin_drag)
        self.slider.sliderReleased.connect(self._end_drag)
        self.box.entered.connect(lambda value: edit(value, None))
        self.box.mistyped.connect(self.problem.say)

    def show_value(self, value: float | None, placeholder: str = "") -> None:
        self.box.set_value(value, placeholder)
        self.problem.hide()
        if not self.slider.isSliderDown():
            self._sent = int(np.abs(np.subtract(self.stops, value or 0.0)).argmin())
            self.slider.setValue(self._sent)

    def compact(self, name: str) -> None:
        """Do without the title, where the field stands under one already."""
        self._title.hide()
        if self._unit:
            self.line.addWidget(label(self._unit, wrap=False))
        for widget in (self.box, self.slider):
            widget.setAccessibleName(name)

    def _begin_drag(self) -> None:
        self._gesture = object()

    def _end_drag(self) -> None:
        self._throttle.stop()
        self._slide()
        self._gesture = None

    def _slide(self) -> None:
        if self.slider.value() != self._sent and not (self.slider.isSliderDown() and self._throttle.isActive()):
            self._sent = self.slider.value()
            self._throttle.start()
            self._edit(self.stops[self._sent], self._gesture)


class _Slider(QSlider):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # the panel scrolls instead
