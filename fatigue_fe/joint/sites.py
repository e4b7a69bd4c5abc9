"""The places of a joint that are judged, and the stresses that are read there."""

from dataclasses import dataclass
from typing import Literal

Measure = Literal["hot_spot", "notch"]


@dataclass(frozen=True)
class Site:
    name: str
    kind: Literal["toe", "pore"]
    plates: tuple[str, ...] = ()  # keys of the case; the least of their values is the site's thickness


@dataclass(frozen=True)
class Reading:
    site: Site
    measure: Measure
