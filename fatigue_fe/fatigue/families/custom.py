"""The user's own S-N curve."""

import math

from fatigue_fe.arrays import Each, Where
from fatigue_fe.fatigue.curves import Curve, RatedCurve, first_of, two_slopes
from fatigue_fe.fatigue.fat_classes import FatFamily


class OwnCurve(FatFamily):
    """A curve for the toes alone. The throats and the plain face borrow IIW's."""

    name, code = "custom", "iiw"
    keys_taken = keys_needed = ("fat", "custom")
    has_throat_curve = has_notch_curve = False
    highest_weld_class, varying_damage = math.inf, 1.0

    def toe(self, thickness: Each, site_exponent: float | None) -> RatedCurve:
        own, fat = self.fatigue.custom, first_of(self.fat)
        assert own
        shape = two_slopes(own.slope, own.knee or math.inf, own.slope_below_knee or math.inf, own.cutoff or math.inf)
        curve = Curve(f"Own curve, class {fat:g}", fat, shape, own.thickness_exponent)
        return self.rated(curve, self.fat, curve.thickness_factor(thickness))

    def cap(self) -> None:
        return None

    def plain_face(self, parent_fat: Each | None) -> RatedCurve:
        return self.iiw_plain_face(parent_fat)

    def one_sided_root(self, welded: str) -> None:
        return None

    def is_for_steel(self) -> Where:
        return False
