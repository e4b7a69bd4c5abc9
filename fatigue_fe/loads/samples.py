"""A history given in the case itself, as an array."""

import numpy as np
from pydantic_core import core_schema

from fatigue_fe.arrays import Floats
from fatigue_fe.inputs.errors import SectionError

MAX_SAMPLES = 12_000_000


class Samples:
    """The samples of a history, as a copy that cannot change.

    In JSON it is a list, with null for a missing sample.
    """

    values: Floats

    def __init__(self, given: object) -> None:
        try:
            values = np.asarray(given.values if isinstance(given, Samples) else given)
            if values.dtype.kind not in "fiuO" or values.ndim != 1 or not 0 < len(values) <= MAX_SAMPLES:
                raise TypeError
            self.values = values.astype(float)
        except (TypeError, ValueError, OverflowError):
            fault = f"must be the path of a table, or one series of 1 to {MAX_SAMPLES} numbers."
            raise SectionError.about("load.history", fault) from None
        self.values[np.ma.getmaskarray(given) if isinstance(given, np.ma.MaskedArray) else []] = np.nan
        self.values.flags.writeable = False

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Samples) and np.array_equal(self.values, other.values, equal_nan=True)

    def __hash__(self) -> int:
        return len(self.values)

    def __repr__(self) -> str:
        return f"an array of {len(self.values)} samples"

    def as_list(self) -> list[float | None]:
        return [None if value != value else value for value in self.values.tolist()]

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: object) -> core_schema.CoreSchema:
        def written(value: object) -> object:
            return value.as_list() if isinstance(value, cls) else value

        return core_schema.no_info_plain_validator_function(
            cls,
            json_schema_input_schema=core_schema.list_schema(core_schema.nullable_schema(core_schema.float_schema())),
            serialization=core_schema.plain_serializer_function_ser_schema(written, when_used="json"),
        )
