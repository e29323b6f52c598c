"""A lesson on paper: a sheet for each student, and a page for the teacher. All text is escaped."""

from collections.abc import Iterator
from html import escape
from pathlib import Path

from contagraph.classroom.lessons import Lesson, Step, StepKind
from contagraph.engine.base.wording import counted
from contagraph.ui.canvas.picture import network_image
from contagraph.ui.documents.pages import embedded, pdf_of, save_page
from contagraph.ui.kit import theme

OWN_WORDS = "Before you read on, say in your own words what happened, and why."
PICTURE = (300, 170)
MOST_DRAWN = 1500  # nodes
STYLE = """
body { font-family: sans-serif; font-size: 13px; color: #1d2733; background: #ffffff; }
h1 { font-size: 22px; margin: 0 0 6px 0; } h2 { font-size: 15px; color: #1f6fc0; margin: 16px 0 4px 0; }
p { margin: 3px 0; } td { vertical-align: top; } th { text-align: left; }
.muted { color: #5d6977; font-size: 12px; }
.line { border-bottom: 1px solid #9aa5b3; padding-top: 18px; color: #5d6977; font-size: 12px; }
.plan td, .plan th { border-bottom: 1px solid #d5dae1; padding: 4px 6px; font-size: 12px; }
"""
ON_SCREEN = "body { max-width: 700px; margin: 32px auto; padding: 0 16px; } table { break-inside: avoid; }"
TABLE = '<table width="100%" cellspacing="0" style="border-collapse: collapse; margin-top: {}px" class="{}">'


def save_worksheet(lesson: Lesson, path: Path) -> None:
    save_page(
        path, pdf=lambda: pdf_of(_html(lesson, STYLE), lesson.title), html=lambda: _html(lesson, STYLE + ON_SCREEN)
    )


def _html(lesson: Lesson, style: str) -> str:
    body = "\n".join([*_for_students(lesson), *_for_the_teacher(lesson)])
    return (
        f'<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"><title>{escape(lesson.title)}</title>\n'
        f"<style>{style}</style></head>\n<body>\n{body}\n</body></html>\n"
    )


def _text(text: str) -> str:
    return escape(text).replace("\n\n", " ").replace("\n", "<br>")


def _for_students(lesson: Lesson) -> Iterator[str]:
    """Explanations are left out, for they hold the answers: students write their own."""
    about = f"<h1>{escape(lesson.title)}</h1><p>{_text(lesson.description)}</p>"
    name = '<p class="muted" style="margin-top: 22px">Name: ' + "_" * 36 + "</p>"
    yield f'{TABLE.format(0, "")}<tr><td>{about}{name}</td><td align="right">{_picture(lesson)}</td></tr></table>'
    for place, step in enumerate(lesson.steps):
        kind = lesson.kind_of(place)
        title = lesson.title_of(place)
        text = OWN_WORDS if kind is StepKind.EXPLAIN else step.text
        choices = "".join(f"<p>&nbsp;&nbsp;☐&nbsp; {escape(choice)}</p>" for choice in step.choices)
        lines = "".join(f'<tr><td class="line">{words}&nbsp;</td></tr>' for words in _lines(step, kind))
        yield (
            f"{TABLE.format(10, '')}<tr><td><p><b>{place + 1}. {title}.</b> {_text(text)}</p>{choices}</td></tr>"
            f"{lines}</table>"
        )


def _lines(step: Step, kind: StepKind) -> list[str]:
    """What each line to write on begins with."""
    if step.choices:
        return ["I think so because"]
    if step.again:
        return ["How many caught it each time:"]
    if step.is_task:
        return ["Before:" + "&nbsp;" * 70 + "After:"]
    return ["", ""] if kind is StepKind.EXPLAIN else []


def _picture(lesson: Lesson) -> str:
    network = lesson.studies[0].network
    if not 1 < len(network) <= MOST_DRAWN:
        return ""
    with theme.for_paper():
        image = network_image(network, 2 * PICTURE[0], 2 * PICTURE[1], ratio=2)
    return f'<img alt="The network" width="{PICTURE[0]}" height="{PICTURE[1]}" src="{embedded(image)}">'


def _for_the_teacher(lesson: Lesson) -> Iterator[str]:
    minutes = [lesson.minutes_of(place) for place in range(len(lesson.steps))]
    yield f'<h1 style="page-break-before: always">For the teacher: {escape(lesson.title)}</h1>'
    yield f'<p class="muted">Allow about {counted(sum(minutes), "minute")}. This page holds the answers.</p>'
    if lesson.aims:
        yield "<h2>Aims</h2><ul>" + "".join(f"<li>{escape(aim)}</li>" for aim in lesson.aims) + "</ul>"
    yield "<h2>Timing and answers</h2>"
    yield TABLE.format(0, "plan")
    yield '<tr><th align="left" width="15%">Step</th><th align="left">Minutes</th><th></th></tr>'
    for place, step in enumerate(lesson.steps):
        answer = f"<br><b>Answer: {escape(step.answer)}</b>" if step.answer else ""
        note = f"<br><i>{_text(step.note)}</i>" if step.note else ""
        yield (
            f"<tr><td>{place + 1}. {lesson.title_of(place)}</td><td>{minutes[place]}</td>"
            f"<td>{_text(step.text)}{answer}{note}</td></tr>"
        )
    yield "</table>"
