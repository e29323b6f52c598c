"""10⁵ people and 10⁶, each in a new process: people, groups and 20 random runs over 100 steps."""

import json
import resource
import subprocess
import sys
from collections.abc import Iterator

from measure import Row, timed

import contagraph

MODEL = {"p": 0.06, "steps": 100, "infected": {"fraction": 1e-3}, "runs": 20}
METHODS = ["microscopic", "condensed", "stochastic"]


def study(size: int) -> contagraph.Study:
    network = {"generator": {"kind": "erdos_renyi", "size": size, "degree": 10}}
    return contagraph.Study(network=network, model=MODEL | {"methods": METHODS})


def measured(size: int) -> dict:
    done = subprocess.run([sys.executable, __file__, str(size)], capture_output=True, text=True, check=True)
    return json.loads(done.stdout)


def rows() -> Iterator[Row]:
    small, large = measured(10**5), measured(10**6)
    agree = all(abs(small["rates"][name] - large["rates"][name]) < 0.005 for name in METHODS)
    work, tenth, check = "10⁶ people, 5×10⁶ links", "a tenth of them", "the same attack rates"
    yield Row(f"Time: {work}", large["seconds"], tenth, small["seconds"], 12, agree, check, at_most=True)
    yield Row(f"Memory: {work}", large["memory"], tenth, small["memory"], 12, agree, check, "MB", at_most=True)
    yield Row(f"Memory: {work}", large["memory"], "the budget", 2000, 1, agree, check, "MB", at_most=True)


if __name__ == "__main__":
    contagraph.run(study(20_000))  # loads the compiled loops
    whole = study(int(sys.argv[1]))
    seconds, result = timed(lambda: contagraph.run(whole), 1)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    rates = {name: found["attack_rate"] for name, found in result.summary["methods"].items()}
    print(json.dumps({"seconds": seconds, "memory": peak, "rates": rates}))
