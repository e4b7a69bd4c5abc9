// Keeps what is shown in step with the form.

import { button, byId, chooseFile, download, element, note, table } from "./elements.js";
import { Entries } from "./entries.js";
import { drawField } from "./field.js";
import { Form } from "./form.js";
import { SlowPart } from "./parts.js";
import { drawRegion } from "./region.js";
import { ask, askSlowly, description, send } from "./server.js";

const PATIENCE = 250; // ms before a progress bar shows
const OF_THE_ANSWER = ["verdict", "sentence", "answer", "findings", "figures", "pictures"];
const STORE = "fatigue-fe";

const entries = new Entries(description);
const form = new Form(entries, assess);
const tables = { survey: null, scan: null };
let [shown, busy] = [null, false]; // the last answer, which is of the form's values while its parts are bright

const onScreen = () => JSON.stringify(entries.values);
const without = (values, pattern = /^(title|job)/) => Object.entries(values).filter(([key]) => !pattern.test(key));
const isPlain = () => entries.state.load !== "none" && entries.state.crack === "none";
const figure = ({ address, caption }) => element("figure", {}, element("img", { src: address, alt: caption }), element("figcaption", {}, caption));
const finding = (found) => element("li", { class: found.overturns && "overturns" }, found.sentence);

function routeOf(kind, report = "") {
  const pitch = kind === "scan" ? ["across", "along"].map((way) => ["pitch", byId(way).value]) : [];
  const up = kind === "scan" ? [["z_is", byId("z-is").value]] : [];
  return `seams/${kind}${report}?${new URLSearchParams([["table", tables[kind]], ...pitch, ...up])}`;
}

const ofSeams = (kind) =>
  new SlowPart(
    kind,
    (values) => tables[kind] && { route: routeOf(kind), of: without(values) },
    ({ banner, findings, grids, notes, pictures, text }) => [
      element("div", { class: `verdict ${banner.state}` }, element("strong", {}, banner.headline), ...[banner.found, ...banner.checks, ...banner.cautions].map((line) => element("p", {}, line))),
      element("ul", { class: "findings" }, ...findings.map(finding)),
      ...pictures.map(figure),
      ...grids.map(table),
      button(`Download the ${kind}'s report`, () => saveReport(() => routeOf(kind, "-report"), `${kind}.html`)),
      ...(text ? [button("Download the table", () => download("table.csv", "text/csv", text))] : []),
      ...notes.map(note),
    ],
  );

function showRemedies(found) {
  if (!found.length) return [note("None of the usual cures applies to this joint.")];
  const rows = found.map(({ name, life, passed, findings, set }) => {
    const apply = Object.assign(button("Apply", () => form.change(set)), { ariaLabel: `Apply: ${name}` });
    return [element("span", {}, name, ...findings.map(note)), life, passed ? "pass" : "FAIL", apply];
  });
  return [table({ header: ["Remedy", "Life", "Verdict", ""], rows, text_columns: [0, 2], marked: [] })];
}

const parts = {
  other: new SlowPart(
    "other",
    (values) => ["pinned", "fixed"].includes(values["load.support"]) && { route: "other-support", of: without(values) },
    (sentence) => [sentence],
  ),
  region: new SlowPart(
    "region",
    (values) =>
      isPlain() && Object.keys(values).some((key) => key.startsWith("fatigue.required_")) &&
      { route: "region", of: without(values, /^(misalignment\.(eccentricity|angle|peaking)|title|job)/) },
    (answer) => drawRegion(answer, shown.misalignment),
  ),
  remedies: new SlowPart("remedies", (values) => isPlain() && shown?.banner.state === "fail" && { route: "remedies", of: without(values) }, showRemedies),
  survey: ofSeams("survey"),
  scan: ofSeams("scan"),
};

function grey(stale) {
  for (const id of OF_THE_ANSWER) byId(id).classList.toggle("stale", stale);
}

// One question at a time, and then the newest, so that a dragged slider builds no queue.
async function assess() {
  sessionStorage.setItem(STORE, JSON.stringify({ from: description.values, state: entries.state, tables }));
  byId("notice").hidden = true;
  byId("heading").textContent = document.title = entries.values.title || "fatigue-fe";
  grey(true);
  for (const part of Object.values(parts)) part.outdate(entries.values);
  if (busy) return;
  byId("result").setAttribute("aria-busy", (busy = true));
  const slow = setTimeout(() => (byId("progress").hidden = false), PATIENCE);
  let asked, answer;
  while (asked !== onScreen()) {
    if (answer?.picture) drawField(byId("field"), answer.picture); // it follows a slider, in grey
    asked = onScreen();
    answer = await ask("assess", entries.values).catch((error) => error);
  }
  clearTimeout(slow);
  byId("progress").hidden = true;
  if (answer instanceof Error) showFault(answer);
  else showAnswer(answer);
  byId("result").setAttribute("aria-busy", (busy = false));
}

function showVerdict(kind, texts) {
  byId("verdict").className = `verdict ${kind}`;
  for (const [id, text] of Object.entries(texts)) byId(id).textContent = text.replace(/(?<=\d) (?=\d)/g, id === "required" ? "\u00a0" : " ");
}

function showFault(error) {
  form.mark(error);
  showVerdict("none", { word: "No result", life: "", required: error.message, sentence: "" });
  for (const part of Object.values(parts)) part.drop();
}

function showAnswer(answer) {
  const { life, banner, findings, grids, notes, picture, pictures } = (shown = answer);
  form.mark(null);
  grey(false);
  showVerdict(banner.state + (banner.cautions.length ? " but" : ""), {
    word: `${banner.headline}:`,
    life: life + (findings.some(({ overturns }) => overturns) ? ", but in doubt" : ""),
    required: banner.state === "none" ? "Give a required life or level for a verdict." : banner.checks[0] ?? answer.required,
    sentence: [banner.found, ...banner.checks.slice(1), ...banner.cautions].join(" "),
  });
  byId("findings").replaceChildren(...findings.map(finding));
  byId("pictures").replaceChildren(...pictures.map(figure));
  byId("grids").replaceChildren(...grids.map(table), ...notes.map(note));
  byId("caption").textContent = picture.caption;
  drawField(byId("field"), picture);
  for (const part of Object.values(parts)) part.ask(entries.values);
  for (const id of ["region", "remedies"]) byId(id).hidden = !parts[id].asked;
}

const noticing = (action) => async (...given) => {
  try {
    await action(...given);
  } catch (error) {
    Object.assign(byId("notice"), { textContent: error.message, hidden: false });
  }
};

const fileName = (ending) => `${(entries.values.title ?? "").replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "").slice(0, 60) || "joint"}.${ending}`;

const saveReport = noticing(async (route, ending) => {
  const [bar, asked] = [byId("file-progress"), route() + onScreen()];
  const starting = new URLSearchParams(entries.state.starting.filter((key) => !/^(title|joint\.type)$/.test(key)).map((key) => ["starting", key]));
  bar.hidden = false;
  const { text } = await askSlowly(`${route()}&${starting}`, entries.values, bar).finally(() => (bar.hidden = true));
  if (asked !== route() + onScreen()) throw new Error("The input changed while the report was written, so it was not saved. Ask for it again.");
  download(fileName(ending), "text/html", text);
});

const openCase = noticing(async (file) => {
  entries.fill(await send("open", file));
  form.rebuild();
});

const openTable = (kind) => noticing(async (file) => {
  tables[kind] = (await send("tables", file)).name;
  byId(kind).scrollIntoView({ block: "nearest" });
  await assess();
});

function startAfresh() {
  const isStarter = JSON.stringify(description.values) === JSON.stringify(description.kinds[description.values["joint.type"]].values);
  Object.assign(tables, { survey: null, scan: null });
  entries.fill(description.values, isStarter ? Object.keys(description.values) : []);
}

byId("open").addEventListener("click", () => chooseFile(openCase));
byId("afresh").addEventListener("click", () => (startAfresh(), form.rebuild()));
byId("save").addEventListener("click", noticing(async () => download(fileName("toml"), "application/toml", (await ask("case-file", entries.values)).text)));
byId("report").addEventListener("click", () => saveReport(() => "report?", "html"));
for (const kind of Object.keys(tables)) byId(`choose-${kind}`).addEventListener("click", () => chooseFile(openTable(kind)));
for (const name of ["across", "along", "z-is"]) byId(name).addEventListener("input", assess);
for (const node of document.querySelectorAll("[data-limit]")) node.textContent = description.limits[node.dataset.limit];
for (const kind of ["dragover", "dragleave", "drop"]) {
  addEventListener(kind, (event) => {
    event.preventDefault();
    document.body.classList.toggle("dragging", kind === "dragover");
    const file = kind === "drop" && event.dataTransfer.files[0];
    if (!file) return;
    const isScan = event.target.closest?.("#scan") || /\.(pcd|xyz|asc)$/i.test(file.name);
    (/\.(toml|json)$/i.test(file.name) ? openCase : openTable(isScan ? "scan" : "survey"))(file);
  });
}
addEventListener("resize", () => shown && drawField(byId("field"), shown.picture));

const kept = JSON.parse(sessionStorage.getItem(STORE));
if (JSON.stringify(kept?.from) === JSON.stringify(description.values)) {
  entries.state = kept.state;
  Object.assign(tables, kept.tables);
} else {
  startAfresh();
}
form.rebuild();
