"""Which kind of rows a sweep has been asked for."""

from collections.abc import Mapping
from pathlib import Path

from fatigue_fe.batch.rows import USUAL_SAMPLES, Rows, Values, grid_rows, random_rows, sweepable_keys
from fatigue_fe.batch.survey import table_rows
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.inputs.source import Source
from fatigue_fe.tables.naming import Naming


def choose_rows(
    source: Source,
    vary: Mapping[str, Values] | None,
    table: Path | None,
    random: Mapping[str, str] | None,
    samples: int | None,
    seed: int | None,
    naming: Naming,
) -> Rows:
    """Make a sweep's rows from the one of --vary, --table and --random that was given."""
    if bool(vary) + bool(table) + bool(random) != 1:
        raise InputError("a sweep needs exactly one of --vary, --table and --random.")
    if naming and not table:
        raise InputError("--column and --label name the columns of --table. Remove them.")
    keys = sweepable_keys(source)
    if random:
        return random_rows(random, USUAL_SAMPLES if samples is None else samples, seed or 0, keys)
    if samples is not None or seed is not None:
        raise InputError("--samples and --seed belong to --random. Remove them.")
    return table_rows(table, source, naming) if table else grid_rows(vary or {}, keys)
