"""The joint as a second-order beam: tells a linear run, in a millisecond, what straightening would change."""

import math
from dataclasses import dataclass

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.joint.outline import Outline

# Nodes along each plate, closer where a taut plate bends: at the weld and at the support.
SPACING = np.array([0.03, 0.09, 0.2, 0.45, 0.75, 0.92, 1.0])
# Cubic beam elements of unit length, over (w, slope, w, slope).
BENDING = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
STRETCHING = np.array([[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]]) / 30
HELD = {"cantilever": [0, 1], "pinned": [0, -2], "fixed": [0, 1, -2, -1], "gripped": [0, 1, -2, -1]}
# The change has a pole at each buckling load. These fixed ones, in units of the first, fit it to about 0.1 %.
POLES = np.array([1, 2, 5, 15, 45, 135, 400, 1200, 4000, 12_000, np.inf])
FITTED_AT = np.expm1(np.linspace(-3, 10.5, 40))  # loads over the buckling load
FIT = np.linalg.pinv(1 / (1 + FITTED_AT[:, None] / POLES))


@dataclass(frozen=True)
class Beam:
    """The buckling stress of the joint as a beam, and the second-order stress at its toes."""

    buckling_stress: float  # nominal, as a magnitude
    second_order: Floats  # (toe, pole): see `second_order_stress`


def second_order_stress(second_order: Floats, loads: Floats, inverse_buckling_stress: Floats) -> Floats:
    """Give the second-order stress less the linear stress, as (joint, reading, load).

    `second_order` is (joint, reading, pole), `loads` is (joint, load), and `inverse_buckling_stress` is (joint,).
    """
    over_buckling = loads * inverse_buckling_stress[:, None]
    return second_order @ (loads[:, None, :] / (1 + over_buckling[:, None, :] / POLES[:, None]))


def build_beam(outline: Outline, plate_modulus: float, support: str) -> Beam:
    """Solve the joint as a second-order beam, and fit the change of each toe's stress with the load."""
    x, thickness = _nodes(outline), outline.thickness
    top, bottom = (np.array(face) for face in outline.profile)

    def faces(places: Floats) -> tuple[Floats, Floats]:
        return np.interp(places, top.real, top.imag), np.interp(places, bottom.real, bottom.imag)

    middles, centre_line = (x[:-1] + x[1:]) / 2, np.add(*faces(x)) / 2
    # Lengths run along each plate and depths square to it, so that a kinked joint is the same from either end.
    right = outline.loaded_end.centre - outline.loaded_end.point(0)
    cosines = np.where(middles > 0, right.real / abs(right), 1)
    lengths, depths = np.diff(x) / cosines, np.maximum(np.subtract(*faces(middles)) * cosines, 0.1 * thickness)
    scale = lengths[:, None] ** [0, 1, 0, 1]
    scale = scale[:, :, None] * scale[:, None, :]
    bending = BENDING * scale * (plate_modulus * depths**3 / 12 / lengths**3)[:, None, None]
    stretching = STRETCHING * scale * (thickness / lengths)[:, None, None]  # per MPa of nominal stress

    size = 2 * len(x)
    unknowns = 2 * np.arange(len(lengths))[:, None] + np.arange(4)
    places = (size * unknowns[:, :, None] + unknowns[:, None, :]).ravel()
    stiffness, stiffening = (np.bincount(places, part.ravel()).reshape(size, size) for part in (bending, stretching))
    centre = 2 * int(np.abs(x).argmin()) + 1
    for further in outline.further_supports:  # a built-in beam that resists the joint's turning
        free_length = abs(further.centre) - thickness / 2
        stiffness[centre, centre] += 4 * plate_modulus * further.thickness**3 / 12 / free_length

    push, gripped, end = np.zeros(size), np.zeros(size), outline.loaded_end
    push[0::2] = -thickness * np.diff(np.diff(centre_line) / lengths, prepend=0, append=0)  # of the crooked line
    if support == "gripped":
        gripped[1] = math.asin(outline.held_end.outward.imag)
        gripped[-2:] = end.fair_y - end.centre.imag, -math.atan2(end.outward.imag, end.outward.real)

    # The buckling modes uncouple the equations at every load.
    free = np.delete(np.arange(size), HELD[support])
    inverse_factor = np.linalg.inv(np.linalg.cholesky(stiffness[free][:, free]))
    inverse_buckling_stress, vectors = np.linalg.eigh(inverse_factor @ stiffening[free][:, free] @ inverse_factor.T)
    modes = np.zeros((size, len(free)))
    modes[free] = inverse_factor.T @ vectors
    loads = FITTED_AT[:, None] / inverse_buckling_stress[-1]
    linear = -(stiffness @ gripped + loads * push) @ modes
    second = (linear - loads * (stiffening @ gripped @ modes)) / (1 + loads * inverse_buckling_stress)
    change, deflection = (second - linear) @ modes.T, gripped + second @ modes.T

    stress = []
    for toe in outline.toes:
        element = max(int(np.abs(x - toe.point.real).argmin()) - 1, 0)  # the one that ends at the toe
        own = unknowns[element]
        moment = change[:, own] @ bending[element, 3] / loads[:, 0] + deflection[:, own] @ stretching[element, 3]
        stress.append(-math.copysign(6, toe.air.imag) * moment / toe.thickness**2)
    return Beam(float(1 / inverse_buckling_stress[-1]), np.array(stress) @ FIT.T)


def _nodes(outline: Outline) -> Floats:
    left, right = outline.held_end.centre.real, outline.loaded_end.centre.real
    toes = [toe.point.real for toe in outline.toes]
    first, last = min(toes), max(toes)
    tapers = [np.linspace(last if end.real > 0 else first, end.real, 6) for end in outline.knuckles]
    plates = first + (left - first) * SPACING, last + (right - last) * SPACING
    x = np.sort(np.concatenate([toes, [0.0], *tapers, *plates]))
    return x[np.diff(x, prepend=-np.inf) > 0.05 * outline.thickness]  # a very short element would cost digits
