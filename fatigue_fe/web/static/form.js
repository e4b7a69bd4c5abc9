// The form, built from the server's description of the input models.

import { button, byId, chooseFile, element } from "./elements.js";
import { send } from "./server.js";

const TITLES = { joint: "Joint", load: "Load", fatigue: "Life", material: "Material", analysis: "Analysis", crack: "Crack", "": "Case" };
const SLIDERS = { "misalignment.eccentricity": 0.05, "misalignment.angle": 0.02 }; // each with its step
const WIDEST_ANGLE = 2;

export class Form {
  constructor({ kinds, loads }, onChange) {
    Object.assign(this, { kinds, loads, onChange });
    byId("form").addEventListener("submit", (event) => event.preventDefault());
  }

  // Replaces every value, as on opening a case.
  fill(values) {
    this.texts = { ...values };
    const has = (form) => Object.keys(values).some((key) => `${key}.`.startsWith(`load.${form}.`));
    this.load = Object.keys(this.loads).find(has);
    this.hasCrack = "crack.at" in values;
    this.build();
  }

  change(values) {
    for (const [key, value] of Object.entries(values)) this.texts[key] = String(value);
    this.build();
  }

  get fields() {
    return this.kinds[this.texts["joint.type"]].fields.filter(
      (field) => (!field.loads.length || field.loads.includes(this.load)) && (field.group !== "crack" || this.hasCrack),
    );
  }

  // Of the fields that this joint and load have. The others keep their text, for when they come back.
  get values() {
    const keys = ["joint.type", ...this.fields.map((field) => field.key)];
    return Object.fromEntries(keys.filter((key) => this.texts[key]).map((key) => [key, this.texts[key]]));
  }

  mark(error) {
    for (const node of document.querySelectorAll(".field .fault")) node.remove();
    for (const node of document.querySelectorAll("[aria-invalid]")) node.removeAttribute("aria-invalid");
    const input = error?.key && byId(error.key);
    if (!input) return;
    input.setAttribute("aria-invalid", true);
    input.closest(".field").append(element("p", { class: "fault", id: `${error.key}-fault` }, error.message));
    input.closest("details")?.setAttribute("open", "");
  }

  build() {
    const focused = document.activeElement?.id;
    const unfolded = byId("more")?.open ?? false;
    const nouns = Object.fromEntries(Object.entries(this.kinds).map(([kind, { noun }]) => [kind, noun]));
    const leading = {
      joint: [this.chooser("joint.type", nouns, this.texts["joint.type"], (kind) => this.switchKind(kind))],
      load: [this.chooser("load.form", this.loads, this.load, (load) => (this.load = load))],
    };
    const groups = (folded, names) =>
      names.flatMap((group) => {
        const own = this.fields.filter((field) => field.group === group && field.folded === folded);
        const nodes = [...((!folded && leading[group]) || []), ...own.map((field) => this.field(field))];
        const legend = group || folded ? [element("legend", {}, TITLES[group])] : [];
        return nodes.length ? [element("fieldset", {}, ...legend, ...nodes)] : [];
      });
    const more = [element("summary", {}, "More keys"), ...groups(true, Object.keys(TITLES))];
    byId("form").replaceChildren(
      ...groups(false, ["", "joint", "load", "fatigue"]),
      element("details", { id: "more", open: unfolded && "" }, ...more),
    );
    byId("sliders").replaceChildren(...this.fields.filter((field) => field.key in SLIDERS).map((field) => this.field(field)));
    this.placeSliders();
    if (focused) byId(focused)?.focus();
    this.onChange();
  }

  // The plates stay. What else the new kind needs comes from its starter file.
  switchKind(kind) {
    const before = this.kinds[this.texts["joint.type"]].values;
    const after = this.kinds[kind].values;
    for (const key of Object.keys(after).filter((key) => key.startsWith("joint."))) this.texts[key] ??= after[key];
    for (const key of ["title", "fatigue.least_scf"]) {
      if (this.texts[key] === before[key]) this.texts[key] = after[key];
    }
    this.texts["joint.type"] = kind;
  }

  chooser(id, names, current, onChoice) {
    const options = Object.entries(names).map(([value, name]) => element("option", { value, selected: value === current && "" }, name));
    const select = element("select", { id }, ...options);
    select.addEventListener("change", () => {
      onChoice(select.value);
      this.build();
    });
    return element("div", { class: "field wide" }, element("label", { for: id }, "Kind"), select);
  }

  field({ key, label, unit, help, choices, numeric, table, default: usual }) {
    const common = { id: key, "aria-describedby": `${key}-help ${key}-fault` };
    const words = usual ? choices : ["", ...choices];
    const input = choices.length
      ? element("select", common, ...words.map((word) => element("option", { value: word }, word)))
      : element("input", { ...common, type: "text", placeholder: usual, autocomplete: "off", spellcheck: "false" });
    const text = this.texts[key] ?? "";
    input.value = choices.length ? text || usual : table ? text.replace(/^[0-9a-f]{12}\//, "") : text;
    input.addEventListener("input", () => this.typed(key, input.value));
    const units = unit ? [element("span", { class: "unit" }, ` ${unit}`)] : [];
    const wide = !numeric && !choices.length && !unit;
    const node = element("div", { class: `field ${wide ? "wide" : choices.length ? "choice" : ""}` }, element("label", { for: key }, label, ...units), input);
    if (table) node.append(button("Upload", () => chooseFile((file) => this.upload(key, file))));
    if (key in SLIDERS) {
      const slider = element("input", { type: "range", id: `${key}-slider`, step: SLIDERS[key], "aria-label": `${label} slider` });
      slider.addEventListener("input", () => this.typed(key, (input.value = slider.value)));
      node.append(slider);
    }
    node.append(element("span", { class: "help", id: `${key}-help` }, help));
    return node;
  }

  typed(key, text) {
    this.texts[key] = text;
    this.placeSliders();
    this.onChange();
  }

  async upload(key, file) {
    try {
      this.change({ [key]: (await send("tables", file)).name });
    } catch (error) {
      this.mark({ key, message: error.message });
    }
  }

  placeSliders() {
    const thinner = Math.min(...["left", "right"].map((side) => Number(this.texts[`joint.${side}.thickness`]) || 10));
    for (const key of Object.keys(SLIDERS)) {
      const slider = byId(`${key}-slider`);
      if (!slider || slider === document.activeElement) continue;
      const value = Number(this.texts[key]) || 0;
      const reach = Math.ceil(Math.max(key.endsWith("angle") ? WIDEST_ANGLE : thinner / 2, Math.abs(value)));
      Object.assign(slider, { min: -reach, max: reach, value });
    }
  }
}
