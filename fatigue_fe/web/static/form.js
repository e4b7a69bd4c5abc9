// The form, built from the server's description of the input models.

import { button, byId, chooseFile, element } from "./elements.js";
import { send } from "./server.js";

const TITLES = {
  "": "Case", joint: "Joint", misalignment: "Misalignment, as measured", load: "Load", fatigue: "Life", quality: "Quality",
  crack: "Crack", fracture: "Fracture", material: "Material", analysis: "Analysis", job: "Job",
};
const SLIDERS = { "misalignment.eccentricity": 0.05, "misalignment.peaking": 0.1, "misalignment.angle": 0.02 }; // each with its step
const REACH = { "misalignment.peaking": 10, "misalignment.angle": 2 };

const numberOf = (text = "") => Number(text.replace(",", ".")) || 0;
const namesOf = (kinds, word) => Object.fromEntries(Object.entries(kinds).map(([kind, entry]) => [kind, entry[word]]));

export class Form {
  constructor(entries, onChange) {
    Object.assign(this, { entries, onChange });
    byId("form").addEventListener("submit", (event) => event.preventDefault());
    for (const kind of ["focusin", "mouseover"]) {
      byId("form").addEventListener(kind, ({ target }) => {
        const help = target.closest(".field")?.querySelector(".help");
        if (help) byId("help").textContent = help.textContent;
      });
    }
  }

  // Null empties a field. The first of them gets the focus, since the button that did this may go.
  change(values) {
    for (const [key, value] of Object.entries(values)) this.entries.type(key, String(value ?? ""));
    this.rebuild();
    byId(Object.keys(values)[0])?.focus();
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

  rebuild() {
    this.build();
    this.onChange();
  }

  build() {
    const { entries } = this;
    const { texts, conditions } = entries.state;
    const [focused, unfolded, fields] = [document.activeElement?.id, byId("more")?.open, entries.fields];
    const isFolded = (field) => field.folded && (texts[field.key] || field.default) === field.default;
    const names = Object.keys(TITLES).flatMap((group) => [group, ...(group === "load" ? conditions.map((_, place) => `condition ${place + 1}`) : [])]);
    const leading = this.leading();
    const groups = (folded) =>
      names.flatMap((group) => {
        const own = fields.filter((field) => field.group === group && isFolded(field) === folded);
        const nodes = [...((!folded && leading[group]) || []), ...own.map((field) => this.field(field))];
        const legend = group || folded ? [element("legend", {}, TITLES[group] ?? group.replace("c", "C"))] : [];
        return nodes.length ? [element("fieldset", {}, ...legend, ...nodes)] : [];
      });
    const more = element("details", { id: "more", open: Boolean(unfolded) && "" }, element("summary", { id: "fold" }, "More, all at their defaults"), ...groups(true));
    more.addEventListener("toggle", () => more.open || this.build()); // what was typed in there comes into view
    byId("form").replaceChildren(element("p", { class: "note", id: "legend" }, "A shaded field has a starting value that you have not changed."), ...groups(false), more);
    this.refresh();
    if (focused) (byId(focused) ?? byId("add-condition") ?? byId("fold")).focus({ preventScroll: true });
  }

  // What stands at the head of a group.
  leading() {
    const { entries } = this;
    const { texts, load, conditions, crack } = entries.state;
    const { condition, none, ...forms } = namesOf(entries.loads, "name");
    const action = (id, text, act) => Object.assign(button(text, () => (act(), this.rebuild())), { id });
    const counts = [
      action("add-condition", "Add a condition", () => entries.switchCondition(conditions.length, "weibull")),
      ...(conditions.length > 1 ? [action("remove-condition", "Remove the last", () => entries.switchCondition(conditions.length - 1))] : []),
    ];
    const hasEdge = entries.fields.some(({ key }) => key === "misalignment.peaking");
    return {
      joint: [this.chooser("joint.type", namesOf(entries.kinds, "noun"), texts["joint.type"], (kind) => entries.switchJoint(kind))],
      misalignment: hasEdge ? [byId("sketch").content.cloneNode(true)] : [],
      load: [this.chooser("load.form", { ...forms, condition, none }, load, (form) => entries.switchLoad(form)), ...(load === "condition" ? counts : [])],
      crack: load === "none" ? [] : [this.chooser("crack.kind", namesOf(entries.cracks, "name"), crack, (kind) => entries.switchCrack(kind))],
      ...Object.fromEntries(
        conditions.map((form, place) => [`condition ${place + 1}`, [this.chooser(`condition.${place}.form`, forms, form, (one) => entries.switchCondition(place, one))]]),
      ),
    };
  }

  chooser(id, names, current, onChoice) {
    const options = Object.entries(names).map(([value, name]) => element("option", { value, selected: value === current && "" }, name));
    const select = element("select", { id }, ...options);
    select.addEventListener("change", () => {
      onChoice(select.value);
      this.rebuild();
    });
    return element("div", { class: "field wide" }, element("label", { for: id }, "Kind"), select);
  }

  field({ key, label, unit, help, choices, numeric, signed, table, default: usual }) {
    const common = { id: key, "aria-describedby": `${key}-help ${key}-fault` };
    const words = usual ? choices : ["", ...choices];
    const input = choices.length
      ? element("select", common, ...words.map((word) => element("option", { value: word }, word.replace("_", " "))))
      : element("input", { ...common, type: "text", inputmode: numeric && "decimal", placeholder: usual, autocomplete: "off", spellcheck: "false" });
    const text = this.entries.state.texts[key] ?? "";
    input.value = choices.length ? text || usual : table ? text.replace(/^[0-9a-f]{12}\//, "") : text;
    input.addEventListener("input", () => this.typed(key, input.value));
    const units = unit ? [element("span", { class: "unit" }, ` ${unit}`)] : [];
    const layout = key in SLIDERS ? "sliding" : choices.length ? "choice" : numeric ? "" : "wide";
    const node = element("div", { class: `field ${layout}` }, element("label", { for: key }, label, ...units), input);
    if (table) node.append(Object.assign(button("Upload", () => chooseFile((file) => this.upload(key, file))), { id: `${key}-upload` }));
    if (key in SLIDERS) {
      const slider = element("input", { type: "range", id: `${key}-slider`, step: SLIDERS[key], "aria-label": `${label} slider` });
      slider.addEventListener("input", () => this.typed(key, (input.value = slider.value)));
      node.append(slider);
    } else if (numeric && signed) {
      const flip = () => this.typed(key, (input.value = `-${input.value}`.replace("--", "")));
      node.append(Object.assign(button("±", flip), { className: "sign", ariaLabel: `Change the sign of ${label}` })); // some number pads have no minus
    }
    node.append(element("span", { class: "help", id: `${key}-help`, hidden: "" }, `${label}: ${help}`));
    return node;
  }

  typed(key, text) {
    const emptied = byId(this.entries.type(key, text));
    if (emptied) emptied.value = "";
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

  // The marks of starting values, and the sliders.
  refresh() {
    const { texts, starting } = this.entries.state;
    for (const { key } of this.entries.fields) byId(key).classList.toggle("starting", starting.includes(key));
    byId("legend").style.visibility = starting.length ? "" : "hidden";
    const thinner = Math.min(...["left", "right"].map((side) => numberOf(texts[`joint.${side}.thickness`]) || 10));
    for (const key of Object.keys(SLIDERS)) {
      const slider = byId(`${key}-slider`);
      if (!slider || slider === document.activeElement) continue;
      const value = numberOf(texts[key]);
      const reach = Math.ceil(Math.max(REACH[key] ?? thinner / 2, Math.abs(value)));
      Object.assign(slider, { min: -reach, max: reach, value });
    }
  }
}
