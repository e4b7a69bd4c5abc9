"""A half-elliptical surface crack in a wide plate, after Newman and Raju (NASA TM 85793)."""

import math

DEEPEST = 0.8  # of the thickness, for which the formulas hold
ROUNDEST = 2.0  # depth over half length, the same
SURFACE_DEPTH = 0.15  # mm: where the weld's factor is taken for the crack's two ends


def ellipse_intensity(depth: float, half_length: float, thickness: float, deepest: bool) -> tuple[float, float]:
    """Give K for 1 MPa of membrane stress and for 1 MPa of bending, at the deepest point or at the surface."""
    r, d = depth / half_length, depth / thickness
    if r <= 1:
        q = 1 + 1.464 * r**1.65
        m = 1.13 - 0.09 * r + (0.89 / (0.2 + r) - 0.54) * d**2 + (0.5 - 1 / (0.65 + r) + 14 * (1 - r) ** 24) * d**4
        along = 1.0 if deepest else (1.1 + 0.35 * d**2) * math.sqrt(r)
        at_surface = 1 - 0.34 * d - 0.11 * r * d
        at_depth = 1 - (1.22 + 0.12 * r) * d + (0.55 - 1.05 * r**0.75 + 0.47 * r**1.5) * d**2
    else:
        s = 1 / r
        q = 1 + 1.464 * s**1.65
        m = math.sqrt(s) * (1 + 0.04 * s) + 0.2 * s**4 * d**2 - 0.11 * s**4 * d**4
        along = math.sqrt(s) if deepest else 1.1 + 0.35 * s * d**2
        at_surface = 1 - (0.04 + 0.41 * s) * d + (0.55 - 1.93 * s**0.75 + 1.38 * s**1.5) * d**2
        at_depth = 1 - (2.11 - 0.77 * s) * d + (0.55 - 0.72 * s**0.75 + 0.14 * s**1.5) * d**2
    membrane = m * along * math.sqrt(math.pi * depth / q)
    return membrane, membrane * (at_depth if deepest else at_surface)
