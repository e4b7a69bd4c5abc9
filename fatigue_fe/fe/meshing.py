"""Meshing an outline with gmsh."""

import math
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from fatigue_fe.fe.host import host_preserved
from fatigue_fe.fe.mesh import Grading, Mesh, with_slits_open
from fatigue_fe.inputs import system
from fatigue_fe.inputs.errors import AnalysisError
from fatigue_fe.joint.outline import Outline, Segment

OPTIONS = {
    "General.Terminal": 0,
    "General.Verbosity": 1,
    "General.AbortOnError": 2,
    "General.NumThreads": 1,
    "Geometry.AutoCoherence": 0,
    "Geometry.Tolerance": 1e-14,
    "Mesh.Algorithm": 6,
    "Mesh.LcIntegrationPrecision": 1e-2,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MinimumCircleNodes": 3,
    "Mesh.MinimumCurveNodes": 2,
    "Mesh.RandomFactor": 1e-12,
    "Mesh.Smoothing": 2,
}
LINE, TRIANGLE = 1, 2  # gmsh's element types
SUBPROCESS_SCRIPT = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); from fatigue_fe.fe.meshing import mesh_outline;"
    "pickle.dump(mesh_outline(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)"
)
_LOCK = threading.Lock()  # gmsh is one global state


def mesh_outline(outline: Outline, grading: Grading, splits: int = 0) -> Mesh:
    """Make a graded mesh, and then split every triangle in four, `splits` times."""
    gmsh = _load_gmsh()
    with _LOCK:
        if gmsh.isInitialized():
            return replace(_mesh_in_subprocess(outline, grading, splits), outline=outline)
        with host_preserved():
            gmsh.initialize(readConfigFiles=False, interruptible=False)  # a signal handler fails off the main thread
        try:
            for name, value in OPTIONS.items():
                gmsh.option.setNumber(name, value)
            curves = _draw(gmsh.model, outline, grading)
            _set_size_field(gmsh.model.mesh.field, outline, grading)
            gmsh.model.mesh.generate(2)
            for _ in range(splits):
                gmsh.model.mesh.refine()
            return _collect(gmsh.model.mesh, outline, curves)
        except Exception as error:  # gmsh raises nothing more exact
            raise AnalysisError(f"gmsh could not mesh the joint ({error}). Look for a sliver in it.") from None
        finally:
            gmsh.finalize()


def _load_gmsh() -> Any:
    try:
        import gmsh
    except OSError as error:
        command = system.install_command(system.missing(system.MESHING) or list(system.MESHING.values()))
        raise AnalysisError(f"gmsh needs system libraries ({error}). Install them with: {command}") from None
    return gmsh


def _mesh_in_subprocess(outline: Outline, grading: Grading, splits: int) -> Mesh:
    """Make the mesh in another process, because the caller is using gmsh.

    Only another process is safe from the caller's hundreds of options, and they from ours.
    """
    job = pickle.dumps(sys.path) + pickle.dumps((outline, grading, splits))
    done = subprocess.run([sys.executable, "-P", "-c", SUBPROCESS_SCRIPT], input=job, capture_output=True)
    if done.returncode:
        cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise AnalysisError(cause.partition("AnalysisError: ")[2] or f"gmsh could not mesh the joint ({cause}).")
    return pickle.loads(done.stdout)


def _draw(model: Any, outline: Outline, grading: Grading) -> list[list[int]]:
    """Draw the outline in gmsh, and give gmsh's curves for each of ours.

    It is drawn in thicknesses, so that scale changes nothing.
    """
    geo, added = model.geo, dict[complex, int]()

    def add_point(point: complex) -> int:
        point /= outline.thickness
        return geo.addPoint(point.real, point.imag, 0)

    def corner(point: complex) -> int:
        """Give gmsh's point at this place, and add one if there is none.

        Inner lines end on the loops' corners, and on each other's.
        """
        near = min(added, key=lambda other: abs(other - point))
        if abs(near - point) < 1e-9 * outline.thickness:
            return added[near]
        return added.setdefault(point, add_point(point))

    curves, loops = [], []
    for loop in outline.loops:
        corners = [add_point(segment.start) for segment in loop]
        added.update(zip((segment.start for segment in loop), corners, strict=True))
        drawn = []
        for segment, start, end in zip(loop, corners, corners[1:] + corners[:1], strict=True):
            if abs(segment.turn) < 1e-4:  # its centre is too far to be exact; the elements are curved all the same
                drawn.append([geo.addLine(start, end)])
                continue
            pieces = math.ceil(abs(segment.turn) / grading.arc)
            tags = [start, *map(add_point, segment.points(np.arange(1, pieces) / pieces)), end]
            centre = add_point(segment.start + 1j * segment.tangent(0) / segment.curvature)
            drawn.append([geo.addCircleArc(tags[piece], centre, tags[piece + 1]) for piece in range(pieces)])
        loops.append(geo.addCurveLoop([curve for pieces in drawn for curve in pieces]))
        curves += drawn
    surface = geo.addPlaneSurface(loops)
    inner = [geo.addLine(corner(line.start), corner(line.end)) for line in outline.curves[len(curves) :]]
    geo.synchronize()
    if inner:
        model.mesh.embed(1, inner, 2, surface)
    return curves + [[line] for line in inner]


def _size_sources(outline: Outline, grading: Grading) -> Iterator[tuple[complex, float]]:
    """Yield the points from which the elements grow, each with the element size there, in mm."""
    for knuckle in outline.knuckles:
        to_read_outs = (abs(knuckle - point) for toe in outline.toes for point in toe.read_outs)
        reach = min(to_read_outs, default=outline.thickness)
        # The stress is singular at a knuckle, so a read-out point close beside one needs elements between the two.
        scale = min(0.2 * outline.thickness + reach, 0.01 * outline.thickness + 3 * reach)
        yield knuckle, grading.read_out * (3 * (0.2 * outline.thickness + reach) if outline.notches else scale)
    for notch in outline.notches:
        for segment in (segment for segment in outline.segments if segment.name == notch.name):
            yield from _along_notch(segment, notch.radius, grading)
    for tip in outline.tips:  # a crack's life goes as the cube of its K, and a root's life does not use it
        yield tip.point, grading.tip * tip.clearance * (2 if outline.throats else 1)
    for corner in outline.corners:
        share = grading.notch / Grading.notch if outline.notches else min(grading.toe / Grading.toe, 2)
        yield corner.point, share * corner.size
    if not outline.notches:
        distances = outline.read_out.distances
        for point, thickness in ((point, toe.thickness) for toe in outline.watched for point in toe.read_outs):
            yield point, 4 * grading.read_out * thickness
        for toe in outline.toes:
            nearest = min(abs(toe.point - other.point) for other in outline.toes if other is not toe)
            # The error that a corner spreads grows with its angle; the grading is given for 30°.
            mildness = min(max((math.radians(30) / max(abs(toe.flank_angle), 0.01)) ** 1.5, 0.2), 3)
            scale = outline.thickness if grading.even else min(toe.thickness, 2 * nearest) * mildness
            yield toe.point, grading.toe * scale
            # So does the curvature of the stress at the near point.
            shares = (1.0 if grading.even else min(max(mildness**0.65, 0.6), 1), 1.0)
            for point, distance, share in zip(toe.read_outs, distances, shares, strict=True):
                yield point, share * grading.read_out * toe.thickness * distance / 0.4


def _along_notch(segment: Segment, radius: float, grading: Grading) -> Iterator[tuple[complex, float]]:
    size = grading.notch * min(radius, 2 * segment.length) if segment.turn else 2 * grading.notch * radius
    pieces = max(1, math.ceil(abs(segment.turn) / 0.4))
    for point in segment.points(np.linspace(0, 1, pieces + 1)):
        yield point, size


def _set_size_field(field: Any, outline: Outline, grading: Grading) -> None:
    scale = outline.thickness
    cones = []
    for point, size in _size_sources(outline, grading):
        distance = f"sqrt((x-({point.real / scale:.9f}))^2+(y-({point.imag / scale:.9f}))^2)"
        cones.append(f"{size / scale:.9f}+{grading.growth:.9f}*{distance}")
    far = grading.far * min(outline.held_end.thickness, outline.loaded_end.thickness) / scale
    if outline.radius:  # a tube's bending dies away over about √(Rt)
        far = min(far, grading.far / 4 * math.sqrt(outline.radius / scale))
    tag = field.add("MathEval")
    field.setString(tag, "F", f"min({far:.9f},{','.join(cones)})")
    field.setAsBackgroundMesh(tag)


def _collect(meshed: Any, outline: Outline, curves: list[list[int]]) -> Mesh:
    tags, coordinates, _ = meshed.getNodes(returnParametricCoord=False)
    used, triangles = np.unique(meshed.getElementsByType(TRIANGLE)[1], return_inverse=True)
    if not len(used):
        raise ValueError("no triangles")
    by_tag = np.zeros(int(tags.max()) + 1, dtype=complex)
    by_tag[tags] = (coordinates[0::3] + 1j * coordinates[1::3]) * outline.thickness
    edges = [np.concatenate([meshed.getElementsByType(LINE, curve)[1] for curve in pieces]) for pieces in curves]
    chains = [np.searchsorted(used, nodes).reshape(-1, 2) for nodes in edges]
    return with_slits_open(outline, by_tag[used], triangles.reshape(-1, 3), chains)
