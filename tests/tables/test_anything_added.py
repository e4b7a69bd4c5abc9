"""Whatever is added to a good table, the result stays the same and names it as a label, or it does not pass."""

from dataclasses import dataclass
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fatigue_fe
from fatigue_fe.batch.survey import table_rows
from fatigue_fe.inputs.source import read_source
from fatigue_fe.profiles.heights import Side, fit_heights
from fatigue_fe.tables.naming import Naming
from tests.support import DECK

SHIP = {"length": 200, "breadth": 32, "draught": 11, "section_modulus": 28}
GOOD = {
    "history": "time [s],stress [MPa]\n0,0\n0.5,60.5\n1,-40\n1.5,20\n",
    "blocks": "duty,range [MPa],cycles\nlift,100,1000\nslew,50,8000\n",
    "matrix": "mean/range [MPa],30,60\n-20,5200,900\n10,14000,3100\n",
    "scatter": "Hs/Tz,6.5,8.5\n2,40,25\n5,5,15\n",
    "transfer": "frequency [rad/s],stress [MPa/m]\n0.2,0\n0.5,12\n2.5,0\n",
    "headings": "omega,0,45,90,135,180\n0.2,0,0,0,0,0\n0.5,4,6,8,10,12\n2.5,0,0,0,0,0\n",
    "heights": "x,height\n" + "".join(f"{x},{abs(x) / 200}\n" for x in range(-240, 250, 40)),
    "survey": "seam,offset [mm]\nA,0.5\nB,1.2\n",
    "schedule": "name,rule,thickness,factor,provided_leg\nFloor,abs,12,0.25,6\nGirder,abs,10,0.25,6\n",
}
# None of these is a name that a reader takes. The first are labels.
HEADINGS = ["Frame", "Welder no.", "Temperature [°C]", "Position [m]", "Note (label)", "Phase"]
HEADINGS += ["SCF", "Corrosion [mm]", "Bevel angle", "Versatz", "k", "Draft [m]", "Allowable cycles", "", "p [%]"]
LINES = ["Frame {}", "Air {} °C", "SCF {}", "Worn by {} mm", "# gain = {}", "Draught: {} m", "Ballast,{}"]
ROWS = ["Total", "Mean", "All", "# aft", "Max", "See note"]
NUMBERS = st.integers(11, 299).filter(lambda number: number % 10).map(lambda number: f"{number / 10}")


@dataclass(frozen=True)
class Outcome:
    figures: object
    table: object
    passed: bool


def outcome(kind, path):
    if kind == "survey":
        rows = table_rows(path, read_source(DECK), Naming())
        figures = {key: values.tolist() for key, values in rows.columns.items()}
        return Outcome(figures, rows.tables[0], not (rows.faults or rows.tables[0].open_parts))
    if kind == "heights":
        surveyed = fit_heights(path, Side(250, 8), Side(250, 8), 10, True)
        return Outcome(surveyed.fit, surveyed.noted.tables[0], not surveyed.noted.tables[0].open_parts)
    if kind == "schedule":
        result = fatigue_fe.weld_size(path)
        return Outcome([weld.required_leg for weld in result.welds], result.tables[0], result.passed)
    waves = SHIP | {"scatter": str(path)} if kind == "scatter" else {"transfer": str(path)}
    load = {"history": str(path)} if kind == "history" else {"blocks": str(path)}
    load = {"waves": waves, "years": 1} if kind in ("scatter", "transfer", "headings") else load
    result = fatigue_fe.life({"load": load, "fatigue": {"required_repeats": 1e-3}})
    return Outcome(result.life.damage, result.tables[0], result.passed)


@pytest.mark.parametrize("kind", GOOD)
@settings(max_examples=40)
@given(data=st.data())
def test_what_is_added_is_a_label_or_stops_the_pass(tmp_path_factory, kind, data):
    path, lines = tmp_path_factory.mktemp("added") / "table.csv", GOOD[kind].splitlines()
    good = of_the_good_table(kind, tmp_path_factory.getbasetemp())
    what = data.draw(st.sampled_from(["column", "line", "row"]))
    if what == "column":
        name = data.draw(st.sampled_from(HEADINGS))
        cells = [name, *data.draw(st.lists(NUMBERS, min_size=len(lines) - 1, max_size=len(lines) - 1))]
        lines = [f"{line},{cell}" for line, cell in zip(lines, cells, strict=True)]
    elif what == "line":
        name = data.draw(st.sampled_from(LINES)).format(data.draw(NUMBERS))
        lines.insert(0, name)
    else:
        cells = [data.draw(NUMBERS) if cell[0].isdigit() else cell for cell in lines[-1].split(",")[1:]]
        lines.append(",".join([data.draw(st.sampled_from(ROWS)), *cells]))
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    try:
        found = outcome(kind, path)
    except fatigue_fe.InputError:
        return
    if found.passed and what == "row":
        is_total = [skipped.reason for skipped in found.table.skipped].count("totals") == 1
        assert found.table.rows_used == good.table.rows_used + 1 or (is_total and found.figures == good.figures)
    elif found.passed:
        assert found.figures == good.figures
        assert name in HEADINGS[:6] or name.startswith(("Frame", "Air"))
        assert (what, name, "label") in [(part.kind, part.name, part.state) for part in found.table.parts]


@cache
def of_the_good_table(kind, folder):
    (path := folder / f"good-{kind}.csv").write_text(GOOD[kind])
    good = outcome(kind, path)
    assert good.passed
    return good
