"""Closed forms to set beside the finite element result."""

import math


def williams_exponent(flank_angle: float) -> float:
    """Give Williams's exponent 1 - λ for a sharp toe with this flank angle, in radians.

    The stress at the corner grows as r^-(1 - λ), where sin(λω) + λ·sin(ω) = 0 for the metal's angle ω.
    """
    if flank_angle <= 0:
        return 0.0
    opening, low, high = math.pi + flank_angle, 0.5, 1.0
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if math.sin(middle * opening) + middle * math.sin(opening) > 0 else (low, middle)
    return 1 - low
