from contagraph.engine.communities.solve import solve, output_times
from contagraph.engine.communities.system import System
from contagraph.engine.communities.threshold import reproduction_number, has_births
from contagraph.engine.results.result import Result, Curves


def run(model, network, job):
    system = System(model, network, job.rng("start"))
    s = solve(system, output_times(model.duration, model.every), lambda t: job.check())
    nodes = dict(zip(system.compartments, s.final)) | {"peak": s.peaks[:-1], "peak_time": s.peak_times[:-1]}
    c = Curves(
        label="Equations",
        times=s.times,
        compartments=system.compartments,
        totals=s.totals,
        parts=network.names,
        series=s.series.transpose(0, 2, 1),
        nodes=nodes,
    )
    plain = System(model, network, job.rng("start"), attack=False)
    summary = {
        "methods": {"ode": {"attack_rate": s.attack_rate, "peak": s.peaks[-1], "peak_time": s.peak_times[-1]}},
        "R0": reproduction_number(plain),
    }
    if has_births(plain):
        from contagraph.engine.communities.equilibria import equilibria

        for e in equilibria(plain, job.check):
            if e.stable:
                summary["equilibrium"] = dict(zip(system.compartments, e.totals))
    yield Result(network=network, methods={"ode": c}, summary=summary)
