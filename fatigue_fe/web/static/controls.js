// The form's rows and boxes. They know nothing of what has been entered.

import { element } from "./elements.js";

export const row = (label, id, ...controls) =>
  element("div", { class: "row" }, element("label", { for: id }, ...[label].flat()), element("div", { class: "controls" }, ...controls));

// `choices` are pairs of a value and its name.
export function select(id, choices, current, onChoice) {
  const node = element("select", { id }, ...choices.map(([value, name]) => element("option", { value }, name)));
  node.value = current;
  node.addEventListener("change", () => onChoice(node.value));
  return node;
}

// A text box with its unit inside its frame.
export function box(id, text, unit, onText, attributes = {}) {
  const input = element("input", { id, type: "text", autocomplete: "off", spellcheck: "false", ...attributes });
  input.value = text;
  input.addEventListener("input", () => onText(input.value));
  return element("span", { class: "box" }, input, ...(unit ? [element("i", { id: `${id}-unit` }, unit)] : []));
}

// A row of buttons, of which one is on.
export function either(label, id, choices, current, onChoice) {
  const buttons = choices.map(([value, name]) => {
    const input = element("input", { type: "radio", name: id, id: `${id}-${value}`, checked: value === current && "" });
    input.addEventListener("change", () => onChoice(value));
    return element("label", {}, input, element("span", {}, name));
  });
  const group = element("div", { class: "either", role: "radiogroup", "aria-labelledby": `${id}-label` }, ...buttons);
  return element("div", { class: "row" }, element("span", { id: `${id}-label` }, label), group);
}
