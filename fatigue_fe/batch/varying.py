"""A case whose numeric keys vary: which of them need a solve, which a new load, and which neither."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from pydantic.fields import FieldInfo

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import JointCase, without_heights
from fatigue_fe.assessment.damage.lives import Lives, compute_lives
from fatigue_fe.assessment.damage.service import ServiceLoad
from fatigue_fe.assessment.stress.response import LINEAR, LoadSpan, Response
from fatigue_fe.batch.jobs import SolveRequest, job_for
from fatigue_fe.batch.rows import Rows
from fatigue_fe.inputs.errors import FatigueError, InputError
from fatigue_fe.inputs.model import NOTHING, Effect, bounds_of, leaves, role_of
from fatigue_fe.inputs.source import Source
from fatigue_fe.inputs.variants import Variants
from fatigue_fe.joint.model import Measures
from fatigue_fe.loads.counted_load import CountedLoad, count_loads
from fatigue_fe.loads.table_cache import TableCache
from fatigue_fe.records import TableRead
from fatigue_fe.tables.keyed import numeric_keys

MEASURES = dict(leaves(Measures, "misalignment."))
REPLACES = {"misalignment.angle": ("peaking", "straight_edge"), "misalignment.peaking": ("angle",)}
COMPARISONS = {"gt": np.greater, "ge": np.greater_equal, "lt": np.less, "le": np.less_equal}


class VaryingCase:
    """A case with its varying keys, sorted by what each of them changes.

    `typical` is one sound set of values for the varying keys. It stands wherever a key is not given. The keys in
    `shaping` need a new solve, and those in `regrouping` a new spectrum or S-N curve. `tables` are those that the
    values come from. With straightening, each solve also covers a cycle from zero to `covering`, if that is given.
    """

    def __init__(
        self, source: Source, typical: Mapping[str, float], tables: Sequence[TableRead] = (), covering: float = 0.0
    ) -> None:
        self._covering = covering
        self._tables, self._given, self._typical = tables, source, typical
        self.source = with_values(source, typical)
        self.case = case = self.source.parse(JointCase)
        self._files = TableCache(source.folder)
        # A fault in the load's files is not a row's.
        self.counted_loads = count_loads(case.load, self._files, case.joint.ring)
        self._last = (case.load, case.joint.ring), self.counted_loads
        declared = numeric_keys(JointCase, self.source.data)
        effects = {key: role_of(declared[key], Effect) for key in typical}
        self._bending_varies = any(".bending." in key for key in typical)
        solved = {Effect.SOLVE}
        if case.straightens:  # the solve then covers the load's own span
            solved |= {Effect.LEVEL, Effect.SCALE, Effect.SPECTRUM}
            if any(part.waves or part.weibull for part in case.load.forms):
                solved.add(Effect.DURATION)
        self.shaping = [key for key, effect in effects.items() if effect in solved]
        self.regrouping = [key for key, effect in effects.items() if effect in (Effect.SPECTRUM, Effect.CURVE)]
        # Heights are fitted again to each row's own plates and bead.
        of_joint = [key for key in typical if key.startswith("joint.")]
        self.is_fitted_anew = bool(of_joint and source.value_of("misalignment.heights"))
        if self.is_fitted_anew:
            self.regrouping += of_joint
        self._is_on_the_ring = any(one.is_on_the_ring for one in self.counted_loads)
        if self._is_on_the_ring:  # each wall and diameter then has its own stresses
            self.regrouping += [key for key in typical if key.endswith(("thickness", "diameter"))]

    def variant(self, values: Mapping[str, float]) -> JointCase:
        return with_values(self._given, {**self._typical, **values}).parse(JointCase) if values else self.case

    def lives(self, columns: Mapping[str, Floats], response: Response) -> Lives:
        """Compute the lives of rows that agree in the regrouping keys."""
        return compute_lives(replace(self.service(columns), count=len(response.span)), response)

    def service(self, columns: Mapping[str, Floats]) -> ServiceLoad:
        """Give the service load of rows that agree in the regrouping keys."""
        case = self.variant({key: float(column[0]) for key, column in columns.items() if key in self.regrouping})
        others = {key: column for key, column in columns.items() if key not in self.regrouping}
        return ServiceLoad(Variants(case, others), self._counted_loads(case), row_tables=self._tables)

    def job(self, values: Mapping[str, float], share_of_tolerance: float = 1.0) -> SolveRequest | FatigueError:
        """Make the request that solves the case with these values, or give the error that they cause."""
        try:
            case = self.variant(values)
            case.outlines()
            span = LINEAR
            if case.straightens:
                span = self.service({key: np.array([value]) for key, value in values.items()}).span
                if self._covering:
                    span = LoadSpan(min(span.low, 0), max(span.high, self._covering), curved=True)
        except FatigueError as error:
            return type(error)(error.message)
        return job_for(case, span, share_of_tolerance * case.analysis.tolerance, self._bending_varies)

    def _counted_loads(self, case: JointCase) -> list[CountedLoad]:
        given = case.load, case.joint.ring if self._is_on_the_ring else self._last[0][1]
        if self._last[0] != given:
            self._last = given, count_loads(case.load, self._files, given[1])
        return self._last[1]


def with_values(source: Source, values: Mapping[str, float]) -> Source:
    """Give the source with these dotted keys set.

    A measure that varies takes the place of the case's other measures of the same thing.
    """
    given = source.data.get("misalignment")
    if isinstance(given, Mapping) and not MEASURES.keys().isdisjoint(values):
        if "heights" in given:
            on_its_plates = source.changed({key: value for key, value in values.items() if key not in MEASURES})
            return with_values(without_heights(on_its_plates, on_its_plates.parse(JointCase)), values)
        stale = [name for key in values for name in REPLACES.get(key, ()) if name in given]
        source = source.changed({f"misalignment.{name}": None for name in stale})
    return source.changed(values)


def first_sound(source: Source, rows: Rows, candidates: NDArray[np.intp]) -> dict[str, float]:
    """Give the values of the first candidate row that makes a joint, or else a valid case.

    With neither, the fault is not a row's, and it is raised.
    """
    errors, valid = [], []
    for index in candidates[:: max(1, len(candidates) // 1000)]:
        try:
            case = with_values(source, rows.values(index)).parse(JointCase)
            valid.append(index)
            case.outlines()
        except InputError as error:
            errors.append(error)
        else:
            return rows.values(index)
    if not valid:
        raise errors[0]
    return rows.values(valid[0])


def out_of_bounds(field: FieldInfo, column: Floats) -> NDArray[np.bool_]:
    """Flag the values that are not finite, or break the limits that a key declares."""
    sound, column = np.isfinite(column), np.where(np.abs(column) < NOTHING, 0, column)
    for name, bound in bounds_of(field).items():
        sound &= COMPARISONS[name](column, bound)
    return ~sound


def distinct(columns: list[Floats], count: int) -> tuple[Floats, NDArray[np.intp]]:
    """Find the distinct rows of these columns, and which of them each row is."""
    if not columns:
        return np.zeros((1, 0)), np.zeros(count, dtype=np.intp)
    order = np.lexsort(columns[::-1])
    ordered = np.column_stack([column[order] for column in columns])
    new = np.concatenate([[True], (ordered[1:] != ordered[:-1]).any(axis=1)])[:count]
    which = np.empty(count, dtype=np.intp)
    which[order] = np.cumsum(new) - 1
    return ordered[new], which


def varying_rows(source: Source, rows: Rows, covering: float = 0.0) -> VaryingCase:
    """Give the case that these rows vary. If no row can be read, raise the first row's fault."""
    readable = np.flatnonzero(np.isfinite(sum(rows.columns.values())))
    if not len(readable):
        raise next(iter(rows.faults.values()), InputError("no row has finite values. Check the distributions."))
    return VaryingCase(source, first_sound(source, rows, readable), rows.tables, covering)
