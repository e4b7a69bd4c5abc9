"""Handbook stress intensities for 1 MPa, in N/mm^1.5. `depth` is the crack's whole height, in a strip `t` thick."""

from math import cos, pi, sqrt

from numpy.polynomial.polynomial import polyval


def edge_in_tension(depth, t):
    """To 0.6t."""
    return polyval(depth / t, [1.122, -0.231, 10.55, -21.71, 30.382]) * sqrt(pi * depth)


def edge_in_bending(depth, t):
    """To 0.6t."""
    return polyval(depth / t, [1.122, -1.40, 7.33, -13.08, 14.0]) * sqrt(pi * depth)


def centre_crack(depth, t):
    share = depth / t
    return (1 - 0.025 * share**2 + 0.06 * share**4) * sqrt(pi * depth / 2 / cos(pi * share / 2))


def cruciform_root(t, leg):
    """Frank and Fisher's, with no penetration."""
    h, share = leg / t, t / (t + 2 * leg)
    first = 0.528 + 3.287 * h - 4.361 * h**2 + 3.696 * h**3 - 1.875 * h**4 + 0.415 * h**5
    second = 0.218 + 2.717 * h - 10.171 * h**2 + 13.122 * h**3 - 7.755 * h**4 + 1.783 * h**5
    return (first + second * share) * sqrt(pi * t / 2 / cos(pi * share / 2)) / (1 + 2 * h)
