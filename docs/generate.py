"""Writes the parts of the manual that come from the product itself. Run it with `make docs`."""

import json
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

import fatigue_fe
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.commands.starters import KINDS, model_of, schema_of
from fatigue_fe.inputs.model import bounds_of, choices_of, leaves, options, unit_of, validate
from fatigue_fe.joint.choice import AnyJoint
from fatigue_fe.output.canvas import BLUE, GREY, RED, canvas, chart, dimension, legend_below, note, plain_log_ticks
from fatigue_fe.records import digits
from fatigue_fe.reports.crack import picture as growth_picture
from fatigue_fe.reports.drawing import draw_outline, joint_drawing
from tests.support import CASES, ROOT, chromium, fillet, girth, joint, served
from tests.validation.references import BY_CASE

DOCS = ROOT / "docs"
DISTINCT = ["joint", *(kind for kind in KINDS if model_of(kind) is not JointCase)]
REFERENCES = "## Reference values\n"
SIGNS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}


def _key_rows(kind: str, listed: set[str]) -> list[str]:
    rows = []
    for name, field in leaves(model_of(kind)):
        if name in listed:
            continue
        words = list(map(str, choices_of(field)))
        if name == "joint.type":
            words = [word for kind in options(AnyJoint) for word in choices_of(kind.model_fields["type"])]
        elif words and float in options(field.annotation):
            words = ["a number", *words]
        bounds = [f"{SIGNS[name]} {bound:g}" for name, bound in bounds_of(field).items()]
        default = "needed" if field.is_required() else "" if field.default in (None, "") else json.dumps(field.default)
        rows.append(f"| `{name}` | {unit_of(field)} | {default} | {', '.join(words or bounds)} | {field.description} |")
    return rows


def from_the_models() -> dict[Path, str]:
    lines = [
        "# Keys of the input files\n",
        "`make docs` writes this page from the input models. N is a place in a list, from 0. A key marked needed is",
        "needed wherever its table is given. Every file may also have `format` and `title`.",
    ]
    for kind in sorted(DISTINCT, key=lambda kind: kind not in ("joint", "life")):  # life refers back to joint
        listed = {"format", "title"} | (dict(leaves(JointCase)).keys() if kind == "life" else set())
        lines += [f"\n## {kind}\n"]
        if kind == "life":
            lines += [
                "The `material`, `load` and `fatigue` keys of a joint, less those of supports and the notch, and:\n"
            ]
        lines += ["| Key | Unit | Default | Values | Meaning |", "|---|---|---|---|---|", *_key_rows(kind, listed)]
    schemas = {ROOT / "schemas" / f"{kind}.json": json.dumps(schema_of(kind), indent=1) + "\n" for kind in DISTINCT}
    return {DOCS / "keys.md": "\n".join(lines) + "\n", **schemas}


def validation_page() -> str:
    """What stands above the references needs data that the project does not hold, and is kept."""
    lines = [
        (DOCS / "validation.md").read_text(encoding="utf-8").partition(REFERENCES)[0] + REFERENCES,
        "`make docs` writes this table, and `make test` holds every value to its reference. Where a case has several",
        "reference values, the row shows the one that uses most of its tolerance. Stresses are in MPa. The NGSolve",
        "references are solutions on Netgen meshes, rounded as shown. The cases are in `tests/validation/`.\n",
        "| Case | Quantity | Reference | From | Ours | Difference | Values checked |",
        "|---|---|--:|---|--:|--:|--:|",
    ]
    for references in BY_CASE.values():
        worst = max(references, key=lambda one: abs(one.ours() - one.value) / (one.tolerance or 1))
        ours = worst.ours()
        difference = round(100 * (ours - worst.value) / abs(worst.value), 3) + 0.0
        cells = [
            worst.case,
            worst.quantity,
            digits(worst.value, 5),
            worst.source,
            digits(ours, 5),
            f"{difference:+.3f} %",
        ]
        lines.append(f"| {' | '.join(cells)} | {len(references)} |")
    return "\n".join(lines) + "\n"


def imperfections_drawing(path: Path) -> None:
    figure, panels = canvas(2.7, 4)
    titles = ["Shallow undercut", "Undercut", "Deeper than its radius"]
    for axes, depth, title in zip(panels, (0.06, 0.6, 1.6), titles, strict=False):
        groove = {"type": "undercut", "toe": "top_right", "depth": depth, "radius": 1}
        outline = validate(JointCase, joint(cap=(16, 3), analysis__notch=True, imperfection=[groove])).outlines()[1]
        arc = next(segment for segment in outline.segments if segment.name == "top_right" and segment.turn)
        centre = arc.start + 1j * arc.tangent(0) / arc.curvature
        draw_outline(axes, outline, fill=True)
        if depth > 0.1:
            dimension(axes, complex(10.6, 5), centre - 1j, 0.3, "depth")
        axes.plot([centre.real] * 2, [centre.imag, centre.imag - 1], color=GREY, marker="+", markevery=[0])
        note(axes, centre, "radius", 1j, color=GREY)
        axes.plot(8, 5, "o", color=RED, markersize=4)
        note(axes, 8 + 5j, "toe", -1 - 1j, color=RED)
        axes.set(xlim=(6.2, 12.4), ylim=(2.2, 7.2), title=title)
    pore = {"type": "pore", "x": 4, "y": 2.5, "diameter": 2.5}
    draw_outline(
        panels[3], validate(JointCase, joint(analysis__notch=True, imperfection=[pore])).outlines()[1], fill=True
    )
    dimension(panels[3], 0, 4 + 2.5j, -1.5j, "x")
    dimension(panels[3], 0, 4 + 2.5j, -1.5, "y")
    dimension(panels[3], 4 + 1.25j, 4 + 3.75j, 2, "diameter")
    panels[3].plot(0, 0, "+", color=RED)
    panels[3].set(xlim=(-7, 14), ylim=(-8.5, 8.5), title="Pore")
    for axes in panels:
        axes.set_aspect(1)
        axes.set_axis_off()
    figure.savefig(path, dpi=130)


def measures_drawing(path: Path) -> None:
    figure, (edge, bowed) = canvas(3.6, 1, 2)
    shapes = {"eccentricity": 4, "peaking": -16}, {"left_bow": 7, "right_bow": -7}
    for axes, shape in zip((edge, bowed), shapes, strict=True):
        draw_outline(axes, validate(JointCase, joint(length=150, misalignment=shape)).outlines()[0], fill=True)
        axes.set(xlim=(-175, 175), aspect=1)
        axes.set_axis_off()
    edge.plot([-120, 120], [5.6, 35], color=BLUE, linewidth=3)
    note(edge, -60 + 14j, "straight edge, on top", 2j, color=BLUE)
    dimension(edge, 7.5j, 20.3j, 1e-6, "")
    note(edge, 20.3j, "gap to the plates, without the step:\npeaking, here negative", 3j)
    note(edge, 6 - 6j, "right plate higher: eccentricity positive", 1 - 2j)
    bowed.plot([-150, 150], [0, 0], "--", color=GREY, linewidth=0.8)
    note(bowed, -75 + 12j, "left_bow, positive", 1j)
    note(bowed, 75 - 12j, "right_bow, negative", -1j)
    figure.savefig(path, dpi=130)


def girth_picture(path: Path) -> None:
    figure, axes = canvas(3.4)
    ratios = np.geomspace(5.01, 500, 12)
    for colour, (right, words) in zip(
        (BLUE, RED), ((20, "equal walls"), (25, "20 to 25 mm, tapered 1:6")), strict=True
    ):
        keys = {"joint__right__thickness": right, "joint__taper": 6, "cap": (20, 0), "root": (20, 0), "e": 2}
        found = [fatigue_fe.run(girth(20, ratio * right, **keys)).beam_formula for ratio in ratios]
        axes.semilogx(
            ratios * right / 20, [one.scf for one in found if one], "o-", color=colour, label=f"ours, {words}"
        )
        axes.semilogx(ratios * right / 20, [one.k_m for one in found if one], "--", color=colour, label=f"DNV, {words}")
    chart(axes, "Diameter over the thinner wall", "Largest SCF")
    plain_log_ticks(axes.xaxis)
    legend_below(figure, 2)
    figure.savefig(path, dpi=130)


def page_picture(path: Path) -> None:
    with served(CASES / "deck-butt.toml") as address, sync_playwright() as playwright:
        page = chromium(playwright).new_page(viewport={"width": 1400, "height": 960})
        page.goto(address)
        page.wait_for_selector("#region svg")
        page.screenshot(path=path)


def sheet_pictures() -> None:
    """Keep one first sheet of each kind of report as a picture."""
    job = {"job.project": "Hull 512", "job.reference": "NCR 17", "job.revision": "A"}
    seams = {"table": CASES / "deck-survey.csv", "columns": {"Gap": "-peaking"}}
    reports = {
        "sheet": partial(fatigue_fe.run, CASES / "deck-butt.toml", set=job | {"eccentricity": 2.4}),
        "sheet-girth": partial(fatigue_fe.run, CASES / "monopile.toml"),
        "sheet-survey": partial(fatigue_fe.inspect, CASES / "deck-seams.toml", **seams),
        "sheet-tolerance": partial(fatigue_fe.tolerance, CASES / "deck-butt.toml"),
        "sheet-crack": partial(fatigue_fe.crack, CASES / "brittle-deck.toml"),
        "sheet-weld-size": partial(fatigue_fe.weld_size, CASES / "schedule.csv"),
        "sheet-weld-check": partial(fatigue_fe.weld_check, CASES / "bracket.toml"),
        "sheet-consumables": partial(fatigue_fe.weld_consumables, CASES / "pipe-seam.toml"),
        "sheet-chock": partial(fatigue_fe.chock, CASES / "main-engine.toml"),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, write in reports.items():
            write(out=Path(folder, name), report=True)
        with sync_playwright() as playwright:
            page = chromium(playwright).new_page(viewport={"width": 720, "height": 900})
            for name in reports:
                page.goto(Path(folder, name, "report.html").as_uri())
                page.locator("#first-sheet").screenshot(path=DOCS / f"pictures/{name}.png")


def main() -> None:
    for path, text in (from_the_models() | {DOCS / "validation.md": validation_page()}).items():
        path.write_text(text, encoding="utf-8")
    fatigue_fe.view(CASES / "deck-butt.toml", save=DOCS / "pictures/deck-butt.png").close()
    step = joint(
        14,
        400,
        (22, 2.5),
        (10, 1.5),
        1.5,
        2,
        "fixed",
        (40, 0),
        joint__left__thickness=20,
        joint__alignment="bottom",
        joint__taper=4,
    )
    (DOCS / "pictures/joint.png").write_bytes(joint_drawing(validate(JointCase, step)).png)
    imperfections_drawing(DOCS / "pictures/imperfections.png")
    cruciform = fillet(e=3, upright=(14, 300), load=(40, 0), joint__weld__penetration=2, joint__cross__restrained=True)
    (DOCS / "pictures/cruciform.png").write_bytes(joint_drawing(validate(JointCase, cruciform)).png)
    (DOCS / "pictures/growth.png").write_bytes(growth_picture(fatigue_fe.crack(CASES / "cracked-deck.toml")).png)
    measures_drawing(DOCS / "pictures/measures.png")
    girth_picture(DOCS / "pictures/girth.png")
    page_picture(DOCS / "pictures/page.png")
    sheet_pictures()


if __name__ == "__main__":
    main()
