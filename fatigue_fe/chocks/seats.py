"""Which resin each group of bolts bears on."""

from dataclasses import dataclass

import numpy as np

from fatigue_fe.chocks.model import ChockCase, Piece
from fatigue_fe.inputs.errors import InputError

SAME_PLACE = 1e-6  # mm


@dataclass(frozen=True)
class Seats:
    """The area of resin on which the bolts of each group bear."""

    areas: list[float]  # mm² under one bolt of each group, less its hole
    own: bool  # whether those are the group's own pieces, and not an equal part of all


def find_seats(case: ChockCase) -> Seats:
    """Find the area of resin under one bolt of each group.

    A piece belongs to the nearest group. A group that is nearest to none shares the piece nearest to it.
    """
    groups, pieces = case.bolts.groups or [], case.chocks.pieces or []
    if not groups or not pieces or any(piece.x is None for piece in pieces):
        return Seats([case.area / case.bolts.total] * len(groups), own=False)
    distance = np.abs(np.subtract.outer([piece.x or 0.0 for piece in pieces], [group.x for group in groups]))
    bears = distance <= distance.min(axis=1, keepdims=True) + SAME_PLACE  # (piece, group)
    bears |= (distance <= distance.min(axis=0) + SAME_PLACE) & ~bears.any(axis=0)
    gross = np.array([piece.count * piece.length * piece.width for piece in pieces])
    areas = (gross / (bears @ [group.count for group in groups])) @ bears - case.holes_area / case.bolts.total
    for place, area in enumerate(areas):
        own = {number: pieces[number] for number in np.flatnonzero(bears[:, place]).tolist()}
        _refuse_wide_holes(case, place, own)
        if area <= 0:
            raise InputError(f"the holes of bolts.groups.{place} leave nothing of its pieces. Make those larger.")
    return Seats(areas.tolist(), own=True)


def _refuse_wide_holes(case: ChockCase, place: int, own: dict[int, Piece]) -> None:
    """Refuse a group whose holes are as wide as a piece that they pass through.

    The bolts are in the pieces that reach their station, the widest first.
    """
    group, hole = (case.bolts.groups or [])[place], case.bolts.hole_diameter or case.bolts.diameter
    reaching = {number: piece for number, piece in own.items() if abs((piece.x or 0) - group.x) <= piece.length / 2}
    bolts = group.count
    for number, piece in sorted((reaching or own).items(), key=lambda entry: -entry[1].narrowest):
        if bolts > 0 and hole >= piece.narrowest:
            raise InputError(
                f"the {hole:g} mm holes of bolts.groups.{place} are wider than chocks.pieces.{number}, "
                f"at {piece.narrowest:g} mm. Widen that piece."
            )
        bolts -= piece.count if reaching else bolts
