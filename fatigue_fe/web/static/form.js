// The form: the cards of the tab that is open, filled with the fields that the server describes.

import { box, either, row, select } from "./controls.js";
import { button, byId, chooseFile, element } from "./elements.js";
import { ANGLE, EDGE, GAP, isNegative, OFFSET, SIDE, signed, sizeOf } from "./entries.js";
import { cardsOf } from "./layout.js";
import { send } from "./server.js";

const SLIDER_STEPS = { [OFFSET]: 0.05, [GAP]: 0.1 }; // mm
const WIDEST_GAP = 10; // mm, of its slider

const numberOf = (text = "") => Number(text.replace(",", ".")) || 0;
const namesOf = (kinds, word) => Object.entries(kinds).map(([kind, entry]) => [kind, entry[word]]);
const withoutDigest = (text) => text.replace(/^[0-9a-f]{12}\//, "");
const lowered = (label) => label.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase());

export class Form {
  constructor(entries, uploads, onChange) {
    Object.assign(this, { entries, uploads, onChange, unfolded: new Set() });
    this.judged = element("p", { class: "note", id: "judged" });
    byId("form").addEventListener("submit", (event) => event.preventDefault());
  }

  // Null empties a field. The first of them gets the focus, since the button that did this may go.
  change(values) {
    for (const [key, value] of Object.entries(values)) this.entries.type(key, String(value ?? ""));
    this.rebuild();
    Object.keys(values).map(byId).find((input) => input?.checkVisibility() && input.value)?.focus();
  }

  mark(error) {
    for (const node of document.querySelectorAll("#form .fault")) node.remove();
    for (const node of document.querySelectorAll("[aria-invalid]")) node.removeAttribute("aria-invalid");
    const input = error?.key && byId(error.key);
    if (!input) return;
    input.setAttribute("aria-invalid", true);
    input.closest(".row").after(element("p", { class: "fault", id: `${error.key}-fault` }, error.message));
    input.closest("details")?.setAttribute("open", "");
  }

  rebuild() {
    this.build();
    this.onChange();
  }

  build() {
    const { id: focused, selectionStart: caret } = document.activeElement ?? {};
    const unplaced = new Map(this.entries.fields.map((field) => [field.key, field]));
    const cards = cardsOf(this, this.uploads);
    this.built = [...unplaced.keys()].join();
    this.folds = [];
    const placed = (rows) => rows.flatMap((one) => this.rowOf(one, unplaced));
    const inView = cards.map((card) => placed(card.rows)); // before any fold takes what is left
    let step = 0;
    const nodes = cards.map((card, place) => {
      const heading = card.title ? [element("h2", {}, card.unnumbered ? card.title : `${++step} · ${card.title}`)] : [];
      const rest = [...unplaced.values()].filter(({ key }) => card.groups?.test(key));
      const folded = placed([...(card.folded ?? []), ...rest.map(({ key }) => key)]);
      return element("div", { class: "card", id: `card-${card.id}` }, ...heading, ...inView[place], ...(folded.length ? [this.fold(card, rest, folded)] : []));
    });
    byId("form").replaceChildren(...nodes);
    this.refresh();
    const input = focused && byId("form").querySelector(`[id="${CSS.escape(focused)}"]`);
    input?.focus?.({ preventScroll: true });
    if (input?.type === "text" && caret !== undefined) input.setSelectionRange(caret, caret);
  }

  fold(card, fields, rows) {
    const summary = element("summary", { id: `fold-${card.id}` });
    const node = element("details", { open: this.unfolded.has(card.id) && "" }, summary, ...rows);
    node.addEventListener("toggle", () => this.unfolded[node.open ? "add" : "delete"](card.id));
    this.folds.push({ card, fields, summary });
    return node;
  }

  // Every value that a fold holds, so that nothing which counts is out of sight.
  summaryOf({ card, fields }) {
    const { texts } = this.entries.state;
    const pairs = (card.folded ?? []).filter(({ keys }) => keys.every((key) => texts[key] && fields.some((field) => field.key === key) && !this.entries.isFromSheet(key)));
    const singles = fields.filter(({ key }) => !pairs.some(({ keys }) => keys.includes(key))).flatMap(({ key, label, unit, choices, default: usual }) => {
      if (this.entries.isFromSheet(key)) return [`${lowered(label)} from your sheet`];
      const text = texts[key] || (card.told?.includes(key) && usual);
      const value = text && (new Map(choices).get(text) ?? withoutDigest(text));
      return value ? [`${lowered(label)} ${value.length > 40 ? "as listed" : value} ${unit}`.trim()] : [];
    });
    const parts = [...pairs.map(({ short, keys }) => `${lowered(short)} ${keys.map((key) => texts[key]).join(" × ")} mm`), ...singles].join(", ");
    return parts ? parts[0].toUpperCase() + parts.slice(1) : (card.empty ?? "More");
  }

  rowOf(wanted, unplaced) {
    if (wanted instanceof Node) return [wanted];
    const fields = (wanted.keys ?? [wanted]).filter((key) => unplaced.has(key)).map((key) => unplaced.get(key));
    if (!fields.length) return [];
    for (const { key } of fields) unplaced.delete(key);
    const label = wanted.label ?? (fields[0].key === ANGLE && this.entries.isTube ? "Cone angle" : fields[0].label);
    const node = row(label, fields[0].key, ...fields.flatMap((field) => this.controlsOf(field, fields.length > 1)));
    node.append(...fields.map(({ key, label: own, help }) => element("p", { class: "help", id: `${key}-help` }, `${own}: ${help}`)));
    return [node];
  }

  controlsOf({ key, label, unit, choices, numeric, signed: mayBeNegative, table, default: usual }, isOfAPair) {
    const { entries } = this;
    const text = entries.state.texts[key] ?? "";
    const common = { "aria-describedby": `${key}-help`, "aria-label": isOfAPair && label };
    if (entries.isFromSheet(key)) return [box(key, "", "", () => {}, { ...common, disabled: "", placeholder: "your sheet" })];
    if (choices.length) {
      if (key === "joint.alignment") return [select(key, [["", "Choose…"], ...choices], text, (value) => this.change({ [key]: value }))];
      const blank = ["", key === "crack.at" || key === "load.support" ? "Choose…" : key === "quality.required" || key === "fatigue.treatment" ? "None" : "As usual"];
      const offered = choices.filter(([value]) => value !== "none").map(([value, name]) => [value, entries.isTube && key === "crack.at" ? name.replace("top", "outside").replace("bottom", "inside") : name]);
      return [select(key, usual ? offered : [blank, ...offered], text.replace(/^none$/, "") || usual, (value) => this.change({ [key]: value }))];
    }
    const isAsked = entries.asked.some((field) => field.key === key);
    const attributes = { ...common, inputmode: numeric && "decimal", placeholder: isAsked ? "needed" : key in SLIDER_STEPS || key === "joint.undercut" ? "not read" : key === EDGE ? "frame to frame" : usual };
    if (key in SLIDER_STEPS) return this.reading(key, label, attributes);
    const node = box(key, withoutDigest(text), unit, (typed) => this.typed(key, typed), attributes);
    if (table) return [node, button("File", () => chooseFile((file) => this.upload(key, file)), { id: `${key}-upload`, "aria-label": `File for ${label}` })];
    const flip = () => this.typed(key, (byId(key).value = `-${byId(key).value}`.replace("--", "")));
    // Some number pads have no minus.
    return numeric && mayBeNegative ? [node, button("±", flip, { class: "sign", "aria-label": `Change the sign of ${label}` })] : [node];
  }

  // An offset or a gap: a size, with its slider.
  reading(key, label, attributes) {
    const { texts } = this.entries.state;
    const onSize = (size) => this.typed(key, signed(size, byId(key === GAP ? "lies-low" : `${SIDE}-left`).checked));
    const slider = element("input", { type: "range", id: `${key}-slider`, min: 0, step: SLIDER_STEPS[key], "aria-label": `${label} slider` });
    slider.addEventListener("input", () => onSize((byId(key).value = slider.value)));
    return [box(key, sizeOf(texts[key]), "mm", onSize, attributes), slider];
  }

  higherSide() {
    const { entries } = this;
    const choices = [["left", "left"], ["right", "right"], ["unknown", "not known"]];
    return either(entries.isTube ? "The wider tube" : "The higher plate", SIDE, choices, entries.side, (side) => ((entries.side = side), this.rebuild()));
  }

  lowOrHigh() {
    const { texts } = this.entries.state;
    const lies = texts[GAP] === undefined || isNegative(texts[GAP]) ? "low" : "high";
    return either("The seam lies", "lies", [["low", "low"], ["high", "high"]], lies, (way) => this.typed(GAP, signed(sizeOf(texts[GAP]), way === "low")));
  }

  chooser(label, id, choices, current, onChoice) {
    return row(label, id, select(id, choices, current, (value) => (onChoice(value), this.rebuild())));
  }

  kindOfJoint() {
    const { entries } = this;
    return this.chooser("Kind", "joint.type", namesOf(entries.kinds, "noun"), entries.kind, (kind) => entries.switchJoint(kind));
  }

  kindOfLoad() {
    const { entries } = this;
    return this.chooser("Load", "load.form", namesOf(entries.loads, "name"), entries.state.load, (form) => entries.switchLoad(form));
  }

  kindOfCondition(place) {
    const { entries } = this;
    const forms = namesOf(entries.loads, "name").filter(([form]) => !["condition", "none"].includes(form));
    return this.chooser("Load", `condition.${place}.form`, forms, entries.state.conditions[place], (form) => entries.switchCondition(place, form));
  }

  kindOfCheck() {
    const { state } = this.entries;
    const choices = [["fracture", "Growth and fracture"], ["growth", "Growth alone"]];
    return this.chooser("Check", "crack.kind", choices, state.fracture ? "fracture" : "growth", (kind) => (state.fracture = kind === "fracture"));
  }

  conditionButtons() {
    const { entries } = this;
    const count = entries.state.conditions.length;
    const action = (id, text, ...change) => button(text, () => (entries.switchCondition(...change), this.rebuild(), byId("add-condition").focus()), { id, class: "link" });
    return element("p", {}, action("add-condition", "Add a condition", count, "weibull"), ...(count > 1 ? [action("remove-condition", "Remove this one", count - 1)] : []));
  }

  typed(key, text) {
    const { entries } = this;
    entries.type(key, text);
    if (entries.fields.map((field) => field.key).join() !== this.built) return this.rebuild();
    for (const other of [ANGLE, GAP].filter((one) => one !== key && byId(one) && !entries.state.texts[one])) byId(other).value = "";
    this.refresh();
    this.onChange();
  }

  async upload(key, file) {
    try {
      this.change({ [key]: (await send("tables", file)).name });
    } catch (error) {
      this.mark({ key, message: error.message });
    }
  }

  // The shading of an example's values, what the folds say, and the sliders.
  refresh() {
    const { texts } = this.entries.state;
    const examples = this.entries.examples.map(({ key }) => key);
    for (const { key } of this.entries.fields) (byId(key).closest(".box") ?? byId(key)).classList.toggle("example", examples.includes(key));
    for (const fold of this.folds) {
      fold.summary.textContent = this.summaryOf(fold);
      fold.summary.classList.toggle("example", fold.fields.some(({ key }) => examples.includes(key)));
    }
    for (const key of Object.keys(SLIDER_STEPS)) {
      const slider = byId(`${key}-slider`);
      if (!slider || slider === document.activeElement) continue;
      const value = numberOf(sizeOf(texts[key]));
      const reach = key === GAP ? WIDEST_GAP : (numberOf(texts["joint.left.thickness"]) || 10) / 2;
      Object.assign(slider, { max: Math.ceil(Math.max(reach, value)), value });
    }
  }
}
