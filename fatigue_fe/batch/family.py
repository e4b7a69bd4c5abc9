"""A case whose numeric keys vary: which of them need a solve, which a new load, and which neither."""

import json
from collections.abc import Mapping
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import JointCase, JointLoad
from fatigue_fe.assessment.damage import LOAD_FACTORS, is_proportional
from fatigue_fe.assessment.response import LINEAR, span_for
from fatigue_fe.batch.jobs import Job, job_for
from fatigue_fe.batch.rows import Rows
from fatigue_fe.fatigue.loading import Loading, read_loading
from fatigue_fe.inputs.errors import FatigueError, InputError
from fatigue_fe.inputs.model import NOTHING, validate
from fatigue_fe.inputs.source import Source

SHAPING = ("joint.", "misalignment.", "imperfection.", "analysis.", "material.youngs", "material.poisson")
COMPARISONS = {"gt": np.greater, "ge": np.greater_equal, "lt": np.less, "le": np.less_equal}


class Family:
    """`typical` is one sound set of values for the varying keys. It stands wherever a key is not given."""

    def __init__(self, source: Source, typical: Mapping[str, float]) -> None:
        self.source = source.changed(typical)
        self.case = case = validate(JointCase, self.source.data)
        self._read = lru_cache(maxsize=2)(self._read_loading)
        by_formula = {"load.max", "load.min", "load.cycles", "load.years"}
        if is_proportional(case):
            by_formula |= LOAD_FACTORS.keys()
        elif case.load.waves is not None:
            by_formula -= {"load.years"}
        # These change the spectrum or the curve's shape, so rows are grouped by them.
        self.regrouping = [
            key for key in typical if key.startswith(("load.", "fatigue.custom.")) and key not in by_formula
        ]
        self.shaping = [key for key in typical if key.startswith(SHAPING)]
        if case.straightens:
            self.shaping += [key for key in typical if key in self.regrouping or key in ("load.max", "load.min")]

    def variant(self, values: Mapping[str, float]) -> JointCase:
        return validate(JointCase, self.source.changed(values).data) if values else self.case

    def loading(self, case: JointCase) -> Loading:
        return self._read(case.load.model_dump_json())

    def job(self, values: Mapping[str, float], share_of_tolerance: float = 1.0) -> Job | FatigueError:
        try:
            case = self.variant(values)
            case.outlines()
            span = span_for(case, self.loading(case)) if case.straightens else LINEAR
        except FatigueError as error:
            return type(error)(error.message)
        return job_for(case, span, share_of_tolerance * case.analysis.tolerance)

    def _read_loading(self, load: str) -> Loading:
        return read_loading(JointLoad.model_validate(json.loads(load)), self.source.folder)


def first_sound(source: Source, rows: Rows, candidates: NDArray[np.intp]) -> dict[str, float]:
    """The first candidate row that makes a valid case. If none does, the fault is the case's or the whole table's."""
    errors = []
    for index in candidates[:: max(1, len(candidates) // 1000)]:
        values = rows.values(index)
        try:
            validate(JointCase, source.changed(values).data)
        except InputError as error:
            errors.append(error)
        else:
            return values
    raise errors[0]


def out_of_bounds(metadata: list[object], column: Floats) -> NDArray[np.bool_]:
    """Which values break the limits that a key declares."""
    sound, column = np.isfinite(column), np.where(np.abs(column) < NOTHING, 0, column)
    for constraint in metadata:
        for name, compare in COMPARISONS.items():
            if hasattr(constraint, name):
                sound &= compare(column, getattr(constraint, name))
    return ~sound


def distinct(columns: list[Floats], count: int) -> tuple[Floats, NDArray[np.intp]]:
    """The distinct rows of these columns, and which of them each row is."""
    if not columns:
        return np.zeros((1, 0)), np.zeros(count, dtype=np.intp)
    order = np.lexsort(columns[::-1])
    ordered = np.column_stack([column[order] for column in columns])
    new = np.concatenate([[True], (ordered[1:] != ordered[:-1]).any(axis=1)])[:count]
    which = np.empty(count, dtype=np.intp)
    which[order] = np.cumsum(new) - 1
    return ordered[new], which
