"""The detail categories of EN 1993-1-9."""

from fatigue_fe.arrays import Each, Where
from fatigue_fe.fatigue.curves import DATA, RatedCurve, class_curve
from fatigue_fe.fatigue.fat_classes import FatFamily


class Eurocode(FatFamily):
    """The Eurocode's curves, for steel."""

    name = code = "en1993"
    keys_taken, keys_needed = ("fat",), ()
    has_throat_curve, has_notch_curve = True, False
    highest_weld_class, varying_damage = 125, 1.0

    def toe(self, thickness: Each, site_exponent: float | None) -> RatedCurve:
        curve = class_curve(self.code, self.fat, self.constant_amplitude)
        return self.rated(curve, self.fat, curve.thickness_factor(thickness))

    def cap(self) -> None:
        return None

    def plain_face(self, parent_fat: Each | None) -> RatedCurve:
        category = DATA[self.code]["plate_class"]
        return self.rated(class_curve(self.code, category, self.constant_amplitude), category)

    def is_for_steel(self) -> Where:
        return True
