"""The kernels in batched NumPy. Prints one number: records a second, seconds a step, or operations a second.

    numpy_kernels.py assign|fusion|multiply SECONDS
"""
import sys
import time
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# The standard stream, as in bench/Shared/StandardStream.cs.
FEATURES, CLUSTERS, RANK, NOISE = 100, 5, 5, 0.02

# A batch is large enough to hide the cost of each NumPy call.
BATCH, BATCHES = 1024, 40

# The paper's size of sketch. The two weights change the result of a step, and not its cost.
FUSION_RECORDS, FUSION_STEPS, LAMBDA, DAMPING = 100, 5, 1e-5, 0.5

# Large enough for OpenBLAS to reach its peak.
PRODUCT_SIDE = 1000

# Rounding can leave an eigenvalue at or below zero, where its root could not be divided by.
LEAST_EIGENVALUE = 1e-14


def fastest(work: Callable[[], object], budget: float) -> float:
    work()
    times: list[float] = []
    while not times or sum(times) < budget:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def standard_stream(records: int) -> tuple[Array, Array, Array, NDArray[np.int64]]:
    """Zero-filled records, their 0/1 masks, the true bases (clusters x rank x features) and the true labels."""
    random = np.random.default_rng(1)
    bases = random.normal(size=(CLUSTERS, RANK, FEATURES))
    labels = random.integers(CLUSTERS, size=records)
    coefficients = np.zeros((records, CLUSTERS, RANK))
    coefficients[np.arange(records), labels] = random.normal(scale=RANK**-0.5, size=(records, RANK))
    values = coefficients.reshape(records, -1) @ bases.reshape(-1, FEATURES) + random.normal(
        scale=NOISE, size=(records, FEATURES)
    )
    masks = random.integers(2, size=values.shape).astype(float)
    return values * masks, masks, bases, labels


class Assigner:
    """Ridge projections on the true bases. It finds only the cluster and the fills: no confidence or outlier score."""

    def __init__(self, bases: Array) -> None:
        self.directions = bases.reshape(-1, FEATURES)
        self.products = np.ascontiguousarray((bases[:, :, None] * bases[:, None]).reshape(-1, FEATURES).T)

    def answer(self, values: Array, masks: Array) -> tuple[NDArray[np.int64], Array]:
        systems = (masks @ self.products).reshape(-1, CLUSTERS, RANK * RANK)
        systems[:, :, :: RANK + 1] += NOISE**2
        sides = (values @ self.directions.T).reshape(-1, CLUSTERS, RANK, 1)
        coefficients = np.linalg.solve(systems.reshape(-1, CLUSTERS, RANK, RANK), sides)
        clusters = np.einsum('nkri,nkri->nk', coefficients, sides).argmax(axis=1)
        coefficients[clusters[:, None] != np.arange(CLUSTERS)] = 0
        filled = coefficients.reshape(len(values), -1) @ self.directions
        filled *= 1 - masks
        filled += values
        return clusters, filled


def assignment_rate(budget: float) -> float:
    values, masks, bases, labels = standard_stream(BATCH * BATCHES)
    assigner, batches = Assigner(bases), list(zip(np.split(values, BATCHES), np.split(masks, BATCHES)))
    if not np.array_equal(assigner.answer(*batches[0])[0], labels[:BATCH]):
        raise SystemExit('the baseline put records in the wrong clusters')

    def answer_all() -> None:
        for batch in batches:
            assigner.answer(*batch)

    return len(values) / fastest(answer_all, budget)


def gram(rows: Array) -> Array:
    return rows @ rows.transpose(0, 2, 1)


def of_matrices(matrices: Array, *functions: Callable[[Array], Array]) -> list[Array]:
    """Functions of a stack of positive semidefinite matrices, each given the square roots of the eigenvalues."""
    values, vectors = np.linalg.eigh(matrices)
    roots = np.sqrt(values.clip(LEAST_EIGENVALUE, None))
    return [(vectors * function(roots)[:, None]) @ vectors.transpose(0, 2, 1) for function in functions]


def mean_logs(proxies: Array) -> Array:
    """Proxies are records x rank x features. Each pair is decomposed once, for both of its ends."""
    records = len(proxies)
    stacked, (first, second) = proxies.reshape(-1, FEATURES), np.triu_indices(records, 1)
    links = (stacked @ stacked.T).reshape(records, RANK, records, RANK)
    crosses = links[first, :, second]
    [gains] = of_matrices(gram(crosses), lambda cosine: 1 / (cosine * np.sinc(np.arccos(cosine.clip(0, 1)) / np.pi)))
    links[first, :, second] = blocks = gains @ crosses
    links[second, :, first] = blocks.transpose(0, 2, 1)
    pulls = (links.reshape(len(stacked), -1) @ stacked).reshape(proxies.shape) / records
    return pulls - pulls @ proxies.transpose(0, 2, 1) @ proxies


def turn_to_records(proxies: Array, directions: Array, gaps: Array) -> Array:
    """Directions and gaps are records x 1 x features."""

    def split(vectors: Array) -> tuple[Array, Array]:
        lengths = np.linalg.norm(vectors, axis=2, keepdims=True)
        return lengths, vectors / lengths

    across = proxies.transpose(0, 2, 1)
    _, axes = np.linalg.eigh(gram(proxies @ directions.transpose(0, 2, 1)) + DAMPING * (proxies * gaps) @ across)
    nearest = axes[:, None, :, -1] @ proxies
    completions = nearest @ directions.transpose(0, 2, 1) * directions + DAMPING * gaps * nearest
    inside, weights = split(completions @ across)
    held = weights @ proxies
    outside, away = split(completions - inside * held)
    angles = np.arctan2(outside, inside) / (1 + LAMBDA * len(proxies))
    return proxies + weights.transpose(0, 2, 1) * (np.sin(angles) * away + (np.cos(angles) - 1) * held)


def fusion_step(proxies: Array, directions: Array, gaps: Array) -> Array:
    tangents = mean_logs(proxies)
    kept, turned = of_matrices(gram(tangents), np.cos, lambda speed: np.sin(speed) / speed)
    return turn_to_records(kept @ proxies + turned @ tangents, directions, gaps)


def fusion_seconds(budget: float) -> float:
    values, masks, _, _ = standard_stream(FUSION_RECORDS)
    directions, gaps = (values / np.linalg.norm(values, axis=1, keepdims=True))[:, None], 1 - masks[:, None]
    start = (
        np.linalg.qr(np.random.default_rng(2).normal(size=(FUSION_RECORDS, FEATURES, RANK)))[0]
        .transpose(0, 2, 1)
        .copy()
    )

    def solve() -> None:
        proxies = start
        for _ in range(FUSION_STEPS):
            proxies = fusion_step(proxies, directions, gaps)
        if not np.allclose(gram(proxies), np.eye(RANK)):
            raise SystemExit("the baseline's proxies are no longer orthonormal")

    return fastest(solve, budget) / FUSION_STEPS


def multiply_rate(budget: float) -> float:
    left, right = np.random.default_rng(1).normal(size=(2, PRODUCT_SIDE, PRODUCT_SIDE))
    return 2 * PRODUCT_SIDE**3 / fastest(lambda: left @ right, budget)


if __name__ == '__main__':
    print(
        {'assign': assignment_rate, 'fusion': fusion_seconds, 'multiply': multiply_rate}[sys.argv[1]](
            float(sys.argv[2])
        )
    )
