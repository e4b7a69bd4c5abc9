"""Opening a stored result of `run` or `crack`."""

from pathlib import Path
from typing import Any

import meshio

from fatigue_fe.inputs.errors import InputError
from fatigue_fe.inputs.source import read_json
from fatigue_fe.inputs.text import reading, refuse_oversize
from fatigue_fe.output.colours import COMPONENTS
from fatigue_fe.output.files import FIELD, RESULT
from fatigue_fe.version import FORMAT

VIEWED_KEYS = {
    "run": {"input", "toes", "pores", "critical_toe", "life", "notch_life", "field_load", "warnings"},
    "crack": {"input", "tips", "final_length", "field_load", "warnings"},
}


def open_run(folder: Path) -> tuple[dict[str, Any], meshio.Mesh]:
    """Read the result and the stress field that `run` or `crack` left in a folder, and refuse any other."""
    path = folder / RESULT
    result = read_json(path)
    version = result.get("format")
    if isinstance(version, int) and version > FORMAT:
        raise InputError(f"has format {version}, and this fatigue-fe reads {FORMAT}. Upgrade fatigue-fe.", str(path))
    keys = VIEWED_KEYS.get(str(result.get("command")))
    if keys is None or not result.keys() >= keys:
        message = "is not a whole result of `run` or `crack`, so it has no field. View the case file instead."
        raise InputError(message, str(path))
    with reading(folder / FIELD):
        refuse_oversize(folder / FIELD, 500)
    try:
        mesh = meshio.vtu.read(folder / FIELD)
        if not {"displacement", *COMPONENTS} <= mesh.point_data.keys() or "element" not in mesh.cell_data:
            raise ValueError
    except Exception:  # a damaged file fails in XML, base64, zlib or meshio, each in its own way
        raise InputError("is damaged. Run the case again.", str(folder / FIELD)) from None
    return result, mesh
