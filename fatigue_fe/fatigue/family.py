"""What every family of S-N curves must provide. Each family is a module in `families/`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from fatigue_fe.arrays import Each, Where
from fatigue_fe.fatigue.curves import Curve, RatedCurve

if TYPE_CHECKING:
    from fatigue_fe.fatigue.model import Fatigue


@dataclass(frozen=True)
class CurveFamily(ABC):
    """One code's S-N curves, as a [fatigue] section has chosen them.

    Nothing here has a default, so a new family cannot fall back on another code's curve without saying so.
    """

    name: ClassVar[str]  # the value of fatigue.curve that chooses it
    class_key: ClassVar[str]  # the key that chooses the class of the toes
    keys_taken: ClassVar[tuple[str, ...]]  # of those that belong to some families only; it refuses the others
    keys_needed: ClassVar[tuple[str, ...]]
    fixed_throat_class: ClassVar[str | None]  # None where fatigue.root_fat chooses it
    has_throat_curve: ClassVar[bool]  # False where the throat borrows IIW's
    has_notch_curve: ClassVar[bool]  # False where the notch stress borrows IIW's
    highest_weld_class: ClassVar[float]  # MPa; a fatigue.fat above it is probably meant for a notch stress
    varying_damage: ClassVar[float]  # the usual Miner's sum at failure, under a varying load

    fatigue: Fatigue
    youngs_modulus: Each
    constant_amplitude: bool

    @abstractmethod
    def defaults(self, steel_fat: float) -> dict[str, float | str]:
        """Give the values of the keys that a case in steel may leave out."""

    @abstractmethod
    def toe(self, thickness: Each, site_exponent: float | None) -> RatedCurve:
        """Give a toe's curve. `site_exponent` is IIW's thickness exponent for a toe that is not a butt's."""

    @abstractmethod
    def cap(self) -> RatedCurve | None:
        """Give the curve that no weld may outlast, if the code has one."""

    @abstractmethod
    def throat(self, thickness: Each, root_fat: Each | None) -> RatedCurve:
        """Give the curve for the throat stress of a fillet with an unfused root."""

    @abstractmethod
    def plain_face(self, parent_fat: Each | None) -> RatedCurve:
        """Give the curve of the unwelded plate."""

    @abstractmethod
    def one_sided_root(self, welded: str) -> dict[str, Each | str] | None:
        """Give the keys that lower the class to that of a root welded from one side, or None if the code has none."""

    @abstractmethod
    def is_for_steel(self) -> Where:
        """Tell whether the chosen curve can only be one for steel."""

    @abstractmethod
    def unconfirmed(self, thickness: float, has_usual_throat: bool) -> Iterator[str]:
        """Name this code's figures that the result rests on, and that the manual could not confirm.

        `has_usual_throat` is whether the joint has a throat whose class the user did not give.
        """

    def rated(self, curve: Curve, fat: Each, thickness_factor: Each = 1.0) -> RatedCurve:
        """Pair a curve with its design strength: the class, after the safety factor and the thickness."""
        return RatedCurve(curve, fat / self.fatigue.safety_factor * thickness_factor)
