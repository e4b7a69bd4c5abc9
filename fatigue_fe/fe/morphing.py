"""Moving one mesh onto a similar outline, which saves meshing, numbering and ordering it again."""

from collections.abc import Hashable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from fatigue_fe.arrays import Complexes
from fatigue_fe.fe.mesh import Mesh
from fatigue_fe.joint.outline import Outline, arc_shape

MOST_DISTORTION = 0.5  # the part of a triangle's change that is no similarity, over the part that is; 1 is flat


class TemplateMesh:
    """A mesh to be moved.

    Each curve's vertices stay on it, and the triangles keep their shapes as best they can.
    """

    def __init__(self, mesh: Mesh) -> None:
        self.mesh, topology = mesh, mesh.topology
        edges = np.concatenate(topology.chains)
        self.curve = np.repeat(np.arange(len(topology.chains)), [len(chain) for chain in topology.chains])
        self.starts, self.ends = edges.T
        sizes = np.abs(mesh.vertices[self.ends] - mesh.vertices[self.starts])
        self.along = self._shares_before(sizes)
        # A curve's long edges take most of any change in its length.
        self.stretch_shares = self._shares_before(sizes**2)
        self.lengths = np.array([curve.length for curve in mesh.outline.curves]) / mesh.outline.thickness

        self.triangles = topology.originals[topology.triangles]
        corners = mesh.vertices[self.triangles]
        opposite = np.roll(corners, 1, axis=1) - np.roll(corners, -1, axis=1)
        self.weights = opposite / np.linalg.norm(opposite, axis=1, keepdims=True)  # give 0 for a similar triangle
        rows = np.repeat(np.arange(len(opposite)), 3)
        distortion = sparse.csr_matrix((self.weights.ravel(), (rows, self.triangles.ravel())))
        self.free = np.setdiff1d(self.triangles, edges)
        self.coupling = (distortion.conj().T @ distortion).tocsr()[self.free]
        self.factors = splu(self.coupling[:, self.free].tocsc())

    def moved(self, outline: Outline) -> Mesh | None:
        """Move the mesh onto an outline with the same `topology_key`.

        The answer is None where the triangles would be too distorted.
        """
        curves = outline.curves
        start, end, turn, length = np.array([(c.start, c.end, c.turn, c.length) for c in curves])[self.curve].T
        kept = np.minimum(self.lengths[self.curve] * outline.thickness / length.real, 1)
        along = kept * self.along + (1 - kept) * self.stretch_shares
        vertices: Complexes = np.zeros(self.coupling.shape[1], dtype=complex)
        vertices[self.ends] = end  # only the last of each curve stays so
        vertices[self.starts] = start + (end - start) * arc_shape(turn.real / 2, along)
        vertices[self.free] = self.factors.solve(-(self.coupling @ vertices))
        corners = vertices[self.triangles]
        corners -= corners[:, :1]
        distortion = np.abs((self.weights * corners).sum(axis=1))
        similarity = np.abs((self.weights.conj() * corners).sum(axis=1))
        if (distortion > MOST_DISTORTION * similarity).any():
            return None
        return Mesh(outline, vertices[self.mesh.topology.originals], self.mesh.topology)

    def _shares_before(self, amounts: np.ndarray) -> np.ndarray:
        """Give, for each edge, the share of its curve's total that lies before it."""
        totals = np.bincount(self.curve, amounts)
        return (amounts.cumsum() - amounts - (totals.cumsum() - totals)[self.curve]) / totals[self.curve]


def topology_key(outline: Outline) -> Hashable:
    """Give a key that is equal for outlines that can share a mesh.

    It holds the curves' names in order, and which curve starts at each read-out point.
    """
    starts = {curve.start: place for place, curve in enumerate(outline.curves)}
    read_outs = [starts.get(point) for toe in (*outline.toes, *outline.watched) for point in toe.read_outs]
    return tuple(curve.name for curve in outline.curves), tuple(read_outs)
