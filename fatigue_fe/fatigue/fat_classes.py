"""What the families share whose class is fatigue.fat: the stress range that lasts 2e6 cycles."""

from collections.abc import Iterator
from typing import ClassVar

import numpy as np

from fatigue_fe.arrays import Each
from fatigue_fe.fatigue.curves import DATA, RatedCurve, class_curve, is_metal, metal_figure, plate_curve
from fatigue_fe.fatigue.family import CurveFamily


class FatFamily(CurveFamily):
    """A family whose throats and one-sided roots take their classes from the table of metals."""

    code: ClassVar[str]  # the table of curves.toml that has the shape of the throat's curve
    class_key, fixed_throat_class = "fat", None

    @property
    def fat(self) -> Each:
        """The class of the toes, in MPa."""
        assert self.fatigue.fat is not None
        return self.fatigue.fat

    def defaults(self, steel_fat: float) -> dict[str, float | str]:
        return {"fat": steel_fat}

    def throat(self, thickness: Each, root_fat: Each | None) -> RatedCurve:
        fat = metal_figure(self.youngs_modulus, "throat") if root_fat is None else root_fat
        curve = class_curve(self.code, fat, self.constant_amplitude)
        return self.rated(curve, fat, curve.thickness_factor(thickness))

    def one_sided_root(self, welded: str) -> dict[str, Each | str] | None:
        classes = DATA["one_sided"][welded]
        listed = np.min(
            [np.where(is_metal(self.youngs_modulus, one), classes[one], np.inf) for one in DATA["metals"]], 0
        )
        return None if np.isinf(listed).all() else {"fat": np.minimum(self.fat, listed)}

    def iiw_plain_face(self, parent_fat: Each | None) -> RatedCurve:
        """Give IIW's curve of the unwelded plate. In a metal that IIW does not list, it has the toes' class."""
        listed = metal_figure(self.youngs_modulus, "parent")
        fat = np.where(np.isnan(listed), self.fat, listed) if parent_fat is None else parent_fat
        return self.rated(plate_curve(fat, self.constant_amplitude), fat)

    def unconfirmed(self, thickness: float, has_usual_throat: bool) -> Iterator[str]:
        if has_usual_throat and (self.code == "iiw" or is_metal(self.youngs_modulus, "aluminium")):
            yield "IIW's class for the throat"
