"""The FAT classes of the IIW recommendations."""

from collections.abc import Iterator

import numpy as np

from fatigue_fe.arrays import Each, Where
from fatigue_fe.fatigue.curves import DATA, RatedCurve, class_curve, is_metal, metal_figure, plate_curve
from fatigue_fe.fatigue.fat_classes import FatFamily

NO_CAP = 1e9  # MPa: the class of a cap that never governs, for some rows of a sweep


class Iiw(FatFamily):
    """IIW's curves. Only these take a treatment of the toes, and a mean stress factor."""

    name = code = "iiw"
    keys_taken, keys_needed = ("fat", "treatment", "residual_stress"), ()
    has_throat_curve = has_notch_curve = True
    highest_weld_class, varying_damage = 125, 0.5

    def toe(self, thickness: Each, site_exponent: float | None) -> RatedCurve:
        curve = class_curve(self.code, self.fat, self.constant_amplitude)
        return self.rated(curve, self.fat, curve.thickness_factor(thickness, site_exponent))

    def cap(self) -> RatedCurve | None:
        """Cap by the plate's class; but not in an unknown metal, nor a class above it, which is for a notch stress."""
        plate = metal_figure(self.youngs_modulus, "parent")
        plate = np.where(self.fat <= plate, plate, NO_CAP)
        return None if (plate == NO_CAP).all() else self.rated(plate_curve(plate.min(), self.constant_amplitude), plate)

    def plain_face(self, parent_fat: Each | None) -> RatedCurve:
        return self.iiw_plain_face(parent_fat)

    def is_for_steel(self) -> Where:
        return self.fat > 50  # no weld in aluminium has so high a class

    def unconfirmed(self, thickness: float, has_usual_throat: bool) -> Iterator[str]:
        if thickness > DATA["reference_thickness"]:
            yield "IIW's exponent for the thickness"
        if not self.constant_amplitude and "allowable_damage" not in self.fatigue.model_fields_set:
            yield "IIW's Miner's sum of 0.5"
        if is_metal(self.youngs_modulus, "aluminium"):
            yield f"FAT {self.fat:g} for aluminium"
        yield from super().unconfirmed(thickness, has_usual_throat)
