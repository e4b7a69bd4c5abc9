"""Handbook stress intensities for 1 MPa, in N/mm^1.5. `depth` is the crack's whole height, in a strip `t` thick."""

from math import cos, pi, sin, sqrt, tan


def _edge(depth, t):
    angle = pi * depth / (2 * t)
    return angle, sqrt(pi * depth * tan(angle) / angle) / cos(angle)


def edge_in_tension(depth, t):
    angle, scale = _edge(depth, t)
    return scale * (0.752 + 2.02 * depth / t + 0.37 * (1 - sin(angle)) ** 3)


def edge_in_bending(depth, t):
    angle, scale = _edge(depth, t)
    return scale * (0.923 + 0.199 * (1 - sin(angle)) ** 4)


def centre_crack(depth, t):
    share = depth / t
    return (1 - 0.025 * share**2 + 0.06 * share**4) * sqrt(pi * depth / 2 / cos(pi * share / 2))


def cruciform_root(t, leg):
    """Frank and Fisher's, with no penetration."""
    h, share = leg / t, t / (t + 2 * leg)
    first = 0.528 + 3.287 * h - 4.361 * h**2 + 3.696 * h**3 - 1.875 * h**4 + 0.415 * h**5
    second = 0.218 + 2.717 * h - 10.171 * h**2 + 13.122 * h**3 - 7.755 * h**4 + 1.783 * h**5
    return (first + second * share) * sqrt(pi * t / 2 / cos(pi * share / 2)) / (1 + 2 * h)
