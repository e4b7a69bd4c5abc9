"""Assembling and solving the equations of a supported mesh."""

import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import numpy as np
import qdldl
from numpy.typing import NDArray
from scipy import sparse

from fatigue_fe.arrays import Floats
from fatigue_fe.fe.space import Space
from fatigue_fe.fe.supports import Constraint
from fatigue_fe.inputs.errors import AnalysisError

# The largest residual of a solution, as a share of the largest term in its equations. A sound solve leaves 1e-15.
MOST_RESIDUAL = 1e-11


class SingularError(AnalysisError):
    """The error that a pivot of the factorisation is zero, or that a solution does not satisfy its equations."""


@contextmanager
def _reporting_singular() -> Iterator[None]:
    try:
        yield
    except (RuntimeError, np.linalg.LinAlgError) as error:
        raise SingularError(f"the equations have no solution ({error}). Look for a sliver in the joint.") from None


@cache
def _upper(size: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    rows, columns = np.triu_indices(size)
    return rows, columns


def _distinct(keys: NDArray[np.int64]) -> tuple[NDArray[np.int64], NDArray[np.intp]]:
    """Give the distinct keys in order, and the place of each key among them, as `np.unique` does.

    NumPy sorts values several times faster than it finds their order, so each key carries its index through the sort.
    """
    shift = len(keys).bit_length()
    if int(keys.max()).bit_length() + shift > 62:
        return np.unique(keys, return_inverse=True)
    carried = np.sort(keys << shift | np.arange(len(keys)))
    ordered = carried >> shift
    is_new = np.concatenate([[True], ordered[1:] != ordered[:-1]])
    places = np.empty(len(keys), dtype=np.intp)
    places[carried & (1 << shift) - 1] = is_new.cumsum() - 1
    return ordered[is_new], places


class _AssemblyPlan:
    """The place in the sparse matrix of each entry of each element.

    It follows from the topology, and serves every mesh that has that topology.
    """

    def __init__(self, space: Space, constraints: list[Constraint]) -> None:
        nodes, split = space.elements.shape[1], 6 * space.order
        self.unknowns = (2 * space.elements[:, :, None] + np.arange(2)).reshape(len(space.elements), -1)
        self.rim, self.inside = self.unknowns[:, :split].copy(), self.unknowns[:, split:].copy()
        self.kept = int(self.rim.max()) + 1  # scikit-fem numbers the inside nodes last
        entries = np.arange(4 * nodes**2).reshape(2, 2, nodes, nodes).transpose(2, 0, 3, 1).reshape(2 * nodes, -1)
        self.inside_entries, self.across_entries = entries[split:, split:], entries[split:, :split]
        self.rim_entries = entries[_upper(split)]
        self.upper_entries = np.arange(split**2).reshape(split, -1)[_upper(split)]
        blocks = (self.rim, *(constraint.unknowns[None] for constraint in constraints))
        first, second = (
            np.concatenate([block.take(_upper(block.shape[1])[side], axis=1).ravel() for block in blocks])
            for side in (0, 1)
        )
        keys = np.maximum(first, second) * self.kept + np.minimum(first, second)
        places, self.slots = _distinct(keys)
        self.rows = (places % self.kept).astype(np.int32)
        self.column_starts = np.searchsorted(places, self.kept * np.arange(self.kept + 1)).astype(np.int32)
        self.spare: list[qdldl.Solver] = []  # factorisations that nothing uses any more, with their ordering


class Equations:
    """A sparse LDLᵀ factorisation that keeps its ordering from one matrix to the next.

    The nodes inside each element are eliminated first, in one batch, which nearly halves the time at order 4.
    """

    def __init__(self, space: Space, constraints: list[Constraint], constraint_stiffness: float) -> None:
        held = tuple(constraint.unknowns.tobytes() for constraint in constraints)
        plan = space.mesh.topology.kept(("plan", space.order, held), lambda: _AssemblyPlan(space, constraints))
        self._plan = plan
        self.size, self.unknowns = space.unknowns, plan.unknowns
        self._rim, self._inside, self._kept = plan.rim, plan.inside, plan.kept
        self._springs = [
            constraint_stiffness * np.outer(constraint.weights, constraint.weights)[_upper(len(constraint.weights))]
            for constraint in constraints
        ]
        self._factors: qdldl.Solver | None = None

    def factor(self, matrices: Floats) -> None:
        """Assemble and factorise the element matrices, (element, component, component, node, node)."""
        plan, flat = self._plan, matrices.reshape(len(matrices), -1)
        across = flat.take(plan.across_entries, axis=1)
        with _reporting_singular():
            self._inverse = np.linalg.inv(flat.take(plan.inside_entries, axis=1))
        self._coupling = self._inverse @ across
        values = flat.take(plan.rim_entries, axis=1)
        values -= (across.swapaxes(1, 2) @ self._coupling).reshape(len(flat), -1).take(plan.upper_entries, axis=1)
        summed = np.bincount(plan.slots, np.concatenate([values.ravel(), *self._springs]))
        upper = sparse.csc_matrix((summed, plan.rows, plan.column_starts), shape=(self._kept, self._kept))
        self._upper, self._lower, self._diagonal = upper, upper.T, summed[plan.column_starts[1:] - 1]
        with _reporting_singular():
            if self._factors is not None:
                self._factors.update(upper, upper=True)
                return
            try:
                self._factors = plan.spare.pop()
                self._factors.update(upper, upper=True)
            except IndexError:
                self._factors = qdldl.Solver(upper, upper=True)
        weakref.finalize(self, plan.spare.append, self._factors)

    @property
    def is_factored(self) -> bool:
        return self._factors is not None

    def is_positive_definite(self) -> bool:
        assert self._factors is not None
        try:
            np.linalg.cholesky(self._inverse)
        except np.linalg.LinAlgError:
            return False
        return bool((self._factors.factors()[1] > 0).all())

    def solve(self, force: Floats) -> Floats:
        """Find the displacement under this force, or raise SingularError if it leaves a residual."""
        assert self._factors is not None
        inside = force[self._inside][:, None, :]
        condensed_force = np.bincount(self._rim.ravel(), (inside @ self._coupling).ravel())
        solution = np.empty(self.size)
        rim_force = force[: self._kept] - condensed_force
        solution[: self._kept] = self._factors.solve(rim_force)
        self._check_residual(solution[: self._kept], rim_force)
        inside_solution = (inside @ self._inverse)[:, 0] - (self._coupling @ solution[self._rim][:, :, None])[..., 0]
        solution[self._inside] = inside_solution
        return solution

    def _check_residual(self, solution: Floats, force: Floats) -> None:
        """Refuse a solution that does not satisfy its equations.

        qdldl's `update` does not report a zero pivot, and leaves factors that give plausible nonsense.
        """
        residual = self._upper @ solution + self._lower @ solution - self._diagonal * solution - force
        scale = np.sqrt(np.abs(self._diagonal)) + 1e-300  # evens out the stiff springs and the elements
        if not np.abs(residual / scale).max() <= MOST_RESIDUAL * np.abs(scale * solution).max() < np.inf:
            raise SingularError(
                "the equations have no solution (the solver's answer does not satisfy them). "
                "Look for a sliver in the joint. If it has none, upgrade qdldl."
            )

    def scatter(self, vectors: Floats) -> Floats:
        """Sum element vectors, (element, unknown), into one vector over all the unknowns."""
        return np.bincount(self.unknowns.ravel(), vectors.ravel(), self.size).astype(float, copy=False)
