"""Crack growth laws, in N and mm."""

from dataclasses import dataclass

from fatigue_fe.fracture.model import OwnLaw
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.inputs.source import package_data

LAWS = package_data(__package__, "laws.toml")
ROOT_METRE = 1000**0.5  # N/mm^1.5 in one MPa√m
STEEL_MODULUS = 210_000
# Metals grow alike at the same ΔK/E. Constants in metres make steel's law 32 times too fast, or 1000 times too slow.
FASTEST, SLOWEST = 10, 0.01  # times IIW's law
HIGHEST_THRESHOLD = 600  # N/mm^1.5, or 19 MPa√m
COMPARED_AT = (100, 1000)  # ΔK in steel


@dataclass(frozen=True)
class Stage:
    """One stage of a growth law: da/dN = c·ΔK^m."""

    c: float
    m: float


@dataclass(frozen=True)
class Law:
    """A growth law of one or two stages, with no growth below its threshold."""

    name: str
    stages: tuple[Stage, ...]  # the steeper first
    threshold: float

    @property
    def changes(self) -> list[float]:
        """The ΔK at which each stage starts."""
        first, last = self.stages[0], self.stages[-1]
        later = [(last.c / first.c) ** (1 / (first.m - last.m))] if last is not first else []
        return [self.threshold, *later]


IN_SEA_WATER = Law("BS 7910's simple law for steel in sea water", (Stage(2.3e-12, 3),), threshold=0)


def growth_law(law: OwnLaw | str, metal: str | None, youngs_modulus: float) -> Law:
    """Give the law that crack.law names for this metal, or the user's own."""
    if isinstance(law, OwnLaw):
        _refuse_other_units(law, youngs_modulus)
        return Law(f"your own law, C = {law.c:g} and m = {law.m:g}", (Stage(law.c, law.m),), law.threshold)
    if metal not in LAWS[law]:
        raise InputError.about(
            "crack.law",
            f'"{law}" has constants for {" and ".join(LAWS[law])} only, and material.youngs_modulus is '
            f"{youngs_modulus:g} MPa. Give your own, as {{ c, m, threshold }}.",
        )
    known = LAWS[law][metal]
    return Law(known["name"], tuple(Stage(**stage) for stage in known["stages"]), known["threshold"])


def _refuse_other_units(law: OwnLaw, youngs_modulus: float) -> None:
    usual, scale = Stage(**LAWS["iiw"]["steel"]["stages"][0]), youngs_modulus / STEEL_MODULUS
    if law.threshold > HIGHEST_THRESHOLD:
        fault = f"is {law.threshold:g} N/mm^1.5, which no structural metal has. IIW's is 63 in that unit, or 2 MPa√m."
        raise InputError.about("crack.law.threshold", f"{fault} Keep it to {HIGHEST_THRESHOLD}.")
    ratios = [law.c * (scale * size) ** law.m / (usual.c * size**usual.m) for size in COMPARED_AT]
    if min(ratios) > FASTEST or max(ratios) < SLOWEST:
        readings = {
            "metres and MPa√m": 1000 / ROOT_METRE**law.m,
            "mm and MPa√m": ROOT_METRE**-law.m,
            "metres and N/mm^1.5": 1000,
        }
        units = min(readings, key=lambda name: max(size := readings[name] * ratios[1], 1 / size))
        raise InputError.about(
            "crack.law.c",
            f"is {law.c:g}, which grows a crack {ratios[1]:.2g} times as fast as IIW's law. It must be in "
            f"mm and N/mm^1.5. If yours is in {units}, write {law.c * readings[units]:.4g}; "
            f"a threshold in MPa√m is multiplied by {ROOT_METRE:.4g}.",
        )
