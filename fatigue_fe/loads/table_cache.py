"""The tables that a load names."""

from functools import cache
from pathlib import Path

from fatigue_fe.loads.counted import read_counted
from fatigue_fe.loads.seas import read_scatter
from fatigue_fe.loads.transfer import read_transfer


class TableCache:
    """The readers of the tables in one folder, which read each table once.

    So a file that is saved during a sweep cannot change half of the sweep's rows.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.counted = cache(lambda name, scale, ring: read_counted(folder / name, scale, ring))
        self.scatter = cache(lambda name: read_scatter(folder / name))
        self.transfer = cache(lambda name, has_mean: read_transfer(folder / name, has_mean))
