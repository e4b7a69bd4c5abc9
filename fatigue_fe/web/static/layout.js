// Which field stands where. A card has rows in view, and a fold that takes all other fields of its groups.
// A row is a key, a pair of keys under one label, or a node. Keys that the case does not have are passed over.

import { byId } from "./elements.js";
import { ANGLE, EDGE, GAP, OFFSET } from "./entries.js";

const pair = (label, ...keys) => ({ label, keys });
const bead = (name) => ({ ...pair(`${name}, width × height`, `joint.${name.toLowerCase()}.width`, `joint.${name.toLowerCase()}.height`), short: name });
// Of each form of load, the keys that are in view.
const OF_A_FORM = ["blocks", "history", "column", "scale", "weibull.range", "weibull.exceedance", "weibull.shape", "weibull.cycles", "waves.length",
  "waves.breadth", "waves.draught", "waves.section_modulus", "waves.scatter", "waves.at_sea", "mean"];

function name() {
  return { id: "job", rows: ["title"], groups: /^job\./, empty: "Project, reference and revision" };
}

function joint(form, title, more = []) {
  const { entries } = form;
  const plates = entries.has(OFFSET) ? pair(`${entries.isTube ? "Walls" : "Plates"}, left and right`, "joint.left.thickness", "joint.right.thickness") : pair("Plate", "joint.left.thickness");
  const isScan = entries.state.tab === "scan";
  const rows = [form.kindOfJoint(), "joint.diameter", plates, "joint.alignment", ...(entries.isTube ? [] : [pair("To the next frame", "joint.left.length", "joint.right.length")]),
    "load.support", "joint.welded", "joint.cross.thickness", "joint.cross.restrained", "joint.stiffener.thickness", "joint.stiffener.sides",
    "joint.weld.leg", "joint.weld.penetration", ...(isScan ? [bead("Root")] : []), ...more];
  return { id: "joint", title, rows, folded: isScan ? [] : [bead("Cap"), bead("Root")], groups: /^joint\./ };
}

function measured(form, title) {
  const { entries } = form;
  const isThere = (key) => entries.fields.some((field) => field.key === key);
  const filled = [ANGLE, "misalignment.heights"].filter((key) => entries.state.texts[key] || entries.isTube);
  const rows = [...(isThere(GAP) ? [byId("sketch").content.cloneNode(true)] : []), ...(isThere(OFFSET) ? [OFFSET, form.higherSide()] : []),
    ...(isThere(GAP) ? [GAP, form.lowOrHigh()] : []), EDGE, ...filled, "joint.undercut", form.judged];
  return { id: "measured", title, rows, groups: /^(misalignment\.|imperfection)/, empty: "Bows, heights, errors and other flaws" };
}

function loadRows(prefix) {
  return [pair("Stress, from and to", `${prefix}min`, `${prefix}max`), ...OF_A_FORM.map((key) => prefix + key)];
}

function demands(form, title) {
  const { load, conditions, texts, tab } = form.entries.state;
  const lives = ["load.years", "fatigue.required_cycles", "fatigue.required_years", "fatigue.required_repeats"];
  const rows = [form.kindOfLoad(), ...loadRows("load."), ...lives.filter((key) => texts[key] || key in form.entries.loads[load].required),
    ...(tab === "crack" ? [] : ["quality.required", "quality.nominal_class"])];
  const ofCondition = (_, place) => {
    const prefix = `load.condition.${place}.`;
    const own = [`${prefix}name`, form.kindOfCondition(place), ...loadRows(prefix), `${prefix}cycles`, ...(place === conditions.length - 1 ? [form.conditionButtons()] : [])];
    return { id: `condition-${place}`, title: `Condition ${place + 1}`, unnumbered: true, rows: own, groups: new RegExp(`^${prefix}`), empty: "Bending, repeats and more" };
  };
  const told = ["fatigue.curve", "material.yield_strength"];
  return [{ id: "demands", title, rows, groups: /^(load\.(?!condition)|fatigue\.|material\.|analysis\.|quality\.)/, told }, ...conditions.map(ofCondition)];
}

function crack(form) {
  const rows = ["crack.at", "crack.depth", "crack.length", "crack.x", "crack.y", form.kindOfCheck(), "material.yield_strength",
    ...(form.entries.state.fracture ? ["material.ultimate_strength", "fracture.charpy"] : [])];
  return { id: "crack", title: "The crack, and the steel", rows, groups: /^(crack|fracture)\./, told: ["crack.law"] };
}

// `uploads` gives the cards of a survey's sheet or of a scan.
export function cardsOf(form, uploads) {
  const tabs = {
    seam: () => [joint(form, "The joint"), measured(form, "What you measured"), ...demands(form, "What it must bear")],
    survey: () => [...uploads.sheetCards(), joint(form, "The same for every seam", [EDGE, ANGLE]), ...demands(form, "What each must meet")],
    scan: () => [uploads.scanCard(), joint(form, "What a scan does not show"), measured(form, "What you gauged, if anything"), ...demands(form, "What it must meet")],
    crack: () => [crack(form), joint(form, "The joint"), measured(form, "What you measured"), ...demands(form, "What it must bear")],
  };
  return [name(), ...tabs[form.entries.state.tab]()];
}
