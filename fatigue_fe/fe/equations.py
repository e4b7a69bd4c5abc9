"""Assembling and solving the equations of a supported mesh."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import numpy as np
import qdldl
from numpy.typing import NDArray
from scipy import sparse

from fatigue_fe.arrays import Floats
from fatigue_fe.fe.space import Space
from fatigue_fe.fe.supports import Hold
from fatigue_fe.inputs.errors import AnalysisError


class SingularError(AnalysisError):
    """A pivot of the factorisation is zero."""


@contextmanager
def _singular_named() -> Iterator[None]:
    try:
        yield
    except (RuntimeError, np.linalg.LinAlgError) as error:
        raise SingularError(f"the equations have no solution ({error}). Look for a sliver in the joint.") from None


@cache
def _upper(size: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    rows, columns = np.triu_indices(size)
    return rows, columns


class Equations:
    """A sparse LDLᵀ factorisation that keeps its ordering from one matrix to the next.

    The nodes inside each element are eliminated first, in one batch, which nearly halves the time at order 4.
    """

    def __init__(self, space: Space, holds: list[Hold], hold_stiffness: float) -> None:
        self.size = space.unknowns
        self.unknowns = (2 * space.elements[:, :, None] + np.arange(2)).reshape(len(space.elements), -1)
        self._split = 6 * space.order
        self._rim, self._inside = self.unknowns[:, : self._split], self.unknowns[:, self._split :]
        self._kept = int(self._rim.max()) + 1  # scikit-fem numbers the inside nodes last
        self._springs = [
            hold_stiffness * np.outer(hold.weights, hold.weights)[_upper(len(hold.weights))] for hold in holds
        ]
        blocks = [block.astype(np.int32) for block in (self._rim, *(hold.unknowns[None] for hold in holds))]
        first, second = (
            np.concatenate([block.take(_upper(block.shape[1])[side], axis=1).ravel() for block in blocks])
            for side in (0, 1)
        )
        self._places = np.minimum(first, second), np.maximum(first, second)
        self._factors: qdldl.Solver | None = None

    def factor(self, matrices: Floats) -> None:
        """Take the element matrices, (element, unknown, unknown)."""
        split = self._split
        with _singular_named():
            self._inverse = np.linalg.inv(matrices[:, split:, split:])
        self._coupling = self._inverse @ matrices[:, split:, :split]
        condensed = matrices[:, :split, :split] - matrices[:, :split, split:] @ self._coupling
        rows, columns = _upper(split)
        values = condensed.reshape(len(matrices), -1).take(rows * split + columns, axis=1)
        entries = np.concatenate([values.ravel(), *self._springs])
        upper = sparse.csc_matrix((entries, self._places), shape=(self._kept, self._kept))
        with _singular_named():
            if self._factors is None:
                self._factors = qdldl.Solver(upper, upper=True)
            else:
                self._factors.update(upper, upper=True)

    def is_positive_definite(self) -> bool:
        assert self._factors is not None
        return bool((self._factors.factors()[1] > 0).all() and (np.linalg.eigvalsh(self._inverse) > 0).all())

    def solve(self, force: Floats) -> Floats:
        assert self._factors is not None
        inside = force[self._inside][:, None, :]
        passed_on = np.bincount(self._rim.ravel(), (inside @ self._coupling).ravel())
        solution = np.empty(self.size)
        solution[: self._kept] = self._factors.solve(force[: self._kept] - passed_on)
        freed = (inside @ self._inverse)[:, 0] - (self._coupling @ solution[self._rim][:, :, None])[..., 0]
        solution[self._inside] = freed
        return solution

    def scatter(self, vectors: Floats) -> Floats:
        """The sum of element vectors, (element, unknown)."""
        return np.bincount(self.unknowns.ravel(), vectors.ravel(), self.size).astype(float, copy=False)
