"""The tables that a load names. Their readers are loaded only when one is read."""

from __future__ import annotations

from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fatigue_fe.joint.model import RingSection
    from fatigue_fe.loads.counted import Counted
    from fatigue_fe.loads.seas import Scatter
    from fatigue_fe.loads.transfer import Transfer


class TableCache:
    """The readers of the tables in one folder, which read each table once.

    So a file that is saved during a sweep cannot change half of the sweep's rows.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.counted = cache(partial(_counted, folder))
        self.scatter = cache(partial(_scatter, folder))
        self.transfer = cache(partial(_transfer, folder))


def _counted(folder: Path, name: str, scale: float | None, ring: RingSection | None) -> Counted:
    from fatigue_fe.loads.counted import read_counted

    return read_counted(folder / name, scale, ring)


def _scatter(folder: Path, name: str | Path) -> Scatter:
    from fatigue_fe.loads.seas import read_scatter

    return read_scatter(folder / name)


def _transfer(folder: Path, name: str, has_mean: bool) -> Transfer:
    from fatigue_fe.loads.transfer import read_transfer

    return read_transfer(folder / name, has_mean)
