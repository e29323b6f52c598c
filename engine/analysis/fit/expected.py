"""What a model expects to be counted, as a function of the free parameters."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from contagraph.engine.analysis.runs import model_result
from contagraph.engine.analysis.variables import variables, with_values
from contagraph.engine.base.arrays import Floats
from contagraph.engine.base.errors import InputError, suggest
from contagraph.engine.base.job import Job
from contagraph.engine.base.spec import Parameter, check_range
from contagraph.engine.disease.disease import Disease, Transition
from contagraph.engine.disease.stages import StagedDisease
from contagraph.engine.models.interface import Model
from contagraph.engine.models.staged import TakesStages
from contagraph.engine.models.table import observer_class
from contagraph.engine.results.curves import Curves
from contagraph.engine.results.result import Result
from contagraph.engine.study.fit import Fit, Observe
from contagraph.engine.study.study import Study

OF_THE_COUNTS = ("detection", "start")  # free parameters that belong to the fit, and not to the model
LENGTHS = ("duration", "steps")
NO_EFFECT = (*LENGTHS, "every", "runs")
Values = Mapping[str, float]


def estimable(study: Study, fit: Fit | None = None) -> dict[str, tuple[Parameter, float]]:
    """What a fit can estimate, with its present value."""
    model = _smooth(study)
    found = {key: pair for key, pair in variables(model).items() if not pair[0].whole and key not in NO_EFFECT}
    if not len(study.network.source):
        found.pop("travel", None)
    for key in OF_THE_COUNTS:
        found.setdefault(key, (Fit.parameters()[key], fit.value(key) if fit else Fit.model_fields[key].default))
    return found


def usual_limits(key: str, declared: Parameter, value: float) -> tuple[float, float]:
    """Wide limits to begin with."""
    if key == "start" and declared.low is None:
        return value - 30, value + 30
    low, high = sorted((value / 30, value * 30)) if value else declared.slider or (0.0, 1.0)
    low, high = (float(f"{limit:.1g}") for limit in (low, high))
    return low if declared.low is None else max(low, declared.low), min(high, declared.high or math.inf)


def observable(study: Study) -> list[Observe]:
    """What the model has that can be counted."""
    disease = study.model.disease_used()
    if disease is None:
        return []
    flows = [
        flow for flow in disease.transitions if observer_class(study.model) or flow_weights(disease, flow) is not None
    ]
    return [*(Observe(compartment=name) for name in disease.names), *(Observe(flow=flow) for flow in flows)]


def _smooth(study: Study) -> Model:
    """The study's model, with a start that a fit can vary smoothly where it has one."""
    model = study.model
    return model.with_smooth_start(study.used_network) if isinstance(model, TakesStages) else model


class ExpectedCounts:
    """The bridge between the search, which knows only points x of the unit cube, and the study's model.

    `choose_method` is called once, first. After that `values` turns a point into parameters, and `expected` runs the
    model with them. The cube is logarithmic in each parameter plus a shift. The shift is 0 where the lower limit is
    positive, and small where it is 0. Where it is negative the shift is so large that the scale is all but linear.
    """

    def __init__(self, study: Study, fit: Fit, job: Job) -> None:
        self.fit = fit
        self._job = replace(job, brief=True, scheduler=None, on_progress=Job.on_progress)
        self.declared = _checked(estimable(study, fit), fit)
        self._own = variables(study.model).keys()
        self._numbers = study.model.numbers().keys()
        self._network = study.used_network
        self._study = Study(seed=study.seed, model=_smooth(study), network=study.network)
        self._low, self._high = np.array(list(fit.free.values())).T
        self._shift = np.where(
            self._low > 0, 0.0, np.where(self._low == 0, 1e-3, 1e3) * (self._high - self._low) - self._low
        )
        self.method = ""
        self.people = 1.0
        self._step = 1.0

    def choose_method(self, base: Result, counts: Floats) -> None:
        """The first one without chance in it. Where a model gives shares, counts of people are scaled to them."""
        model = self._study.model
        candidates = [self.fit.method] if self.fit.method else [*base.methods, *model.METHODS]
        for method in candidates:
            alone = self._study.with_model({"methods": [method]})
            curves = base.methods.get(method) or model_result(alone, self._job).methods[method]
            if curves.quantiles is None and len(curves.times) > 1:
                self._study = alone
                self.method = method
                self._step = float(curves.times[1])
                shares = counts.max() <= 1 and (counts % 1).any()
                self.people = len(base.network) if base.shares and not shares else 1.0
                return
        raise InputError("A fit needs a method that gives curves through time, and leaves nothing to chance.", "fit")

    def values(self, x: Floats) -> dict[str, float]:
        low = self._low + self._shift
        high = self._high + self._shift
        values = np.where(x >= 1, self._high, np.clip(low * (high / low) ** x - self._shift, self._low, self._high))
        return dict(zip(self.fit.free, values.tolist(), strict=True))

    def present(self) -> Floats:
        """The point of the study's own values."""
        values = np.clip([value for _, value in self.declared.values()], self._low, self._high)
        low = self._low + self._shift
        high = self._high + self._shift
        return np.asarray(np.log((values + self._shift) / low) / np.log(high / low))

    def split(self, values: Values) -> tuple[dict[str, float], dict[str, float]]:
        """Those of the model, and those of the counts."""
        own = {key: value for key, value in values.items() if key in self._own}
        # A parameter of the disease that is called “detection” or “start” is the model's, and leaves the fit's alone.
        free = {key: value for key, value in values.items() if key not in own}
        return own, {key: free.get(key, self.fit.value(key)) for key in OF_THE_COUNTS}

    def adopted(self, values: Values, study: Study) -> dict[str, object]:
        """The keys of the study, with these values in place, and running at least as long as the counts."""
        own, rest = self.split(values)
        model = with_values(_smooth(study), own)
        needed = self._lengths(model, math.ceil(max(self.fit.times) - rest["start"]))
        longer = {key: length for key, length in needed.items() if length > model.value(key)}
        return {"model": model.edited(longer), "fit": self.fit.edited(rest)}

    def _lengths(self, model: Model, end: float) -> dict[str, float]:
        """The setting with which the model runs until `end`."""
        lengths = {"duration": max(end, self._step), "steps": max(math.ceil(end / self._step), 1)}
        return {key: lengths[key] for key in LENGTHS if key in model.fields()}

    def expected(self, values: Values, times: Floats, since: Floats | None) -> Floats:
        """The counts at `times`. With `since`, they are new cases from each of those times on."""
        self._job.check()
        own, rest = self.split(values)
        clock = np.maximum(np.concatenate([times, [] if since is None else since]) - rest["start"], 0)
        seen = self._seen(own, clock) * self.people * rest["detection"]
        return seen if since is None else seen[: len(times)] - seen[len(times) :]

    def reproduction_number(self, values: Values) -> float | None:
        study = self._study.model_copy(update={"model": with_values(self._study.model, self.split(values)[0])})
        if observer := observer_class(study.model):
            found = observer(study.model, study.used_network, [0], self._what(), self._job).reproduction_number({})
        else:
            found = model_result(study, self._job).summary.get("R0")
        return float(found) if isinstance(found, int | float) and 0 < found < math.inf else None

    def _what(self) -> str | tuple[str, str]:
        return self.fit.observe.flow or str(self.fit.observe.compartment)

    def _seen(self, values: Values, times: Floats) -> Floats:
        """A compartment, or all who have made a flow. A model's `observer` is quicker, and knows each flow."""
        numbers = {key: value for key, value in values.items() if key in self._numbers}
        study, model = self._study, self._study.model
        if observer := observer_class(model):
            rest = {key: value for key, value in values.items() if key not in numbers}
            model = with_values(model, rest) if rest else model
            return np.asarray(observer(model, self._network, times, self._what(), self._job)(numbers))
        model = with_values(model, values)
        model = model.edited(self._lengths(model, float(times.max())))
        curves = model_result(study.model_copy(update={"model": model}), self._job).methods[self.method]
        if curves.times[-1] + self._step <= times.max():
            raise InputError(f"The model stops at time {curves.times[-1]:g}, before the counts do.", "fit")
        return np.interp(times, curves.times, _counted(curves, model.disease_used(), self._what()))


def _counted(curves: Curves, disease: Disease | None, what: str | Transition) -> Floats:
    """Through time: those in a compartment, or all who have made a flow since the start."""
    if isinstance(what, str) and what in curves.compartments:
        return curves.totals[:, curves.compartments.index(what)]
    transitions = disease.transitions if disease else ()
    if disease is None or isinstance(what, str) or what not in transitions:
        known = ", ".join([*curves.compartments, *map(" → ".join, transitions)])
        shown = what if isinstance(what, str) else " → ".join(what)
        raise InputError(f"The model has no “{shown}”. It has: {known}.", "fit.observe")
    weights = flow_weights(disease, what)
    if weights is None:
        flow = " → ".join(what)
        raise InputError(f"The curves do not tell how many go {flow}. Observe a compartment instead.", "fit.observe")
    return np.asarray((curves.totals - curves.totals[0]) @ weights)


def flow_weights(disease: Disease, flow: Transition) -> Floats | None:
    """The w for which w · (the change in each compartment) is the number who made the flow, if there is one.

    Each compartment changes by its flows in less its flows out, and a stage's branches keep their proportions. Those
    equations fix the flows, unless people can go round in a circle.

    >>> sir = StagedDisease.parse({"stages": {"S": {"on_infection": "I"}, "I": {"days": 2, "next": "R"}, "R": {}}})
    >>> round(float(flow_weights(sir, ("S", "I")) @ [-5, 3, 2]))
    5
    """
    flows = dict(zip(disease.transitions, np.eye(len(disease.transitions)), strict=True))
    equations = [np.array([(b == name) - (a == name) for a, b in flows], float) for name in disease.names]
    variants = disease.variants if isinstance(disease, StagedDisease) else ({},)
    for name, stage in variants[0].items():
        alike = all(variant[name].branches == stage.branches for variant in variants)
        if alike and stage.on_infection not in stage.branches:
            for (a, share_a), (b, share_b) in pairwise(stage.branches.items()):
                equations.append(share_b * flows[name, a] - share_a * flows[name, b])
    matrix = np.array(equations).T
    weights = np.linalg.lstsq(matrix, flows[flow])[0]
    return weights[: len(disease.names)] if np.allclose(matrix @ weights, flows[flow]) else None


def _checked(known: dict[str, tuple[Parameter, float]], fit: Fit) -> dict[str, tuple[Parameter, float]]:
    for key, limits in fit.free.items():
        if key not in known:
            hint = suggest(key, known) or f" These can: {', '.join(list(known)[:20])}."
            raise InputError(f"“{key}” cannot be estimated in this study.{hint}", "fit.free")
        for limit in limits:
            check_range(f"fit.free.{key}", limit, known[key][0])
    return {key: known[key] for key in fit.free}
