"""MATLAB's .mat, by SciPy; or by h5py from version 7.3. Structures are opened, and their fields dotted."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from fatigue_fe.inputs.errors import InputError
from fatigue_fe.tables.npy import series_in
from fatigue_fe.tables.sheet import Channel, Sheet, channel_sheet, too_many_rows
from fatigue_fe.tables.units import TIME_NAME, split_unit

MOST_SERIES = 10  # of the longest length, in one file


def read(path: Path, max_rows: int) -> Sheet:
    try:
        variables = dict(_flattened(_load(path, max_rows), ""))
    except InputError:
        raise
    except Exception as error:  # a damaged file fails in zlib, HDF5 or SciPy, each in its own way
        raise InputError(f"is not a sound MATLAB file ({str(error)[:80]}). Save it again.", str(path)) from None
    texts = {name.lower(): value for name, value in variables.items() if isinstance(value, str)}
    channels: list[Channel] = []
    for dotted, value in variables.items():
        group, _, own = dotted.rpartition(".")
        name, unit = split_unit(own)
        for series in series_in(np.asarray(value), name, unit or _unit(dotted, texts)):
            channels.append(Channel(series.name, series.unit, series.values, group))
    return channel_sheet("MATLAB", channels, max_rows, path)


def _load(path: Path, max_rows: int) -> Mapping[str, Any]:
    from scipy.io import loadmat, matlab, whosmat

    if matlab.matfile_version(path)[0] < 2:
        if sum(np.prod(shape, dtype=float) for _, shape, _ in whosmat(path)) > MOST_SERIES * max_rows:
            raise too_many_rows(path, max_rows)
        return loadmat(path, simplify_cells=True)
    import h5py

    def opened(node: Any) -> Any:
        if isinstance(node, h5py.Group):
            return {
                name: opened(node[name]) for name in node if isinstance(node.get(name, getlink=True), h5py.HardLink)
            }
        if node.size > MOST_SERIES * max_rows:
            raise too_many_rows(path, max_rows)
        return "".join(map(chr, node[()].ravel())) if node.attrs.get("MATLAB_class") == b"char" else node[()].T

    with h5py.File(path, "r") as file:
        return opened(file)


def _flattened(structure: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for name, value in structure.items():
        if name.startswith(("__", "#")):
            continue
        if isinstance(value, list):
            value = {str(number): entry for number, entry in enumerate(value, 1)}
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def _unit(dotted: str, texts: Mapping[str, str]) -> str:
    """From a text beside the series: stress_unit, a field named unit, or catman's Channel_1_Header.Unit."""
    name = dotted.lower()
    parent, dot, own = name.rpartition(".")
    stems = [f"{name}_", name, f"{name.removesuffix('_data')}_header."]
    stems += [] if TIME_NAME.fullmatch(own) else [parent + dot]
    return next((texts[stem + word] for stem in stems for word in ("unit", "units") if stem + word in texts), "")
