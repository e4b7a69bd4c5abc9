"""The stress field round the weld, as numbers for the page to draw."""

from functools import cache
from typing import Any

import numpy as np

from fatigue_fe.fe.elasticity import Field
from fatigue_fe.joint.outline import polygon
from fatigue_fe.output.colours import (
    Viewport,
    about_the_nominal,
    colouring,
    field_load_in_words,
    frame_for,
    marks_of,
    outward,
    points_of,
)
from fatigue_fe.output.field_files import field_mesh
from fatigue_fe.output.words import site_words

COMPONENT = "stress_xx"
SHADES = 64
WIDEST = 3  # of a canvas, over its height; it may show more than the frame


def field_picture(solved: Field, result: dict[str, Any]) -> dict[str, Any]:
    """Give the triangles, stresses, outline and marks round the weld, as JSON data for the page to draw."""
    field, outline = field_mesh(solved), solved.space.mesh.outline
    points = points_of(field)
    frame, is_cracked = frame_for("weld", result, points), "tips" in result
    colours = colouring(COMPONENT, field, "weld", result) if is_cracked else about_the_nominal(field, result)
    is_tube = "diameter" in result["input"]["joint"]
    reach = 2 * max(frame.width, WIDEST * frame.height)
    triangles = field.cells[0].data[Viewport(frame.centre, reach, reach).holds(points)[field.cells[0].data].any(axis=1)]
    used, triangles = np.unique(triangles, return_inverse=True)
    lines = [*(polygon(loop, 0.03) for loop in outline.loops), *([slit.start, slit.end] for slit in outline.slits)]
    return {
        "frame": {"centre": _pairs(frame.centre), "width": frame.width, "height": frame.height},
        "points": _pairs(points[used]),
        "values": field.point_data[COMPONENT][used].round(3).tolist(),
        "triangles": triangles.reshape(-1, 3).tolist(),
        "lines": [_pairs(line) for line in lines],
        "marks": [
            {
                "name": site_words(mark.name, is_tube).replace("_", " "),
                "figure": mark.figure,
                "point": _pairs(mark.point),
                "toward": _pairs(outward(mark)),
                "critical": mark.critical,
                "inside": not mark.read_outs,
            }
            for mark in marks_of(result)
        ],
        "shades": _shades(colours.map),
        "ticks": [float(f"{tick:.4g}") for tick in colours.ticks],
        "caption": f"To scale, with {'ΔK at each tip, in N/mm^1.5' if is_cracked else 'the stress range at each toe'}. "
        f"The colours are the stress along the plate in MPa, at {field_load_in_words(result)}.",
    }


def _pairs(points: Any) -> Any:
    return np.stack([np.real(points), np.imag(points)], axis=-1).round(5).tolist()


@cache
def _shades(name: str) -> list[str]:
    from matplotlib import colormaps
    from matplotlib.colors import to_hex

    return [to_hex(colour) for colour in colormaps[name](np.linspace(0, 1, SHADES))]
