"""The classes of DNV-RP-C203, in air, with cathodic protection, and in free corrosion."""

import math
from collections.abc import Iterator
from dataclasses import replace

from fatigue_fe.arrays import Each, Where
from fatigue_fe.fatigue.curves import CLASS_CYCLES, DATA, Curve, RatedCurve, two_slopes
from fatigue_fe.fatigue.family import CurveFamily

RULE = DATA["dnv"]


class Dnv(CurveFamily):
    """DNV's curves, for steel. A class is a letter, and the environment and the edition choose among its curves."""

    name, class_key = "dnv", "class_"
    keys_taken, keys_needed = ("class_", "environment", "edition"), ()
    fixed_throat_class = RULE["root_class"]
    has_throat_curve, has_notch_curve = True, False
    highest_weld_class, varying_damage = math.inf, 1.0

    def defaults(self, steel_fat: float) -> dict[str, float | str]:
        return {"class_": "D", "environment": "air"}

    def toe(self, thickness: Each, site_exponent: float | None) -> RatedCurve:
        return self._of_class(str(self.fatigue.class_), thickness)

    def cap(self) -> RatedCurve | None:
        return None if self.fatigue.class_ == RULE["plate_class"] else self.plain_face(None)

    def throat(self, thickness: Each, root_fat: Each | None) -> RatedCurve:
        return self._of_class(RULE["root_class"], thickness)

    def plain_face(self, parent_fat: Each | None) -> RatedCurve:
        return self._of_class(RULE["plate_class"], 0.0)

    def one_sided_root(self, welded: str) -> dict[str, Each | str]:
        strongest_first = list(RULE["2021"])
        return {"class_": max(str(self.fatigue.class_), DATA["one_sided"][welded]["dnv"], key=strongest_first.index)}

    def is_for_steel(self) -> Where:
        return True

    def unconfirmed(self, thickness: float, has_usual_throat: bool) -> Iterator[str]:
        if str(self.fatigue.class_).startswith("C"):  # a lower class meets the cap only above yield
            yield "DNV's cap by class B1"

    def _of_class(self, name: str, thickness: Each) -> RatedCurve:
        environment, edition = self.fatigue.environment or "air", self.fatigue.edition or 2021
        row = RULE["2021"][name] | RULE[str(edition)].get(name, {})
        slope = RULE.get(f"{environment}_slope", row["m"])
        fat = (10 ** row[environment] / CLASS_CYCLES) ** (1 / slope)
        knee = row.get(f"{environment}_knee", RULE["knees"][environment])
        upper, *lower = two_slopes(slope, knee, RULE["slope_below_knee"])
        # The lower segment takes the tabulated constant, which meets the upper one only to the table's rounding.
        lower = [replace(segment, constant=10 ** row["below"] / fat**segment.slope) for segment in lower]
        source = f"{RULE['source']} ({edition})" if name in RULE["2024"] else RULE["source"]
        curve = Curve(f"{source} {name}, {environment}", fat, (upper, *lower), row.get(f"{environment}_k", row["k"]))
        return self.rated(curve, fat, curve.thickness_factor(thickness))
