"""The result of `chock`."""

from fatigue_fe.chocks.bolts import Bolt
from fatigue_fe.chocks.design import Design
from fatigue_fe.chocks.model import ChockCase
from fatigue_fe.chocks.sharing import BoltGroupLoad
from fatigue_fe.records import Record, Result, Step


class Pressure(Record):
    """The mean pressure on the resin from the weight, from the bolts and from both, in MPa."""

    weight: float  # MPa
    bolts: float
    total: float


class Resin(Record):
    """The resin's properties, its volume, and how it cures and settles."""

    modulus: float  # MPa
    compressive_strength: float | None  # the maker's, for a listed resin
    expansion: float | None  # 1e-6/K
    volume: float  # litres, net
    curing_time: float | None  # hours; None where it does not cure
    settling: float  # mm
    preload_loss: float | None  # N a bolt, by that settling


class ChockResult(Result):
    """The result of `chock`, in mm, N and MPa.

    Example: result.pressure, result.bolt.preload
    """

    command: str = "chock"
    input: ChockCase
    weight: float  # N
    thrust: float  # N, ahead
    area: float  # mm², less the holes
    pressure: Pressure
    preload_ratio: float
    bolt: Bolt
    design: Design
    groups: list[BoltGroupLoad]
    own_pieces: bool  # whether each group bears on its own pieces, and is checked on them
    resin: Resin
    thermal_growth: float | None  # mm, of the bedplate
    steps: list[Step]
