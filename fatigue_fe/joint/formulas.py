"""Closed forms to set beside the finite element result."""

import math

from fatigue_fe.joint.model import Joint, Misalignment


def angle_factor(joint: Joint, angle: float, pinned: bool, strain: float = 0.0) -> float | None:
    """IIW's k_m for a kink; None past buckling. `strain` is σ(1 - ν²)/E, or 0 without straightening."""
    length = (joint.left.length + joint.right.length) / 2
    peak = math.radians(abs(angle)) * length / 2
    beta = 2 * length / joint.thinner * math.sqrt(3 * abs(strain)) / (1 if pinned else 2)
    if strain < 0 and beta >= math.pi / 2:
        return None
    relief = (math.tanh(beta) if strain > 0 else math.tan(beta)) / beta if beta else 1.0
    return 1 + (6 if pinned else 3) * peak / joint.thinner * relief


def magnification(joint: Joint, misalignment: Misalignment, pinned: bool, strain: float = 0.0) -> float | None:
    """IIW's k_m for offset and kink together. It has none for bowed plates."""
    if misalignment.left_bow or misalignment.right_bow:
        return None
    kinked = angle_factor(joint, misalignment.angle, pinned, strain) if misalignment.angle else 1.0
    return None if kinked is None else joint.offset_factor(misalignment.eccentricity) + kinked - 1


def williams_exponent(flank_angle: float) -> float:
    """1 - λ: the stress at a sharp corner grows as r^-(1 - λ), where sin(λω) + λ·sin(ω) = 0 for the metal's angle ω."""
    if flank_angle <= 0:
        return 0.0
    opening, low, high = math.pi + flank_angle, 0.5, 1.0
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if math.sin(middle * opening) + middle * math.sin(opening) > 0 else (low, middle)
    return 1 - low
