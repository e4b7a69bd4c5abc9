// Showing the answer of the tab that is open: its one verdict, and what that rests on.

import { button, byId, element, note, table, tag } from "./elements.js";
import { drawField } from "./field.js";

const SIGNS = { pass: "✓ ", fail: "✕ ", none: "" };
const figure = ({ address, caption }) => element("figure", {}, element("img", { src: address, alt: caption }), element("figcaption", {}, caption));

function showVerdict(state, word, sentence, utilisation = "") {
  byId("verdict").className = `verdict ${state}`;
  byId("word").textContent = word;
  byId("sentence").textContent = sentence;
  byId("utilisation").hidden = !utilisation;
  byId("utilisation").firstChild.textContent = utilisation;
}

// Grey until it is the answer to the input on the screen.
export function outdate() {
  for (const id of ["verdict", "answer"]) byId(id).classList.add("stale");
  byId("answer").inert = true;
}

export function showNoAnswer(word, message) {
  showVerdict("none", word, message);
  byId("answer").hidden = true;
}

// `doubts` are notes that only the page knows of. With any of them, or with an example's values, a pass is not green.
// `questions` are the headings of a survey's columns that are still open.
export function showAnswer(answer, { tab, isExample, doubts, questions, openSeam }) {
  const { banner, advice, grids, remarks, picture, pictures, list } = answer;
  const notes = [...doubts, ...answer.notes];
  const isUnsure = isExample || notes.some((one) => ["Not measured", "Not given", "Left out"].includes(one.tag));
  const isAmber = banner.state === "pass" && (isUnsure || banner.cautions.length > 0);
  const headline = SIGNS[banner.state] + banner.headline + (isExample ? ", on example values" : "");
  const more = isAmber && !isExample ? "Read the notes below." : banner.state === "none" ? "For a verdict, require a life, a level or a class." : "";
  if (questions.length) showVerdict("none", "No seam is accepted yet", `Say what is in ${questions.map((heading) => `“${heading}”`).join(" and ")}, under “What its columns are”.`);
  else showVerdict(banner.state + (isAmber ? " but" : ""), headline, [banner.found, ...banner.checks, more].join(" "), banner.utilisation);
  Object.assign(byId("answer"), { hidden: false, inert: false, className: "stack" });
  const fill = (id, nodes) => Object.assign(byId(id), { hidden: !nodes.length }).replaceChildren(...nodes);
  fill("advice", advice.length ? [element("h2", {}, "What to do"), element("ul", { class: "notes" }, ...advice.map((text) => element("li", {}, text)))] : []);
  fill("notes", notes.map((one) => element("li", {}, tag(one.tag, one.tag === "Stops a pass" ? "fail" : "note"), " ", one.text)));
  fill("pictures", pictures.map(figure));
  fill("grids", [...grids.map(table), ...remarks.map(note)]);
  fill("list", list ? seamList(answer, isUnsure, openSeam) : []);
  byId("picture").hidden = !picture;
  byId("workbook").hidden = tab !== "survey";
  byId("report").textContent = tab === "survey" ? "List to sign" : "Report to sign";
  if (picture) {
    byId("caption").textContent = picture.caption;
    drawField(byId("field"), picture);
  }
}

// The seam, its action and the reason come first. A narrow screen leaves out the other columns.
function seamList({ list, seams, is_open: isOpen }, isUnsure, openSeam) {
  const [action, reason] = ["Action", "Reason"].map((name) => list.header.indexOf(name));
  const first = [0, action, reason].filter((place) => place >= 0);
  const order = [...first, ...[...list.header.keys()].filter((place) => !first.includes(place))];
  const classOf = (place) => [first.includes(place) ? "" : "wide", list.text_columns.includes(place) ? "" : "number"].join(" ");
  const cellOf = (cells, seam, place) => {
    if (place === 0 && !isOpen && Object.keys(seam.values).length) return button(cells[0] || "no name", () => openSeam(cells[0], seam), { class: "link" });
    if (place !== action || !cells[place]) return cells[place];
    if (seam.action === "accept" && seam.remark) return tag(cells[place], "note");
    if (seam.action === "accept") return tag(`✓ ${cells[place]}`, isUnsure || cells[reason] ? "plain" : "pass");
    return seam.action === "fair" ? tag(cells[place], "note") : tag(`✕ ${cells[place]}`, "fail");
  };
  const names = { Action: "What to do", Reason: "Why" };
  const head = element("tr", {}, ...order.map((place) => element("th", { class: classOf(place) }, names[list.header[place]] ?? list.header[place])));
  const rows = list.rows.map((cells, n) => element("tr", {}, ...order.map((place) => element("td", { class: classOf(place) }, cellOf(cells, seams[n], place)))));
  return [element("table", {}, element("thead", {}, head), element("tbody", {}, ...rows)), ...(isOpen ? [] : [note("Choose a seam's name to open a copy of it in One seam. That replaces what the other tabs hold, and changes nothing in this list.")])];
}

export function showRemedies(found, onTry) {
  const rows = found.filter(({ passed }) => passed).map(({ name, life, set }) =>
    element("tr", {}, element("td", {}, name), element("td", { class: "number" }, life), element("td", { class: "number" }, button("Try it", () => onTry(set), { class: "link", "aria-label": `Try it: ${name}` }))));
  const weak = found.filter(({ passed }) => !passed).map(({ name }) => name);
  return [rows.length ? element("table", {}, element("tbody", {}, ...rows)) : element("p", {}, "No usual remedy is enough by itself."), ...(weak.length ? [note(`Not enough alone: ${weak.join("; ")}.`)] : [])];
}
