"""The mesh and the stress field as meshio meshes, for ParaView, PyVista and gmsh."""

from functools import cache
from pathlib import Path

import meshio
import numpy as np
from numpy.typing import NDArray

from fatigue_fe.arrays import Complexes, Floats
from fatigue_fe.fe.elasticity import Field
from fatigue_fe.fe.readout import nodal_stress
from fatigue_fe.fe.space import build_space, reference_nodes
from fatigue_fe.output.files import FIELD, MESH


@cache
def _subdivision(order: int) -> NDArray[np.int64]:
    """Give the small triangles between an element's nodes, as rows of three local node numbers."""
    node = {(i, j): n for n, (i, j) in enumerate(np.rint(order * reference_nodes(order).T).astype(int).tolist())}
    upright = [[(i, j), (i + 1, j), (i, j + 1)] for i, j in node]
    inverted = [[(i + 1, j), (i + 1, j + 1), (i, j + 1)] for i, j in node]
    return np.array([[node[c] for c in corners] for corners in upright + inverted if all(c in node for c in corners)])


def _in_space(points: Complexes) -> Floats:
    return np.column_stack([points.real, points.imag, np.zeros(len(points))])


def field_mesh(field: Field) -> meshio.Mesh:
    """Give the displacement and the stresses of a field as a meshio mesh.

    Each element is cut at its nodes into linear triangles, which every viewer draws alike.
    """
    space, (xx, yy, xy, zz) = field.space, nodal_stress(field).T
    triangles = space.elements[:, _subdivision(space.order)].reshape(-1, 3)
    triangles = space.counter_clockwise(triangles)
    data = {
        "displacement": _in_space(field.displacement + (field.added.displacement if field.added else 0)),
        "stress_xx": xx,
        "stress_yy": yy,
        "stress_zz": zz,
        "stress_xy": xy,
        "von_mises": np.sqrt(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * xy**2),
        "max_principal": np.maximum((xx + yy) / 2 + np.hypot((xx - yy) / 2, xy), zz),
    }
    elements = np.repeat(np.arange(len(space.elements)), space.order**2)
    return meshio.Mesh(_in_space(space.nodes), [("triangle", triangles)], data, {"element": [elements]})


def write_field_files(field: Field, folder: Path) -> None:
    """Write the stress field as VTU, and its mesh of quadratic triangles in gmsh's format."""
    meshio.vtu.write(folder / FIELD, field_mesh(field))
    mesh = field.space.mesh
    space = build_space(mesh, 2)
    triangles = space.counter_clockwise(space.elements)
    names = list(dict.fromkeys(segment.name for segment in mesh.outline.segments))
    groups = np.array([names.index(segment.name) + 2 for segment in mesh.outline.segments])[mesh.topology.edge_segments]
    tags = [groups, np.ones(len(triangles), dtype=int)]
    quadratic = meshio.Mesh(
        _in_space(space.nodes),
        [("line3", space.edge_nodes[:, [0, 2, 1]]), ("triangle6", triangles)],
        cell_data={"gmsh:physical": tags, "gmsh:geometrical": tags},
        field_data={"joint": np.array([1, 2])} | {name: np.array([tag, 1]) for tag, name in enumerate(names, 2)},
    )
    meshio.gmsh.write(folder / MESH, quadratic, fmt_version="2.2", binary=False)
