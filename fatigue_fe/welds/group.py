"""The elastic distribution of force along a group of welds, treated as lines."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fatigue_fe.arrays import Complexes, Floats
from fatigue_fe.inputs.errors import InputError


@dataclass(frozen=True)
class Lines:
    """A group of straight welds, with its section properties per mm of throat about the centroid."""

    ends: Complexes  # (line, 2)
    length: float
    centroid: complex
    ixx: float  # ∫y² ds
    iyy: float
    ixy: float

    @classmethod
    def through(cls, ends: Complexes) -> "Lines":
        """Find the section properties of the lines that have these ends, (line, 2)."""
        spans, middles = ends[:, 1] - ends[:, 0], ends.mean(axis=1)
        lengths = np.abs(spans)
        centroid = complex(lengths @ middles / lengths.sum())
        x, y, dx, dy = (middles - centroid).real, (middles - centroid).imag, spans.real, spans.imag
        moments = (float(lengths @ part) for part in (y * y + dy * dy / 12, x * x + dx * dx / 12, x * y + dx * dy / 12))
        return cls(ends, float(lengths.sum()), centroid, *moments)

    @cached_property
    def run_lengths(self) -> Floats:
        """The length of the weld that each line is part of, in mm.

        Lines that meet end to end, turning by up to 45°, are one weld.
        """
        from scipy.sparse.csgraph import connected_components

        spans = self.ends[:, 1] - self.ends[:, 0]
        points, inward = self.ends.ravel(), np.outer(spans / np.abs(spans), [1, -1]).ravel()
        joined = (np.abs(points[:, None] - points) < 1e-3) & ((inward[:, None] / inward).real < -math.sqrt(0.5) + 1e-6)
        _, runs = connected_components(joined.reshape(len(spans), 2, len(spans), 2).any(axis=(1, 3)))
        return np.bincount(runs, np.abs(spans))[runs].astype(float)

    def points(self, fractions: Floats) -> Complexes:
        return self.ends[:, :1] + (self.ends[:, 1:] - self.ends[:, :1]) * fractions

    def bending_gradient(self, moment: Floats) -> Floats:
        """Give the rates at which the normal force per length grows with x and with y, in N/mm²."""
        inertia = np.array([[self.iyy, self.ixy], [self.ixy, self.ixx]])
        applied = np.array([-moment[1], moment[0]])
        gradient = np.linalg.pinv(inertia, rcond=1e-12, hermitian=True) @ applied
        if np.linalg.norm(inertia @ gradient - applied) > 1e-4 * np.linalg.norm(applied):
            raise InputError(
                "load bends the group about the axis of its single line, which a line cannot resist. "
                "Add a second weld to group.lines, or move load.at onto the line."
            )
        return gradient

    def line_forces(self, force: Floats, moment: Floats, fractions: Floats) -> tuple[Floats, Floats, Floats]:
        """Give the force per length normal to the plane, across the weld and along it, in N/mm.

        Each is (line, fraction).
        """
        places = self.points(fractions) - self.centroid
        along_x, along_y = self.bending_gradient(moment)
        normal = force[2] / self.length + along_x * places.real + along_y * places.imag
        in_plane = complex(force[0], force[1]) / self.length + 1j * places * moment[2] / (self.ixx + self.iyy)
        spans = self.ends[:, 1:] - self.ends[:, :1]
        local = in_plane * np.abs(spans) / spans
        return normal, local.imag, local.real
