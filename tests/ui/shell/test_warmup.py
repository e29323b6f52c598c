"""Kernels are compiled before they are needed, and a run that has to wait for one says so."""

import threading
from itertools import islice

from numba.core.event import trigger_event

from contagraph.engine.base.job import Job
from contagraph.engine.models.contact.runs.kernel import make_runs
from contagraph.engine.models.table import model_class
from contagraph.engine.network.generators import generate
from contagraph.engine.run import finish
from contagraph.engine.study.study import Study
from contagraph.ui.page.status import StatusBar
from contagraph.warmup import compile_kernels, is_compiling, load_libraries


def test_the_warm_up_runs_every_method_of_the_main_model():
    ran = {method for result in compile_kernels(lambda: False, Job()) for method in result.methods}
    assert ran >= {*model_class("contact").METHODS, "ode", "agents"}


def test_its_first_study_readies_the_kernel_for_any_school():
    (first,) = islice(compile_kernels(lambda: False, Job()), 1)
    assert set(first.methods) == {"stochastic"}
    ready = set(make_runs.dispatcher.signatures)
    school = generate({"kind": "roster", "setting": "secondary school", "sizes": dict.fromkeys("ABCDEFGHIJKL", 30)})
    measures = [{"kind": "close", "cases": 2, "days": 5}, {"kind": "vaccinate", "doses": 9}]
    model = {"kind": "contact", "disease": {"preset": "norovirus"}, "infected": {"count": 2}, "measures": measures}
    finish(Study(network=school, model=model | {"methods": ["stochastic"], "runs": 10}), Job())
    assert set(make_runs.dispatcher.signatures) == ready


def test_a_run_that_waits_for_the_compiler_says_so(user, qtbot, monkeypatch):
    load_libraries()
    user.open("contact-three-people")
    compiled, ended = threading.Event(), threading.Event()

    def slow_run(study, job):
        with trigger_event("numba:compile", data={"dispatcher": make_runs.dispatcher, "args": ()}):
            compiled.wait(60)
        ended.wait(60)
        yield from ()

    monkeypatch.setattr("contagraph.engine.run.stream", slow_run)
    doing = user.window.findChild(StatusBar).doing
    user.document.run()
    qtbot.waitUntil(lambda: doing.isVisible() and "Getting ready" in doing.text())
    compiled.set()
    qtbot.waitUntil(lambda: doing.text() == "Working…")
    assert not is_compiling()
    ended.set()
