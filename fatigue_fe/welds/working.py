"""The calculation at the worst point of a weld group, step by step for a checker."""

from collections.abc import Iterator

from fatigue_fe.records import Step, step
from fatigue_fe.welds.criteria import ENDS, SHEAR_WEIGHT, Loaded, WorstPoint


def working(loaded: Loaded, point: WorstPoint, line_forces: list[float]) -> Iterator[Step]:
    """Yield the steps of the calculation at the worst point.

    The last two are the equivalent stress and its limit.
    """
    lines, case = loaded.lines, loaded.case
    place = complex(*point.position) - lines.centroid
    g_x, g_y = lines.bending_gradient(loaded.moment)
    v = dict(zip(["Fx", "Fy", "Fz", "Mx", "My", "Mz"], [*loaded.force, *loaded.moment], strict=True))
    v |= {"L": lines.length, "Ixx": lines.ixx, "Iyy": lines.iyy, "Ixy": lines.ixy, "a": loaded.throat}
    v |= {"x": place.real, "y": place.imag, "gx": g_x, "gy": g_y}
    v |= dict(zip(["n", "t", "p"], line_forces, strict=True))
    v |= {"σ⊥": point.normal, "τ⊥": point.transverse_shear, "τ∥": point.longitudinal_shear}
    v["σ∥"] = case.load.longitudinal_stress or 0.0
    v = {symbol: float(round(value, 9)) for symbol, value in v.items()}
    twist = v["Mz"] / (lines.ixx + lines.iyy)
    yield step("Weld length, L", "Σl", lines.length, "mm")
    for name, integral in (("Ixx", "∫y² ds"), ("Iyy", "∫x² ds"), ("Ixy", "∫xy ds")):
        yield step(f"{name} about the centroid", integral, v[name], "mm³")
    for axis, moment in zip("xyz", loaded.moment, strict=True):
        yield step(f"M{axis} about the centroid", "M + r × F", moment, "N·mm")
    if lines.ixx * lines.iyy - lines.ixy**2 > 1e-12 * (lines.ixx + lines.iyy) ** 2:
        yield step("Bending gradient, gx", "−({My}·{Ixx} + {Mx}·{Ixy})/({Ixx}·{Iyy} − {Ixy}²)", v["gx"], "N/mm²", **v)
        yield step("Bending gradient, gy", "({Mx}·{Iyy} + {My}·{Ixy})/({Ixx}·{Iyy} − {Ixy}²)", v["gy"], "N/mm²", **v)
    yield step("At the worst point, normal: n", "{Fz}/{L} + {gx}·{x} + {gy}·{y}", v["n"], "N/mm", **v)
    along_x, along_y = v["Fx"] / v["L"] - twist * v["y"], v["Fy"] / v["L"] + twist * v["x"]
    yield step("In the plane, along x", "{Fx}/{L} − {Mz}·{y}/({Ixx} + {Iyy})", along_x, "N/mm", **v)
    yield step("In the plane, along y", "{Fy}/{L} + {Mz}·{x}/({Ixx} + {Iyy})", along_y, "N/mm", **v)
    yield step("The same across the weld, t", "resolved", v["t"], "N/mm")
    yield step("The same along the weld, p", "resolved", v["p"], "N/mm")
    fillet, weight = case.group.type == "fillet", SHEAR_WEIGHT[case.strength.criterion]
    yield step("σ⊥", "||{n}| − |{t}||/(√2·{a})" if fillet else "{n}/{a}", point.normal, "MPa", **v)
    yield step("τ⊥", "(|{n}| + |{t}|)/(√2·{a})" if fillet else "{t}/{a}", point.transverse_shear, "MPa", **v)
    yield step("τ∥", "{p}/{a}", point.longitudinal_shear, "MPa", **v)
    formula = f"√({{σ⊥}}²{'' if fillet else ' + {σ∥}² − {σ⊥}·{σ∥}'} + {weight:g}·({{τ⊥}}² + {{τ∥}}²))"
    yield step("Equivalent stress", formula, loaded.equivalent(ENDS).max(), "MPa", **v)
    yield loaded.limit()
