"""Isoparametric Lagrange elements on a mesh: scikit-fem's shape functions, numbering and quadrature."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import skfem
from numpy.typing import NDArray
from skfem.assembly import Dofs
from skfem.quadrature import get_quadrature

from fatigue_fe.arrays import Complexes, Floats
from fatigue_fe.fe.mesh import Mesh
from fatigue_fe.inputs.errors import AnalysisError
from fatigue_fe.joint.outline import arc_shape

ELEMENTS = {1: skfem.ElementTriP1, 2: skfem.ElementTriP2, 3: skfem.ElementTriP3, 4: skfem.ElementTriP4}
SIDES = ((0, 1), (1, 2), (0, 2))  # scikit-fem's order of a triangle's sides


class FoldedElementError(AnalysisError):
    """The error that a curved side has turned its element inside out, which a finer mesh cures."""


@dataclass(frozen=True)
class Shapes:
    """Shape functions at some points of the reference triangle."""

    values: Floats  # (point, node)
    gradients: Floats  # (2, point, node)

    @cached_property
    def gradient_products(self) -> Floats:
        """The products of the gradients in pairs, as (direction × direction × point, node × node)."""
        return np.einsum("rqi,sqj->rsqij", self.gradients, self.gradients).reshape(-1, self.values.shape[1] ** 2)


@dataclass(frozen=True)
class Metric:
    """The map from the reference triangle, at some points of some elements."""

    shapes: Shapes
    inverse: Floats  # (x or y, reference direction, element, point)
    jacobian: Floats

    @classmethod
    def at(cls, shapes: Shapes, nodes: Complexes) -> "Metric":
        first, second = _reference_slopes(shapes, nodes)
        jacobian = first.real * second.imag - first.imag * second.real
        return cls(shapes, np.array([[second.imag, -first.imag], [-second.real, first.real]]) / jacobian, jacobian)

    def gradients(self, values: Complexes) -> Complexes:
        """Give ∂/∂x and ∂/∂y, as (..., element, point, 2), of nodal values, (..., element, node)."""
        first, second = _reference_slopes(self.shapes, values)
        return np.stack([along[0] * first + along[1] * second for along in self.inverse], axis=-1)


def _reference_slopes(shapes: Shapes, values: Complexes) -> tuple[Complexes, Complexes]:
    relative = values - values[..., :1]  # or a small element that lies or moves far away loses digits
    return relative @ shapes.gradients[0].T, relative @ shapes.gradients[1].T


@dataclass(frozen=True)
class Space:
    """The elements of one order on a mesh, with their nodes and their quadrature."""

    mesh: Mesh
    order: int
    nodes: Complexes
    elements: NDArray[np.int64]  # (element, node): corners, sides, then the inside
    edge_nodes: NDArray[np.int64]  # (boundary edge, order + 1), in the direction of the outline
    metric: Metric  # at the quadrature points
    areas: Floats  # (element, quadrature point); in a tube, weighted by the radius

    @property
    def unknowns(self) -> int:
        return 2 * len(self.nodes)

    def counter_clockwise(self, triangles: NDArray[np.int64]) -> NDArray[np.int64]:
        """Turn triangles of three or six nodes counter-clockwise, as other programs expect them."""
        first, second, third = self.nodes[triangles[:, :3]].T
        clockwise = ((second - first).conj() * (third - first)).imag < 0
        return np.where(clockwise[:, None], triangles[:, [0, 2, 1, 5, 4, 3][: triangles.shape[1]]], triangles)


def reference_nodes(order: int) -> Floats:
    """Give the nodes of the reference triangle of this order, as (2, node)."""
    return ELEMENTS[order].doflocs.T


def _shapes(order: int, points: Floats) -> Shapes:
    element = ELEMENTS[order]()
    values, gradients = zip(*(element.lbasis(points, node) for node in range(len(element.doflocs))), strict=True)
    return Shapes(np.stack(values, axis=-1), np.stack(gradients, axis=-1))


@cache
def shapes_at_nodes(order: int, of_order: int) -> Shapes:
    """Give the shape functions of one order at the nodes of another."""
    return _shapes(order, reference_nodes(of_order))


@cache
def quadrature(order: int, degree: int) -> tuple[Shapes, Floats]:
    """Give the shape functions at the points of a quadrature of this degree, and the points' weights."""
    points, weights = get_quadrature(ELEMENTS[order].refdom, degree)
    return _shapes(order, points), weights


@dataclass(frozen=True)
class _Numbering:
    count: int
    elements: NDArray[np.int64]
    edge_nodes: NDArray[np.int64]
    side_edges: NDArray[np.int64]  # (element, side): the boundary edge that it is; any for an inner side
    side_senses: NDArray[np.int64]  # 1 along that edge, -1 against it, 0 for an inner side


def _number(mesh: Mesh, order: int) -> _Numbering:
    """Number the nodes of the elements of this order, and of the boundary's edges.

    scikit-fem sorts each triangle's corners, so a side's nodes run from its lower corner to its higher.
    """
    points, edges = np.array([mesh.vertices.real, mesh.vertices.imag]), mesh.topology.edges
    grid = mesh.topology.kept("grid", lambda: skfem.MeshTri(points, np.ascontiguousarray(mesh.topology.triangles.T)))
    numbering, count = Dofs(grid, ELEMENTS[order]()), len(mesh.vertices)
    side_keys = grid.facets[0].astype(np.int64) * count + grid.facets[1]
    sides = np.searchsorted(side_keys, edges.min(axis=1) * count + edges.max(axis=1))
    backward = edges[:, 0] > edges[:, 1]
    side_edges, side_senses = np.zeros((2, len(side_keys)), dtype=np.int64)
    side_edges[sides], side_senses[sides] = np.arange(len(edges)), np.where(backward, -1, 1)
    between = numbering.facet_dofs[:, sides].T if order > 1 else np.empty((len(sides), 0), dtype=np.int64)
    edge_nodes = np.column_stack([edges[:, 0], np.where(backward[:, None], between[:, ::-1], between), edges[:, 1]])
    elements = np.ascontiguousarray(numbering.element_dofs.T, dtype=np.int64)
    return _Numbering(numbering.N, elements, edge_nodes, side_edges[grid.t2f.T], side_senses[grid.t2f.T])


def build_space(mesh: Mesh, order: int) -> Space:
    """Build elements of this order on a mesh, curved to follow the outline's arcs."""
    topology = mesh.topology
    numbering = topology.kept(("numbering", order), lambda: _number(mesh, order))
    curvature = np.array([segment.curvature for segment in mesh.outline.segments])[topology.edge_segments]
    sines = curvature * np.abs(np.diff(mesh.vertices[topology.edges])[:, 0]) / 2
    half_turns = np.arcsin(np.clip(sines, -1, 1))[numbering.side_edges] * numbering.side_senses
    element_nodes = _place_nodes(mesh.vertices[numbering.elements[:, :3]], half_turns, order)
    nodes = np.empty(numbering.count, dtype=complex)
    nodes[numbering.elements] = element_nodes
    shapes, weights = quadrature(order, max(2, 2 * order - 2))
    metric = Metric.at(shapes, element_nodes)
    if (metric.jacobian * metric.jacobian[:, :1] <= 0).any():
        raise FoldedElementError("a curved element of the mesh is folded. Use smaller elements.")
    areas = np.abs(metric.jacobian) * weights
    if mesh.outline.radius:
        areas *= mesh.outline.girth(element_nodes @ shapes.values.T)
    return Space(mesh, order, nodes, numbering.elements, numbering.edge_nodes, metric, areas)


def _place_nodes(corners: Complexes, half_turns: Floats, order: int) -> Complexes:
    """Put the nodes of a curved side on its arc, and blend the bulge smoothly into the element."""
    weights = shapes_at_nodes(1, order).values
    nodes, (curved, side) = corners @ weights.T, np.nonzero(half_turns)
    start, end = np.array(SIDES)[side].T
    along = (1 + weights.T[end] - weights.T[start]) / 2
    blend = weights.T[start] * weights.T[end] / np.maximum(along * (1 - along), 1e-12)
    bulge = (arc_shape(half_turns[curved, side, None], along) - along) * blend
    np.add.at(nodes, curved, (corners[curved, end] - corners[curved, start])[:, None] * bulge)
    return nodes


@cache
def edge_shapes(order: int, fractions: tuple[float, ...]) -> tuple[Floats, Floats]:
    """Give the values and the slopes of the shape functions along one side, each as (point, node)."""
    shapes = _shapes(order, np.array([fractions, np.zeros(len(fractions))]))
    on_side = [0, *range(3, order + 2), 1]
    return shapes.values[:, on_side], shapes.gradients[0][:, on_side]
