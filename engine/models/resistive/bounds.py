"""What Bourdin (2022) proves about the error of a condensed steady state."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from contagraph.engine.base.arrays import Floats, Ints
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.job import Job
from contagraph.engine.models.resistive.circuit import Circuit
from contagraph.engine.network.partition import Partition

LAPLACE_NODES = 800  # its bound takes the singular values of full matrices
EPSILONS = 10.0 ** np.arange(2, -4.1, -0.5)


def variance_bound(circuit: Circuit, potential: Floats, groups: Partition) -> float:
    """The paper's (22), which is an upper bound on the energy error. Each fixed node is a group of its own."""
    values = np.nan_to_num(potential)
    strength = circuit.strength
    totals = groups.sums(strength)
    means = groups.sums(strength * values) / np.where(totals > 0, totals, 1)
    return float(2 * np.sqrt(0.5 * (strength * (values - means[groups.labels]) ** 2).sum()))


def laplace_bound(circuit: Circuit, condensed: Floats, groups: Partition) -> float | None:
    """The paper's (31), ‖A⁻¹‖ ‖C − A‖ ‖C⁻¹B‖ in the 2-norm, where C⁻¹B is the condensed potential."""
    held = circuit.held
    if circuit.sources[~circuit.fixed].any() or held.sum() > LAPLACE_NODES:
        return None
    fixed, labels = circuit.fixed[held], groups.labels[held]

    def averaging(weights: Floats) -> Floats:
        """A row says that a potential is the weighted mean of its neighbours', or that it is given."""
        totals = np.where(fixed, np.inf, weights.sum(axis=1))
        return np.asarray(weights / totals[:, None] + np.diag(np.where(fixed, 1.0, -1.0)))

    fine = averaging(circuit.weights[held][:, held].toarray())
    coarse = averaging(circuit.condensed(groups).weights[labels][:, labels].toarray() / np.bincount(labels)[labels])
    smallest = np.linalg.svd(fine, compute_uv=False)[-1]
    return float(np.linalg.norm(coarse - fine, 2) * np.linalg.norm(condensed[held]) / smallest) if smallest else None


def stiffened(circuit: Circuit, condensed: Floats, groups: Partition, job: Job) -> Iterator[float]:
    """For each ε, the energy error once the links inside groups are multiplied by 1 + 1/ε."""
    inside = groups.labels[circuit.near] == groups.labels[circuit.far]
    for done, epsilon in enumerate(EPSILONS):
        job.tick(done, len(EPSILONS), "values of ε")
        stiff = replace(circuit, conductance=circuit.conductance * (1 + inside / epsilon))
        try:
            yield circuit.energy(stiff.steady(job) - condensed)
        except InputError:  # rounding has swallowed the other links, so the series ends here
            return


def loose_groups(circuit: Circuit, groups: Partition) -> Ints:
    """The groups that their own links do not hold together."""
    own = circuit.linked(groups.labels[circuit.near] == groups.labels[circuit.far])
    pieces = np.flatnonzero(circuit.held)[np.unique(own.parts[circuit.held], return_index=True)[1]]
    return np.flatnonzero(np.bincount(groups.labels[pieces]) > 1)
