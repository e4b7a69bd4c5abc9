"""Made scans of known shape."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class MadeBead:
    """Its top face, from x = -reach to reach, with the toes at ±width/2."""

    width: float = 18
    height: float = 2
    lean: float = 0.0  # above 0, the left flank is the steeper
    dip: float = 0.0  # between two crests, as a share of the height
    step: float = 0.0
    angle: float = 0.0
    undercut: float = 0.0  # at the left toe, of radius 1

    def above_chord(self, share):
        shape = lambda u: np.sin(np.pi * u) * (1 + self.lean * (1 - 2 * u)) * (1 - self.dip * np.sin(np.pi * u) ** 8)  # noqa: E731
        return self.height * shape(share) / shape(np.linspace(0, 1, 999)).max()

    def face(self, x):
        half, slope = self.width / 2, np.tan(np.radians(self.angle))
        share = np.clip(x / self.width + 0.5, 0, 1)
        z = np.where(x > half, self.step + slope * x, share * (self.step + slope * half) + self.above_chord(share))
        mouth = np.sqrt(1 - (1 - self.undercut) ** 2)
        return z - np.maximum(np.sqrt(np.maximum(1 - (x + half + mouth) ** 2, 0)) - 1 + self.undercut, 0)

    @property
    def flanks(self):
        slopes = np.diff(self.face(np.linspace(-self.width / 2, self.width / 2, 1001))) / self.width * 1000
        near = int(2000 / self.width)
        return np.degrees(np.arctan([slopes[:near].max(), -slopes[-near:].min()])) + np.array([0, self.angle])

    def keys(self):
        """Those of the case that has this bead."""
        share = np.linspace(0, 1, 101)
        profile = np.c_[share * self.width, self.above_chord(share).round(9)].tolist()
        flaws = [{"type": "undercut", "toe": "top_left", "depth": self.undercut}] * bool(self.undercut)
        return {"joint.cap": {"profile": profile}, "misalignment.eccentricity": self.step, "imperfection": flaws}

    def scanned(self, seed=0, pitch=0.1, noise=0.015, tilt=3.0, reach=25, spatter=False):
        """Points x + iz, with dropouts."""
        draw = np.random.default_rng(seed)
        x = np.arange(-reach, reach, pitch) + draw.uniform(0, pitch)
        z = self.face(x) + draw.normal(0, noise, len(x))
        z += spatter * np.sqrt(np.maximum(0.6**2 - (x - self.width / 2 - 6) ** 2, 0))
        return ((x + 1j * z) * np.exp(1j * np.radians(tilt)) + 40 + 5j)[draw.random(len(x)) > 0.03 * bool(noise)]


def random_bead(seed):
    draw = np.random.default_rng(seed)
    while True:
        width = draw.uniform(10, 26)
        sizes = width * draw.uniform(0.06, 0.17), draw.uniform(-0.5, 0.5), draw.choice([0, 0.35]), draw.uniform(-1, 1)
        bead = MadeBead(width, *map(float, sizes), draw.uniform(-1, 1), float(draw.choice([0, 0, 0.3])))
        if bead.flanks.min() > 10 and bead.flanks.max() < 50:
            return bead
