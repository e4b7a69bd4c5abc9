"""The places of a joint that are judged, and the stresses that are read there."""

from dataclasses import dataclass
from typing import Literal

# "watched" is a hot-spot stress that should never govern. "opening" and "sliding" are K_I and K_II, in N/mm^1.5.
Measure = Literal["hot_spot", "notch", "throat", "watched", "linearised", "opening", "sliding"]
SiteKind = Literal["toe", "root", "pore", "tip", "face"]
Member = Literal["left", "right", "thinner", "upright"]
SIDES: dict[str, Member] = {"left": "left", "right": "right"}
AT_ROOTS: tuple[Measure, ...] = ("throat", "opening", "sliding")
FACES: dict[str, Literal[1, -1]] = {"top": 1, "bottom": -1}


@dataclass(frozen=True)
class Site:
    """A place of a joint where a stress is read, such as a toe, a root or a pore."""

    name: str
    kind: SiteKind
    plate: Member = "thinner"  # whose thickness is the site's
    thickness_exponent: float | None = None  # IIW's, where it is not a butt's
    description: str = ""  # of a site that is only watched, to start a sentence
    face: Literal[1, -1] = 1  # 1 on top and -1 below: the sign of its stress under a moment that stretches the top

    @property
    def label(self) -> str:
        """The site's name as a report gives it.

        A root has the name of the toe beside it, so the word "root" is added.
        """
        return f"{self.name} root" if self.kind == "root" else self.name


@dataclass(frozen=True)
class Reading:
    """One kind of stress at one site."""

    site: Site
    measure: Measure
    aim: int = 0  # membrane with bending moves a notch's peak, so it is read at several points

    @property
    def is_mixture(self) -> bool:
        """Whether this point of a notch is the peak of a sum of membrane and bending stress, and not of either."""
        return self.aim > 1


@dataclass(frozen=True)
class ReadOut:
    """Surface stress at two distances from the toe, in thicknesses, extrapolated linearly to it."""

    distances: tuple[float, float]
    weights: tuple[float, float]

    @property
    def points(self) -> str:
        return " and ".join(f"{distance:.1f}t" for distance in self.distances)

    @property
    def formula(self) -> str:
        (near, far), (first, second) = self.distances, self.weights
        return f"{first:g} σ({near:.1f}t) − {-second:g} σ({far:.1f}t)"


READ_OUTS = {"iiw": ReadOut((0.4, 1.0), (1.67, -0.67)), "dnv": ReadOut((0.5, 1.5), (1.5, -0.5))}

MEASURE_NAMES: dict[Measure, str] = {
    "hot_spot": "hot-spot stress",
    "notch": "notch stress",
    "throat": "throat stress",
    "watched": "stress beside the assessed sites",
    "linearised": "linearised stress beside a taper",
    "opening": "opening stress intensity",
    "sliding": "sliding stress intensity",
}
