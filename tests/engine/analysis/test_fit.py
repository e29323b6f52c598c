import numpy as np
import pytest
from scipy import optimize, stats
from scipy.integrate import solve_ivp

import contagraph
from contagraph import Cancelled, InputError, Study
from contagraph.engine.analysis.fit.expected import observable
from contagraph.engine.analysis.fit.noise import NegativeBinomial, Normal, Poisson
from contagraph.engine.analysis.fit.search import Likelihood

PEOPLE, TIMES = 5000, np.arange(2.0, 42, 2)
MODEL = {"kind": "communities", "population": PEOPLE, "infected": {"nodes": {"all": 5}}, "duration": 10}
NARROW = {"beta": [0.15, 0.6], "gamma": [0.05, 0.4]}
RATES = {"beta": [0.05, 3], "gamma": [0.02, 2]}


def sir(beta, gamma, times=TIMES):
    def slopes(_, y):
        return -beta * y[0] * y[1] / PEOPLE, (beta * y[0] / PEOPLE - gamma) * y[1]

    return solve_ivp(slopes, (0, times[-1]), (PEOPLE - 5, 5), t_eval=times, rtol=1e-10, atol=1e-10).y


def fitted(values, model=MODEL, network=None, **keys):
    fit = {"times": TIMES.tolist(), "values": list(values), "free": RATES, "starts": 1} | keys
    study = Study(model=model, fit=fit, **({"network": network} if network else {}))
    return study, contagraph.run(study)


def estimates(result):
    return {key: each["estimate"] for key, each in result.summary["fit"]["parameters"].items()}


def test_intervals_of_a_straight_line_are_students():
    x = np.arange(12.0)
    y = 4 + 0.5 * x + np.random.default_rng(0).normal(size=12)
    likelihood = Likelihood(y, lambda p: 10 * p[0] + p[1] * x, Normal())
    best = likelihood.optimise(np.array([0.9, 0.1]))
    line = stats.linregress(x, y)
    expected = stats.t.interval(0.95, 10, line.slope, line.stderr)
    assert [path[-1].x[1] for path in likelihood.interval(best, 1)] == pytest.approx(expected, abs=1e-3)
    assert [path[-1].x[1] for path in likelihood.interval_of(best, lambda p: p[1])] == pytest.approx(expected, abs=1e-3)


def test_the_laws_of_noise_are_scipys():
    counts, mean = np.array([0.0, 3, 40, 2]), np.array([0.5, 9, 12, 20])
    assert Poisson().misfit(counts, mean) == pytest.approx(-2 * stats.poisson.logpmf(counts, mean).sum())
    assert np.array_equal(Poisson().spread(mean), stats.poisson.interval(0.95, mean))
    noise = NegativeBinomial().tuned(counts, mean)
    law = stats.nbinom(noise.dispersion, noise.dispersion / (noise.dispersion + mean))
    assert noise.misfit(counts, mean) == pytest.approx(-2 * law.logpmf(counts).sum())
    assert np.array_equal(noise.spread(mean), law.interval(0.95))


def test_least_squares_agrees_with_scipy_and_one_click_adopts_it():
    counts = np.random.default_rng(1).normal(sir(0.6, 0.2)[1], 20)
    study, result = fitted(counts, train=30, starts=4)
    best, _ = optimize.curve_fit(lambda t, *rates: sir(*rates, t)[1], TIMES[:15], counts[:15], (0.6, 0.2))
    assert list(estimates(result).values()) == pytest.approx(best, rel=1e-4)
    fit = result.summary["fit"]
    assert fit["identifiable"]
    assert fit["R0"]["low"] < 3 < fit["R0"]["high"] < 3.2
    assert fit["forecast"]["counts"] == 5
    assert fit["forecast"]["within_band"] >= 4
    assert study.accepting(result.figures[-2].buttons[0]).model.disease.values == estimates(result)


def test_the_curves_shown_are_those_of_the_estimates_and_the_files_those_of_the_study():
    study, result = fitted(sir(0.4, 0.15)[1], free=NARROW)
    curves = result.methods["ode"]
    assert np.interp(TIMES, curves.times, curves.totals[:, 1]) == pytest.approx(sir(0.4, 0.15)[1], rel=1e-3)
    assert result.summary["fit"]["methods"]["ode"]["peak"] == pytest.approx(curves.totals[:, 1].max(), rel=1e-2)
    alone = contagraph.run(study.edited({"fit": None}))
    assert [list(row) for row in result.tables()["totals.csv"]] == [list(row) for row in alone.tables()["totals.csv"]]


def test_running_totals_are_fitted_as_new_cases_and_corrections_are_reported():
    totals = 0.4 * (PEOPLE - 5 - sir(0.6, 0.2)[0])
    totals[12:] -= totals[12] - totals[11] + 30
    keys = {"observe": {"flow": ["S", "I"]}, "noise": "poisson", "free": RATES | {"detection": [0.05, 1]}}
    _, result = fitted([*totals[:5], None, *totals[6:]], cumulative=True, origin="2020-03-01", **keys)
    assert estimates(result) == pytest.approx({"beta": 0.6, "gamma": 0.2, "detection": 0.4}, rel=1e-3)
    assert "2020-03-27 (by 30)" in result.notes[-1].text


def test_the_start_can_be_estimated():
    _, late = fitted(sir(0.6, 0.2, TIMES + 3.5)[1].round(), free=RATES | {"start": [-20, 20]})
    assert estimates(late)["start"] == pytest.approx(-3.5, abs=0.05)
    _, first = fitted(sir(0.6, 0.2)[1].round(), MODEL | {"infected": {"count": 1}}, free=RATES | {"infected": [0, 99]})
    assert estimates(first)["infected"] == pytest.approx(5, abs=0.05)


def test_early_growth_cannot_tell_the_rates_apart():
    _, result = fitted(5 * np.exp(0.1 * TIMES) + np.resize([2, -2], 20), MODEL | {"population": 1e9}, free=NARROW)
    assert result.summary["fit"]["identifiable"] is False
    assert "rely" in result.words[0]
    assert estimates(result)["beta"] - estimates(result)["gamma"] == pytest.approx(0.1, abs=0.002)


def test_poisson_noise_on_clustered_counts_offers_the_negative_binomial():
    new = -np.diff(sir(0.6, 0.2)[0], prepend=PEOPLE - 5)
    counts = np.random.default_rng(2).negative_binomial(10, 10 / (10 + new))
    study, result = fitted(counts.tolist(), observe={"flow": ["S", "I"]}, noise="poisson")
    better = contagraph.run(study.accepting(next(note.fix for note in result.notes if note.fix))).summary["fit"]
    assert better["parameters"]["beta"]["low"] < 0.6 < better["parameters"]["beta"]["high"]
    assert better["aic"] < result.summary["fit"]["aic"] - 20


def test_a_contact_model_is_fitted_to_counts_of_people():
    network = {"generator": {"kind": "complete", "size": 30}}
    model = {"p": 0.02, "gamma": 0.25, "steps": 40, "infected": {"fraction": 0.02}, "methods": ["condensed"]}
    truth = contagraph.run(Study(network=network, model=model)).methods["condensed"].totals[::2, 0]
    keys = {"observe": {"flow": ["S", "I"]}, "free": {"p": [0.001, 0.5]}, "starts": 1}
    _, result = fitted((-30 * np.diff(truth)).round(3), model | {"p": 0.05, "steps": 5}, network, **keys)
    assert estimates(result)["p"] == pytest.approx(0.02, rel=1e-3)


def test_a_fit_can_be_cancelled():
    heard = []
    study = Study(model=MODEL, fit={"times": [1, 2, 3], "values": [5, 9, 12], "free": RATES})
    with pytest.raises(Cancelled):
        contagraph.run(study, on_progress=lambda p: heard.append(p.what), cancel=lambda: "intervals" in heard)
    assert "band" not in heard


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"free": {"bet": [0, 1]}}, "Did you mean “beta”"),
        ({"free": {"beta": [2, 1]}}, "must be below"),
        ({"free": {"detection": [0.1, 2]}}, "at most 1"),
        ({"observe": {"compartment": "E"}}, "no compartment “E”"),
        ({"observe": {"flow": ["S", "R"]}}, "no flow"),
        ({"train": 4}, "more counts than parameters"),
        ({"times": [1]}, "1 times, but 20 values"),
        ({"times": [1] * 20}, "must increase"),
        ({"method": "stochastic"}, "nothing to chance"),
        ({"noise": "pink"}, "not one of"),
    ],
)
def test_refusals(keys, message):
    with pytest.raises(InputError, match=message):
        fitted([1] * 20, **keys)


def test_the_influenza_of_1978(shared):
    fit = {"file": str(shared / "data/cases/influenza_england_1978_school.csv"), "free": RATES, "starts": 1}
    result = contagraph.run(Study(model=MODEL | {"population": 763, "infected": {"count": 1}}, fit=fit))
    assert estimates(result) == pytest.approx({"beta": 1.669, "gamma": 0.4435}, abs=1e-3)


def test_a_second_summit_is_found_along_a_profile():
    def curve(x):
        return np.array([60 * (x[0] - 0.2) * (x[0] - 0.8), 20 * (x[1] - x[0]), 0.1 * (x[0] - 0.8)]) * 10 + 100

    likelihood = Likelihood(np.full(3, 100.0), curve, Poisson())
    near = likelihood.optimise(np.array([0.1, 0.1]))
    assert near.x[0] < 0.3
    assert [point.x for point in likelihood.other_optima(near, 0)] == [pytest.approx([0.8, 0.8], abs=1e-3)]


@pytest.mark.parametrize(("keys", "names"), [({}, "SIR"), ({"latency": 2}, "SEIR"), ({"disease": "SEI"}, "SEI")])
def test_the_compartments_of_rooms_can_be_observed(keys, names):
    found = observable(Study(model={"kind": "rooms", **keys}))
    assert [each.compartment for each in found if each.compartment] == list(names)
    assert found[len(names)].flow == tuple(names[:2])


def test_new_cases_of_a_pooled_method_count_reinfections():
    def slopes(_, y):
        cases = 0.5 * (PEOPLE - y[0]) * y[0] / PEOPLE
        return cases - 0.1 * y[0], cases

    cases = np.diff(solve_ivp(slopes, (0, TIMES[-1]), (5, 0), t_eval=TIMES, rtol=1e-10).y[1], prepend=0)
    model = MODEL | {"disease": "SIS", "population": PEOPLE / 2, "infected": {"nodes": {"a": 5}}}
    keys = {"observe": {"flow": ["S", "I"]}, "free": {"beta": RATES["beta"]}, "method": "well_mixed"}
    _, result = fitted(cases, model, {"nodes": ["a", "b"]}, **keys)
    assert estimates(result) == pytest.approx({"beta": 0.5}, rel=1e-4)


def test_the_onsets_of_a_disease_with_branches_are_read_off_its_curves():
    model = {"kind": "rooms", "disease": "flu", "unit": "day", "steps": 40, "methods": ["forecast"], "R0": 2.5}
    model["walkers"] = [{"name": "All", "size": 5000, "infected": 5}]
    curves = contagraph.run(Study(model=model)).methods["forecast"]
    assert Study(model=model).model.disease.common["P"].days == 1  # so all who are in it on one day fall ill the next
    onsets = curves.totals[:-1, curves.compartments.index("P")].reshape(-1, 2).sum(axis=1)
    _, result = fitted(onsets.round(2), model | {"R0": 1.5}, observe={"flow": ["P", "I"]}, free={"R0": [1, 5]})
    assert estimates(result) == pytest.approx({"R0": 2.5}, rel=1e-3)


def test_a_named_disease_on_people_is_fitted_to_the_number_ill():
    network = {"generator": {"kind": "complete", "size": 30}}
    model = {"disease": "flu", "R0": 2.5, "steps": 40, "infected": {"fraction": 0.02}, "methods": ["condensed"]}
    curves = contagraph.run(Study(network=network, model=model)).methods["condensed"]
    ill = 30 * curves.totals[2::2, curves.compartments.index("I")]
    _, result = fitted(ill.round(3), model | {"R0": 1.2}, network, free={"R0": [0.5, 6]})
    assert estimates(result) == pytest.approx({"R0": 2.5}, rel=1e-3)
