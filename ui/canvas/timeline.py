"""Under the canvas: the time slider, and the buttons that play it."""

from PySide6.QtCore import QElapsedTimer, Qt, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QSlider

from contagraph.document import Document, Status
from contagraph.engine.results.clock import Clock
from contagraph.ui.canvas.look import playbacks, watched
from contagraph.ui.canvas.moment import last_change
from contagraph.ui.kit import theme
from contagraph.ui.kit.help import explained_in
from contagraph.ui.kit.view_state import View
from contagraph.ui.kit.widgets import Dropdown, button, describe, icon_button, label, row

TICKS = 10_000  # of the slider, which takes whole numbers
SPEEDS = {"0.25": "¼×", "0.5": "½×", "1": "1×", "2": "2×", "4": "4×"}
DAYS_A_SECOND = 2.5  # of one outbreak
LONGEST_SHOW = 30.0  # seconds; a longer outbreak is played faster
LONGEST_FRAME_MS = 100  # after a stall, play goes on from where it was
ROOMY = 380  # pixels


@explained_in("watch.md")
class Timeline(QFrame):
    """Plays the result by moving `View.time`, which the canvas and the plots follow. It draws nothing of the result
    itself.

    Each new result sets its range. Time advances by the clock and not by frames, so a slow canvas skips and does not
    lag. Its owner must `pause` it before putting it away.
    """

    def __init__(self, document: Document, view: View) -> None:
        super().__init__()
        self._document = document
        self._view = view
        self.end = 0.0  # the last time of the result; 0 if there is nothing to play
        self._step = 1.0  # the time between the result's frames
        self._seconds = 1.0  # that a play of curves lasts
        self.rewind = icon_button("skip-previous", "Back to the start", lambda: view.set(time=0.0))
        self.play = icon_button("play", "Play or pause (Space)", self.toggle)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setMaximum(TICKS)
        self.slider.setPageStep(TICKS // 10)
        describe(self.slider, "Time", "Drag to see the network at another time.")
        self.slider.actionTriggered.connect(self._slide)
        self.clock = label(wrap=False)
        self.speed = Dropdown("Speed of play")
        self.speed.offer(SPEEDS, "1")
        self.speed.setMinimumContentsLength(1)
        self.again = button("Again", document.show_another_run, help="Play another outbreak with the same settings.")
        self.again.setIcon(theme.icon("refresh"))
        self.setLayout(
            row(self.rewind, self.play, self.slider, self.clock, self.speed, self.again, spacing=6, margin=4)
        )
        self.again.hide()
        self.setMinimumWidth(round(200 * theme.current().scale))
        self._timer = QTimer(self, interval=16, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._advance)
        self._watch = QElapsedTimer()
        document.result_changed.connect(self._follow_result)
        self._play_when_ready = False
        document.opened.connect(self.pause)
        document.run_shown.connect(self._play_shown_run)
        view.changed.connect(self._show_time)
        self._follow_result()

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    @property
    def stop(self) -> float:
        """The time at which play stops."""
        return self._pace()[0]

    def toggle(self) -> None:
        if self.playing or not self.end:
            self.pause()
            return
        if self._view.time >= self.stop:
            self._view.set(time=0.0)
        self._watch.start()
        self._timer.start()
        self.play.setIcon(theme.icon("pause"))

    def play_outbreak(self) -> None:
        """From its start: now, or as soon as the run under way has ended."""
        self.pause()
        result = self._document.result
        if self._document.status is Status.RUNNING:
            self._play_when_ready = True
        elif result and result.outbreak:
            self._play_shown_run()

    def _play_shown_run(self) -> None:
        if self.isVisible():  # a presentation has a timeline of its own
            self.pause()
            self._view.set(time=0.0, method="", colouring="")
            self.toggle()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._save_room()

    def _save_room(self) -> None:
        """Where it is narrow, Again takes the place of the speed, and the clock gives way to the day on the canvas."""
        cramped = not self.again.isHidden() and self.width() < ROOMY * theme.current().scale
        self.clock.setVisible(not (cramped and watched(self._document.result, self._view.method, self._view.colouring)))
        self.speed.setVisible(not cramped)
        self.rewind.setVisible(not cramped or self.clock.isHidden())

    def _pace(self) -> tuple[float, float]:
        """The time at which play stops, and how much time passes in a second. An outbreak stops when it is over."""
        result = self._document.result
        if result and (outbreak := watched(result, self._view.method, self._view.colouring)):
            stop = min(max(last_change(outbreak), 1), self.end)
            return stop, max(DAYS_A_SECOND * result.clock.steps_per_day, stop / LONGEST_SHOW)
        return self.end, self.end / self._seconds

    def pause(self) -> None:
        self._play_when_ready = False
        self._timer.stop()
        self.play.setIcon(theme.icon("play"))

    def step(self, steps: int) -> None:
        self.pause()
        self._view.set(time=min(self.end, max(0.0, (round(self._view.time / self._step) + steps) * self._step)))

    def _advance(self) -> None:
        passed = min(self._watch.restart(), LONGEST_FRAME_MS) / 1000 * float(self.speed.currentData())
        stop, speed = self._pace()
        self._view.set(time=min(stop, self._view.time + passed * speed))
        if self._view.time >= stop:
            self.pause()

    def _slide(self) -> None:
        time = self.slider.sliderPosition() / TICKS * self.end
        self._view.set(time=min(self.end, round(time / self._step) * self._step))

    def _follow_result(self) -> None:
        """While a run has nothing to play yet, the range of the last stays, so that the slider does not jump."""
        result = self._document.result
        played = playbacks(result).values()
        outbreak = result.outbreak if result else None
        if not played and not outbreak and self._document.status is Status.RUNNING:
            return
        self.end = max((float(playback.times[-1]) for playback in played), default=0.0)
        frames = max((len(playback.times) - 1 for playback in played), default=0) or 1
        if outbreak:
            self.end = float(outbreak.steps)
            frames = outbreak.steps or 1
        if outbreak or self._document.status is not Status.RUNNING:
            self.again.setVisible(outbreak is not None)
        weekdays = result is not None and result.clock.first_weekday is not None
        self.clock.setMinimumWidth(self.fontMetrics().horizontalAdvance("Wed, day 000" if weekdays else "day 000.0"))
        self._step = self.end / frames or 1.0
        walking = any(playback.walkers for playback in played)
        # Walkers need time to be followed from room to room; a wave of colour needs less.
        self._seconds = min(frames / 3, 40.0) if walking else min(max(frames / 5, 3.0), 12.0)
        self.slider.setSingleStep(max(1, TICKS // frames))
        self.setEnabled(self.end > 0)
        self.setMaximumHeight(0 if self._document.result and not self.end else 1000)  # a still result has no time
        if self.end:
            self._view.set(time=min(self._view.time, self.end))
        self._show_time()
        if self._play_when_ready and self._document.status is not Status.RUNNING:
            self.play_outbreak()

    def _show_time(self) -> None:
        result = self._document.result
        time = self._view.time
        self._save_room()
        self.slider.setValue(round(TICKS * time / self.end) if self.end else 0)
        digits = 0 if self._step >= 1 else 1 if self._step >= 0.1 else 2
        if result is None or not self.end:
            self.clock.clear()
        elif result.outbreak or result.clock != Clock():
            self.clock.setText(result.clock.label(time))
        else:
            self.clock.setText(f"{result.time_unit} {time:,.{digits}f}")
