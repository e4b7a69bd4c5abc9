"""NumPy's .npy: a series, a matrix of series, or records with named fields."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from fatigue_fe.inputs.errors import InputError
from fatigue_fe.tables.sheet import Channel, Sheet, channel_sheet
from fatigue_fe.tables.units import split_unit


def read(path: Path, max_rows: int) -> Sheet:
    """Open a .npy file, with a column for each series of numbers in it."""
    try:
        array = np.load(path, mmap_mode="r", allow_pickle=False)
    except Exception as error:  # its header is Python text, and fails in as many ways
        message = f"is not a sound .npy file of numbers ({str(error)[:80]}). Save it again."
        raise InputError(message, str(path)) from None
    fields = {name: array[name] for name in array.dtype.names} if array.dtype.names else {"": array}
    channels = [channel for name, values in fields.items() for channel in series_in(values, *split_unit(name))]
    return channel_sheet("NumPy", channels, max_rows, path)


def series_in(array: np.ndarray, name: str, unit: str) -> Iterator[Channel]:
    """Yield the series of numbers in an array.

    A matrix holds them along its longer side.
    """
    array = np.squeeze(array)
    if array.dtype.kind not in "fiuM" or not array.size:
        return
    if array.ndim == 1:
        yield Channel(name, unit, array)
    elif array.ndim == 2:
        for number, series in enumerate(array if array.shape[1] > array.shape[0] else array.T, 1):
            yield Channel(f"{name}.{number}" if name else "", unit, series)
