"""Where a joint stands against the fabrication limits."""

import math

from fatigue_fe.inputs.source import package_data
from fatigue_fe.records import Check, check

LIMITS = package_data(__package__, "limits.toml")


def fabrication_limits(kind: str, thinner: float, eccentricity: float) -> list[Check]:
    return [
        check(
            limit["name"],
            abs(eccentricity),
            "<=",
            min(limit["share"] * thinner, limit["most"]),
            "mm",
            limit["source"],
            ("|e| ≤ min({} × {:g}, {:g})" if limit["most"] < math.inf else "|e| ≤ {} × {:g}").format(
                f"{limit['share']:.3g}", thinner, limit["most"]
            ),
        )
        for limit in LIMITS[kind]
        if thinner > limit["over"]
    ]
