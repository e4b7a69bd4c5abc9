"""Stress read from a solved field, in MPa."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fatigue_fe.arrays import Complexes, Floats
from fatigue_fe.fe.elasticity import Field, hooke, strain
from fatigue_fe.fe.integrals import stress_intensity, throat_stress
from fatigue_fe.fe.sections import section_stress
from fatigue_fe.fe.space import Metric, edge_shapes, shapes_at_nodes
from fatigue_fe.fe.tube import hoop_strain
from fatigue_fe.joint.outline import Notch, Toe
from fatigue_fe.joint.sites import Reading, ReadOut

SAMPLES = tuple(np.linspace(0, 1, 13))
MIXTURES = 14  # points of a notch, which between them have the peak of any sum to about 0.3 %


@dataclass(frozen=True)
class SurfaceStress:
    """The stress along a stretch of surface."""

    points: Complexes
    stress: Floats  # (field, point)


def surface_stress(fields: list[Field], edges: NDArray[np.intp], fractions: tuple[float, ...]) -> Floats:
    """Give the normal stress along a free surface, as (field, edge, fraction).

    It follows from the strain along the surface alone, which converges faster than the whole tensor.
    """
    space, field = fields[0].space, fields[0]
    nodes = space.edge_nodes[edges]
    _, derivatives = edge_shapes(space.order, fractions)
    places, moved = space.nodes[nodes], np.array([one.displacement[nodes] for one in fields])
    stretch = ((moved - moved[..., :1]) @ derivatives.T) / ((places - places[:, :1]) @ derivatives.T)
    stress = field.material.plate_modulus * (stretch.real + (np.abs(stretch) ** 2 / 2 if field.large else 0))
    if space.mesh.outline.radius:
        values = edge_shapes(space.order, fractions)[0].T
        hoop = hoop_strain(space, moved @ values, places @ values)
        stress += field.material.plate_modulus * field.material.poisson_ratio * hoop
    added = [surface_stress([one.added], edges, fractions)[0] if one.added else 0 * stress[0] for one in fields]
    return stress + np.array(added)


def stress_at_corners(fields: list[Field], points: list[complex]) -> Floats:
    """Give the surface stress at corners of the outline, as (point, field).

    It is the mean of the edge that arrives and the edge that leaves.
    """
    mesh = fields[0].space.mesh
    leaving, arriving = np.abs(mesh.vertices[mesh.topology.edges] - np.array(points)[:, None, None]).argmin(axis=1).T
    stress = surface_stress(fields, np.concatenate([arriving, leaving]), (0.0, 1.0))
    return (stress[:, : len(points), 1] + stress[:, len(points) :, 0]).T / 2


def read_out_stress(fields: list[Field], toes: Sequence[Toe]) -> Floats:
    """Give the surface stress at each toe's near and far read-out point, as (2, toe, field)."""
    points = [toe.read_outs[place] for place in (0, 1) for toe in toes]
    return stress_at_corners(fields, points).reshape(2, len(toes), -1)


def hot_spot_stress(near: Floats, far: Floats, read_out: ReadOut) -> Floats:
    """Extrapolate the surface stress linearly to the toe."""
    return read_out.weights[0] * near + read_out.weights[1] * far


def trace(fields: list[Field], name: str) -> SurfaceStress:
    """Sample the surface stress along the segments of this name, in no particular order."""
    space = fields[0].space
    edges = space.mesh.edges_named(name)
    points = space.nodes[space.edge_nodes[edges]] @ edge_shapes(space.order, SAMPLES)[0].T
    return SurfaceStress(points.ravel(), surface_stress(fields, edges, SAMPLES).reshape(len(fields), -1))


def face_stress(field: Field, toe: Toe) -> tuple[Floats, Floats]:
    """Give distances along the surface from a sharp toe, in mm, and the stress at each."""
    along = trace([field], toe.face)
    order = np.abs(along.points - toe.point).argsort(kind="stable")
    return np.cumsum(np.abs(np.diff(along.points[order], prepend=toe.point))), along.stress[0, order]


def nodal_stress(field: Field) -> Floats:
    """Give the stress at each node, averaged over the elements that meet there.

    The shape is (node, 4), for xx, yy, xy and zz.
    """
    space = field.space
    metric = Metric.at(shapes_at_nodes(space.order, space.order), space.nodes[space.elements])
    stress = strain(metric.gradients(field.displacement[space.elements]), field.large) @ hooke(field.material)
    nodes = space.elements.ravel()
    xx, yy, xy = (np.bincount(nodes, part) / np.bincount(nodes) for part in stress.reshape(-1, 3).T)
    hoop = hoop_strain(space, field.displacement, space.nodes)
    xx, yy = (part + hooke(field.material)[0, 1] * hoop for part in (xx, yy))
    own = np.column_stack([xx, yy, xy, field.material.poisson_ratio * (xx + yy) + field.material.youngs_modulus * hoop])
    return own + nodal_stress(field.added) if field.added else own


@dataclass(frozen=True)
class SiteStress:
    """One reading's stress in each of some fields, and where it was taken."""

    reading: Reading
    point: complex
    stress: Floats
    under_even_moment: float = 0.0  # the stress there when the joint is bent evenly
    under_bending: float = 0.0  # and per MPa of load.bending


def read_sites(
    fields: list[Field], under_even_moment: Field | None = None, under_bending: Field | None = None
) -> list[SiteStress]:
    """Read the stress of each of the outline's readings in each field.

    The first field is that at no load.
    """
    outline, count = fields[0].space.mesh.outline, len(fields)
    fields = [*fields, under_even_moment] if under_even_moment else fields
    if outline.notches:
        return [read for notch in outline.notches for read in _at_notch(notch, fields, count, under_bending)]
    found = _at_sharp_sites(fields)
    bending = [stress[0] for _, stress in _at_sharp_sites([under_bending])] if under_bending else [0.0] * len(found)
    return [
        SiteStress(reading, point, stress[:count], stress[-1] if under_even_moment else 0.0, own)
        for reading, (point, stress), own in zip(outline.readings, found, bending, strict=True)
    ]


def _at_sharp_sites(fields: list[Field]) -> list[tuple[complex, Floats]]:
    outline = fields[0].space.mesh.outline
    toes, found = (*outline.toes, *outline.watched), list[tuple[complex, Floats]]()
    if toes:
        near, far = read_out_stress(fields, toes)
        found += zip((toe.point for toe in toes), hot_spot_stress(near, far, outline.read_out), strict=True)
    found += [(throat.cut.start, throat_stress(fields, throat)) for throat in outline.throats]
    found += [(tip.point, mode) for tip in outline.tips for mode in stress_intensity(fields, tip)]
    if outline.cuts:
        sections = zip(outline.toes, section_stress(fields, outline.cuts), strict=True)
        found += [(toe.point, membrane + toe.site.face * bending) for toe, (membrane, bending) in sections]
    if sag := outline.sag:
        membrane, bending = section_stress(fields, [sag.cut])[0] if sag.cut else np.zeros((2, len(fields)))
        found += [(sag.cut.centre if sag.cut else 0j, membrane + site.face * bending) for site in sag.sites]
    return found


def _at_notch(notch: Notch, fields: list[Field], count: int, under_bending: Field | None) -> Iterator[SiteStress]:
    """Yield the stress at the point of a notch where the range over the loaded fields is largest.

    With bending, the peak moves as the two parts combine, and far where they nearly cancel. So more points follow:
    where the bending stress is largest, and then the peaks of some sums of the two.
    """
    along = trace(fields, notch.name)
    loaded = along.stress[1:count]
    bending = trace([under_bending], notch.name).stress[0] if under_bending else 0 * along.stress[0]
    stress_range = np.ptp(loaded, axis=0)
    membrane = stress_range if stress_range.any() else np.abs(loaded[-1])
    places = [int(membrane.argmax())]
    if under_bending:
        places.append(int(np.abs(bending).argmax()))
        places += _peaks_of_mixtures(membrane * np.sign(loaded[-1] - loaded[0]), bending, places)
    for aim, place in enumerate(places):
        stress, point = along.stress[:, place], complex(along.points[place])
        yield SiteStress(Reading(notch.site, "notch", aim), point, stress[:count], stress[count:].sum(), bending[place])


def _peaks_of_mixtures(membrane: Floats, bending: Floats, known: list[int]) -> list[int]:
    """Choose the samples of a notch that, with those `known`, come nearest to the peak of every sum of two stresses.

    Each in turn is the peak of the sum that the others miss by most.
    """
    # The two are nearly in proportion along the arc, so the sums are spread over what is left of the bending.
    rest = bending - membrane * (membrane @ bending) / (membrane @ membrane or 1)
    one, other = (part / (np.abs(part).max() or 1) for part in (membrane, rest))
    turns = np.linspace(0, np.pi, 180, endpoint=False)
    sums = np.abs(np.outer(np.cos(turns), one) + np.outer(np.sin(turns), other))
    shares, chosen = sums / (sums.max(axis=1, keepdims=True) + 1e-300), list[int]()
    for _ in range(MIXTURES):
        chosen.append(int(shares[shares[:, known + chosen].max(axis=1).argmin()].argmax()))
    return sorted(chosen)
