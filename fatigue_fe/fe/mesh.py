"""A mesh of curved triangles, and how fine to make one."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from fatigue_fe.arrays import Complexes
from fatigue_fe.joint.outline import Outline

KeptT = TypeVar("KeptT")


@dataclass(frozen=True)
class Grading:
    """Element sizes, in thicknesses of the thinner plate unless said otherwise."""

    toe: float = 0.05
    read_out: float = 0.09  # at 0.4t, and growing in proportion to the distance from the toe
    notch: float = 0.16  # in notch radii
    growth: float = 0.9  # size gained per distance
    far: float = 8.0
    arc: float = 0.6  # radians per element
    tip: float = 0.02  # in clearances
    even: bool = False  # whether every toe gets the same size, whatever its shape

    def finer(self, factor: float) -> "Grading":
        """Give a grading with the sizes divided by this factor.

        At toes and tips they are divided by its cube, because the field is singular there.
        """
        gentle = factor**0.7
        sizes = self.toe / factor**3, self.read_out / factor, self.notch / factor
        return Grading(*sizes, self.growth / gentle, self.far / factor, self.arc / gentle, self.tip / factor**3)

    @classmethod
    def at_weld(cls, size: float) -> "Grading":
        """Give the grading whose elements at the toes have this size, in thicknesses.

        It is one of a family in which all sizes shrink together, as extrapolation to zero size assumes.
        """
        notch, growth, far = min(1.25 * size, 0.6), min(2 * size, 1), min(20 * size, 8)
        arc, tip = min(4 * size, 0.6), min(size / 2, 0.1)
        return cls(toe=size, read_out=1.8 * size, notch=notch, growth=growth, far=far, arc=arc, tip=tip, even=True)


@dataclass(frozen=True, eq=False)
class Topology:
    """The connections of a mesh, wherever its vertices are.

    Meshes that share a topology share all that follows from it.
    """

    triangles: NDArray[np.int64]  # (element, 3)
    edges: NDArray[np.int64]  # (boundary edge, 2), in the direction of the outline
    edge_segments: NDArray[np.int64]  # the place in `outline.segments` of each boundary edge
    chains: list[NDArray[np.int64]]  # (edge, 2) along each of `outline.curves`, as before the slits were opened
    originals: NDArray[np.int64]  # of each vertex: itself, or its twin across a slit
    _kept: dict[Hashable, Any] = field(default_factory=dict)

    def kept(self, name: Hashable, make: Callable[[], KeptT]) -> KeptT:
        """Give what is cached under this name, and make it first if there is none."""
        if name not in self._kept:
            self._kept[name] = make()
        return self._kept[name]


@dataclass(frozen=True, eq=False)
class Mesh:
    """The triangles that fill an outline, as vertices and their connections."""

    outline: Outline
    vertices: Complexes
    topology: Topology

    def edges_named(self, name: str) -> NDArray[np.intp]:
        named = np.array([segment.name == name for segment in self.outline.segments])
        return np.flatnonzero(named[self.topology.edge_segments])


def with_slits_open(
    outline: Outline, vertices: Complexes, triangles: NDArray[np.int64], chains: list[NDArray[np.int64]]
) -> Mesh:
    """Build a mesh in which the two faces of each slit have their own vertices.

    The triangles round a vertex share it only as far as they touch across sides that are no slit.
    """
    count, outer = len(vertices), len(outline.segments)
    edges, originals = np.concatenate(chains[:outer]), np.arange(count)
    if outline.slits:
        from scipy import sparse

        def keyed(pairs: NDArray[np.int64]) -> NDArray[np.int64]:
            return pairs.min(axis=1) * count + pairs.max(axis=1)

        vertex = triangles.ravel()  # of each corner of each triangle
        sides = np.arange(len(vertex)).reshape(-1, 3)[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
        sides = np.take_along_axis(sides, vertex[sides].argsort(axis=1), axis=1)
        sides = sides[keyed(vertex[sides]).argsort()]
        keys, cut = keyed(vertex[sides]), keyed(np.concatenate(chains[outer : outer + len(outline.slits)]))
        shared = np.flatnonzero((keys[1:] == keys[:-1]) & ~np.isin(keys[1:], cut))
        linked = sides[shared].ravel(), sides[shared + 1].ravel()
        links = sparse.coo_matrix((np.ones(2 * len(shared)), linked), shape=(len(vertex),) * 2)
        groups, group = sparse.csgraph.connected_components(links, directed=False)
        of_group = np.zeros(groups, dtype=np.int64)
        of_group[group] = vertex
        twins = np.setdiff1d(np.arange(groups), np.unique(of_group, return_index=True)[1])
        originals = np.concatenate([originals, of_group[twins]])
        of_group[twins] = count + np.arange(len(twins))
        on_boundary = of_group[group[sides[np.searchsorted(keys, keyed(edges))]]]
        edges = np.where(edges[:, :1] < edges[:, 1:], on_boundary, on_boundary[:, ::-1])
        triangles = of_group[group].reshape(-1, 3)
    edge_segments = np.repeat(np.arange(outer), [len(chain) for chain in chains[:outer]])
    return Mesh(outline, vertices[originals], Topology(triangles, edges, edge_segments, chains, originals))
