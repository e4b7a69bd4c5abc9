"""Reading a schedule of welds from a table, with the words that yards head its columns by."""

import math
import re
from collections.abc import Mapping
from os import PathLike
from pathlib import Path

from fatigue_fe.inputs.errors import InputError, quoted
from fatigue_fe.inputs.model import leaves, plain
from fatigue_fe.inputs.source import CaseLike, Source, read_source
from fatigue_fe.tables.keyed import ALLOY, THICKNESS, Vocabulary, Word, open_keyed
from fatigue_fe.tables.naming import Naming
from fatigue_fe.tables.quantities import Quantity
from fatigue_fe.tables.sections import Records, read_records
from fatigue_fe.welds.schedule import MAX_WELDS, Weld

VOCABULARY = Vocabulary(
    dict(leaves(Weld)),
    words=dict.fromkeys(["thickness", "thk", "t"], Word(["thickness"]))
    | dict.fromkeys(["leg", "leglength"], Word(["provided_leg"]))
    | dict.fromkeys(["throat", "throatthickness"], Word(["provided_leg"], math.sqrt(2)))
    | {"rootgap": Word(["gap"]), "weldfactor": Word(["factor"])},
    harmless=("web", "plate", "fillet", "weld", "size", "actual", "measured", "provided", "as", "built"),
)
QUANTITIES = [
    Quantity("the throat as built", ("throat",), hints="a$"),
    Quantity("the leg as built", ("leg",), hints="z$|size|fillet"),
    THICKNESS,
    Quantity("the root gap", ("gap",)),
    Quantity(
        "a weld from one side",
        telling=r"\bsingle\b|one.?sid|sides one",
        denied="double|both",
        hints="sides",
        cure="If so, give one_sided.",
    ),
    Quantity(
        "an intermittent weld",
        telling="intermittent|stagger|chain|stitch|skip.?weld",
        denied="continuous",
        cure="If so, give pitch and length.",
    ),
    Quantity("aluminium", telling=ALLOY, cure='If so, give a column "metal".'),
    Quantity(
        "a weld in a tank", telling=r"\bin tank|ballast|\bw\.?b\.? ?tank|cargo (tank|hold)", cure="If so, give tank."
    ),
]
STRONG_STEEL = Quantity(
    "a higher-strength steel",
    telling=r"\b([adef]h|ht|k[adef]|(nv|vl|lr|grade) ?[adef]?)[ -]?(27|32|36|40|47)\b"
    r"|\b[sq] ?(355|390|420|460|500|690)",
    cure="If so, DNV's rule needs a column material_factor.",
)
RUNS = re.compile(r"(.*[x× ])?\d{2,3} ?[-/(@] ?\d{2,3}\)?")  # as on a drawing: 75-250, or a3 10x75(175)
RESULTS = ("formula_leg", "required_leg", "leg", "throat", "governed_by", "mass_per_metre", "passed", "ok")


def read_schedule(
    case: CaseLike, values: Mapping[str, object] | None, naming: Naming
) -> tuple[Source, Records[Weld] | None]:
    """Read a schedule from a case, or from a table with a weld in each row.

    The table's records are returned too, or None where there is no table.
    """
    if not isinstance(case, str | PathLike) or Path(case).suffix.lower() in (".toml", ".json"):
        if naming:
            raise InputError("--column and --label name the columns of a table, and this schedule is none.")
        return read_source(case, values), None
    table = open_keyed(Path(case), VOCABULARY, MAX_WELDS, naming)
    headings = table.columns.headings
    is_ours = bool({"formula_leg", "required_leg", "governed_by"} & set(headings))  # an edited table.csv
    results = [place for place, heading in enumerate(headings) if is_ours and heading in RESULTS]
    is_by_dnv = any(plain(cell) in ("dnv", "both") for _, cells in table.body.rows() for cell in cells)
    lacks_factor = is_by_dnv and table.columns.find("material_factor") is None
    quantities = [STRONG_STEEL, *QUANTITIES] if lacks_factor else QUANTITIES
    records = read_records(table, Weld, VOCABULARY, quantities, results, {"factor": "location"} if is_ours else {})
    for labels in records.labels:
        for heading in (one for one, cell in labels.items() if plain(one) == "weld" and RUNS.fullmatch(cell)):
            if heading not in records.table.label_flags:
                fault = f"column {quoted(heading)} seems to give an intermittent weld, {quoted(labels[heading])}."
                raise InputError(f"{fault} Give length and pitch, or add (label) to its heading.", str(case))
    data = {"weld": [weld.model_dump(exclude_unset=True) for weld in records.sections]}
    return Source(data, str(case), Path(case).parent).changed(values or {}), records
