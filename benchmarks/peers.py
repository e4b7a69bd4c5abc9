"""The same hot-spot stress by plain scripts for two other solvers. Neither estimates its error."""

import math
import subprocess
import tempfile
from pathlib import Path

import ngsolve as ng
import numpy as np
from netgen.geom2d import SplineGeometry

from fatigue_fe.fe.mesh import Grading
from fatigue_fe.fe.meshing import mesh_outline
from fatigue_fe.fe.space import build_space
from fatigue_fe.joint.outline import Outline, Toe

E, NU = 210_000.0, 0.3
MU, LAMBDA = E / (2 * (1 + NU)), E * NU / ((1 + NU) * (1 - 2 * NU))


def _hot_spot(toe: Toe, stresses: list[tuple[float, float, float]]) -> float:
    c, s = toe.direction.real, toe.direction.imag
    near, far = (xx * c * c + yy * s * s + 2 * xy * c * s for xx, yy, xy in stresses)
    return 1.67 * near - 0.67 * far


def with_ngsolve(
    outline: Outline, traction: complex, order: int = 3, toe_size: float = 0.05, grading: float = 0.4
) -> np.ndarray:
    """The defaults are tuned: cubic on quadratic geometry, t/20 at the toes and 2t far off."""
    geometry, toes = SplineGeometry(), [toe.point for toe in outline.toes]
    skipped = [point for toe in outline.toes for point in toe.read_outs]
    boundary = [segment for segment in outline.loops[0] if segment.start not in skipped]
    sizes = [toe_size * outline.thickness if segment.start in toes else 1e9 for segment in boundary]
    corners = [
        geometry.AppendPoint(s.start.real, s.start.imag, maxh=size) for s, size in zip(boundary, sizes, strict=True)
    ]
    for segment, start, end in zip(boundary, corners, corners[1:] + corners[:1], strict=True):
        if segment.turn:
            apex = segment.start + segment.tangent(0) * abs(segment.end - segment.start) / 2 / math.cos(
                segment.turn / 2
            )
            geometry.Append(["spline3", start, geometry.AppendPoint(apex.real, apex.imag), end], bc=segment.name)
        else:
            geometry.Append(["line", start, end], bc=segment.name)
    mesh = ng.Mesh(geometry.GenerateMesh(maxh=2 * outline.thickness, grading=grading))
    mesh.Curve(order - 1)

    def stress(u: ng.CoefficientFunction) -> ng.CoefficientFunction:
        return 2 * MU * ng.Sym(ng.Grad(u)) + LAMBDA * ng.Trace(ng.Grad(u)) * ng.Id(2)

    space = ng.VectorH1(mesh, order=order, dirichlet=outline.held_end.name)
    u, v = space.TnT()
    stiffness = ng.BilinearForm(ng.InnerProduct(stress(u), ng.Sym(ng.Grad(v))) * ng.dx, symmetric=True).Assemble()
    force = ng.LinearForm(ng.CF((traction.real, traction.imag)) * v * ng.ds(outline.loaded_end.name)).Assemble()
    solution = ng.GridFunction(space)
    solution.vec.data = stiffness.mat.Inverse(space.FreeDofs(), inverse="sparsecholesky") * force.vec
    field = stress(solution)
    at = [[field(mesh(point.real, point.imag)) for point in toe.read_outs] for toe in outline.toes]
    return np.array(
        [_hot_spot(toe, [(s[0], s[3], s[1]) for s in pair]) for toe, pair in zip(outline.toes, at, strict=True)]
    )


def with_calculix(outline: Outline, traction: complex, fineness: float) -> np.ndarray:
    """Quadratic triangles (CPE6) on a gmsh mesh graded like our own."""
    space = build_space(mesh_outline(outline, Grading().finer(fineness)), 2)
    nodes, mesh = space.nodes, space.mesh
    elements = space.counter_clockwise(space.elements) + 1
    loaded = space.edge_nodes[mesh.edges_named(outline.loaded_end.name)]
    shares = np.bincount(
        loaded.ravel(), (np.abs(nodes[loaded[:, :1]] - nodes[loaded[:, 2:]]) * [1 / 6, 2 / 3, 1 / 6]).ravel()
    )
    read_outs = [[int(np.abs(nodes - point).argmin()) + 1 for point in toe.read_outs] for toe in outline.toes]
    deck = [
        "*NODE",
        *(f"{n}, {p.real:.9f}, {p.imag:.9f}, 0" for n, p in enumerate(nodes.tolist(), 1)),
        "*ELEMENT, TYPE=CPE6, ELSET=JOINT",
        *(", ".join(map(str, [n, *row])) for n, row in enumerate(elements.tolist(), 1)),
        "*NSET, NSET=READ",
        *(f"{near}, {far}" for near, far in read_outs),
        "*MATERIAL, NAME=STEEL",
        "*ELASTIC",
        f"{E}, {NU}",
        "*SOLID SECTION, ELSET=JOINT, MATERIAL=STEEL",
        "1.",
        "*BOUNDARY",
        *(f"{n + 1}, 1, 2" for n in np.unique(space.edge_nodes[mesh.edges_named(outline.held_end.name)])),
        "*STEP",
        "*STATIC",
        "*CLOAD",
        *(
            f"{n + 1}, {axis}, {shares[n] * part:.9e}"
            for n in np.unique(loaded)
            for axis, part in ((1, traction.real), (2, traction.imag))
        ),
        "*EL FILE, NSET=READ",
        "S",
        "*END STEP",
    ]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "joint.inp").write_text("\n".join(deck) + "\n")
        subprocess.run(["ccx", "joint"], cwd=folder, check=True, capture_output=True)
        block = Path(folder, "joint.frd").read_text().partition(" -4  STRESS")[2].partition("\n -3")[0]
    rows = [line for line in block.splitlines() if line.startswith(" -1")]
    stress = {int(row[3:13]): tuple(float(row[13 + 12 * k : 25 + 12 * k]) for k in (0, 1, 3)) for row in rows}
    return np.array(
        [_hot_spot(toe, [stress[node] for node in pair]) for toe, pair in zip(outline.toes, read_outs, strict=True)]
    )
