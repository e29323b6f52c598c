"""How often do a fit's 95% intervals hold the truth?

python benchmarks/interval_coverage.py [OUTBREAKS]     200 for each kind of noise, unless stated

Each outbreak is an SIR epidemic among 10,000 with its own β and γ, solved by SciPy, not by Contagraph. It is counted on
30 days, with noise of the kind that the fit is told to expect.
"""

import sys
import time

import numpy as np
from scipy.integrate import solve_ivp

import contagraph

PEOPLE, FIRST = 10_000, 10
TIMES = np.arange(2, 62, 2)
NEW_CASES = {"flow": ["S", "I"]}
NOISES = {
    "least_squares": ({"compartment": "I"}, lambda rng, ill, new: rng.normal(ill, 40)),
    "poisson": (NEW_CASES, lambda rng, ill, new: rng.poisson(new)),
    "negative_binomial": (NEW_CASES, lambda rng, ill, new: rng.negative_binomial(8, 8 / (8 + new))),
}


def outbreak(beta, gamma):
    def slopes(_, state):
        infections = beta * state[0] * state[1] / PEOPLE
        return -infections, infections - gamma * state[1]

    s, i = solve_ivp(slopes, (0, TIMES[-1]), (PEOPLE - FIRST, FIRST), t_eval=TIMES, rtol=1e-10, atol=1e-10).y
    return i, -np.diff(s, prepend=PEOPLE - FIRST)


def covered(noise, seed):
    rng = np.random.default_rng(seed)
    gamma, r0 = rng.uniform(0.15, 0.3), rng.uniform(1.8, 3.5)
    observe, draw = NOISES[noise]
    fit = {
        "times": TIMES.tolist(),
        "values": draw(rng, *outbreak(r0 * gamma, gamma)).tolist(),
        "observe": observe,
        "free": {"beta": [0.01, 5], "gamma": [0.01, 2]},
        "noise": noise,
        "starts": 2,
    }
    model = {"kind": "communities", "population": PEOPLE, "infected": {"nodes": {"all": FIRST}}, "duration": 60}
    found = contagraph.run(contagraph.Study(model=model, fit=fit)).summary["fit"]
    intervals = found["parameters"]["beta"], found["parameters"]["gamma"], found["R0"]
    return [
        each["low"] <= truth <= each["high"] for each, truth in zip(intervals, (r0 * gamma, gamma, r0), strict=True)
    ]


def main():
    count, began = int(sys.argv[1]) if sys.argv[1:] else 200, time.process_time()
    print("| Noise | β | γ | R₀ |\n|---|---|---|---|")
    shares = []
    for noise in NOISES:
        shares.append(np.mean([covered(noise, seed) for seed in range(count)], axis=0))
        print(f"| {noise} |", *(f"{share:.1%} |" for share in shares[-1]), flush=True)
    print(f"{count} outbreaks each; {(time.process_time() - began) / (3 * count):.2f} s of one core for each fit.")
    return 0 if np.min(shares) >= 0.9 and np.max(shares) <= 0.98 else 1


if __name__ == "__main__":
    sys.exit(main())
