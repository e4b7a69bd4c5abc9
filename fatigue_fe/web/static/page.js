// Keeps what is shown in step with the form.

import { outdate, showAnswer, showNoAnswer, showRemedies } from "./answer.js";
import { byId, chooseFile, download, element, tag } from "./elements.js";
import { Entries, OFFSET, sizeOf } from "./entries.js";
import { drawField } from "./field.js";
import { Form } from "./form.js";
import { SETTLE, SlowPart } from "./parts.js";
import { drawRegion } from "./region.js";
import { ask, askSlowly, description, send } from "./server.js";
import { Uploads } from "./uploads.js";

const PATIENCE = 250; // ms before a progress bar shows
const MOST_NAMED = 10; // fields that hold an example
const STORE = "fatigue-fe-tabs";
const ROUTES = { survey: "seams/survey", scan: "seams/scan", crack: "crack" }; // of the tabs that take many solves
const REPORTS = { seam: "report", survey: "seams/survey-report", scan: "seams/scan-report", crack: "report" };
const REMARK = ", with a remark that is not judged: ";

const noticing = (action) => async (...given) => {
  try {
    await action(...given);
  } catch (error) {
    Object.assign(byId("notice"), { textContent: error.message, hidden: false });
  }
};

const entries = new Entries(description);
const uploads = new Uploads(entries, () => form.rebuild(), noticing);
const form = new Form(entries, uploads, assess);
const remembered = {}; // each tab's last question, with its answer
let [shown, shownTab, asking] = [null, null, null]; // `asking` is the question that the server has now

const without = (values, pattern = /^(title|job)/) => Object.entries(values).filter(([key]) => !pattern.test(key));
const onScreen = () => JSON.stringify([entries.state.tab, without(entries.values), String(uploads.query), entries.lacking]);
const isCrackLeftOut = () => ["seam", "scan"].includes(entries.state.tab) && Boolean(entries.state.texts["crack.at"]);
const isRun = () => entries.state.tab === "seam" && entries.state.load !== "none";

const parts = {
  other: new SlowPart(
    "other",
    (values) => entries.state.tab === "seam" && ["pinned", "fixed"].includes(values["load.support"]) && { route: "other-support", of: without(values) },
    (sentence) => [element("p", {}, tag("Supports", "note"), " ", sentence)],
  ),
  region: new SlowPart(
    "region",
    (values) => isRun() && Object.keys(values).some((key) => key.startsWith("fatigue.required_")) &&
      { route: "region", of: without(values, entries.isTube ? /^(misalignment\.eccentricity|title|job)/ : /^(misalignment\.(eccentricity|angle|peaking)|title|job)/) },
    (answer) => drawRegion(answer, shown.seam),
  ),
  remedies: new SlowPart(
    "remedies",
    (values) => isRun() && shown?.banner.state === "fail" && { route: "remedies", of: without(values) },
    (found) => showRemedies(found, (keys) => form.change(keys)),
  ),
};

// One question at a time, and then the newest, so that a dragged slider builds no queue.
async function assess() {
  const { tab } = entries.state;
  sessionStorage.setItem(STORE, JSON.stringify({ from: description.values, state: entries.state }));
  showFrame();
  if (tab !== shownTab) showNoAnswer("Working", "");
  shownTab = tab;
  outdate();
  for (const part of Object.values(parts)) part.outdate(entries.values);
  if (asking) return asking.question !== onScreen() && asking.control.abort();
  byId("result").setAttribute("aria-busy", true);
  const slow = setTimeout(() => (byId("progress").hidden = false), PATIENCE);
  let answer;
  do {
    if (answer?.picture && !byId("answer").hidden) drawField(byId("field"), answer.picture); // it follows a slider, in grey
    asking = { question: onScreen(), control: new AbortController() };
    byId("progress").removeAttribute("value");
    answer = await answerTo(asking).catch((error) => error);
  } while (asking.question !== onScreen() || asking.control.signal.aborted);
  asking = null;
  clearTimeout(slow);
  byId("progress").hidden = true;
  if (answer instanceof Error) showFault(answer);
  else show(answer);
  byId("result").setAttribute("aria-busy", false);
}

async function answerTo({ question, control: { signal } }) {
  const { state: { tab }, values, lacking } = entries;
  if (lacking) throw Object.assign(new Error(lacking.message), lacking);
  if (remembered[tab]?.question === question) return remembered[tab].answer;
  const query = uploads.query;
  if (tab === "survey") await readColumns(`seams/columns?${query}`, values, signal);
  if (tab in ROUTES) await new Promise((done) => setTimeout(done, SETTLE));
  signal.throwIfAborted();
  const answer = await (tab in ROUTES ? askSlowly(`${ROUTES[tab]}?${query}`, values, byId("progress"), signal) : ask("assess", values));
  remembered[tab] = { question, answer };
  return answer;
}

async function readColumns(route, values, signal) {
  const { fault, ...found } = await ask(route, values);
  signal.throwIfAborted();
  const { sheet } = entries.state;
  if (uploads.answerAsBefore(found.columns)) return form.rebuild();
  if (JSON.stringify({ ...sheet, ...found }) !== JSON.stringify(sheet)) {
    Object.assign(sheet, found);
    form.rebuild();
  }
  if (fault) throw new Error(fault);
}

// What does not wait for the server: the tab that is open, and the fields that hold an example.
function showFrame() {
  const { examples, state } = entries;
  byId("notice").hidden = true;
  document.title = [state.texts.title, "fatigue-fe"].filter(Boolean).join(" · ");
  for (const node of byId("tabs").children) node.ariaCurrent = node.id === `tab-${state.tab}` ? "page" : null;
  byId("example").hidden = !examples.length;
  byId("examples").textContent = examples.length > MOST_NAMED ? `there are ${examples.length}` : examples.map(({ label }) => label).join(", ");
}

function showFault(error) {
  form.mark(error);
  form.judged.textContent = "";
  showNoAnswer(error.word ?? "No result", error.message);
  for (const part of Object.values(parts)) part.drop();
}

// What the user has told the page, and the open tab does not judge.
function leftOut() {
  const { tab, texts, starting, scan } = entries.state;
  const remark = tab !== "survey" && texts.title?.split(REMARK)[1];
  const offset = tab === "scan" && !starting.includes(OFFSET) && sizeOf(texts[OFFSET]);
  return [
    isCrackLeftOut() && "The crack that you entered on the Crack tab. Only that tab judges it.",
    scan && ["seam", "crack"].includes(tab) && `The scan ${scan.shown}. Only the Scan tab judges it.`,
    remark && `Your sheet's remark on this seam: “${remark}”.`,
    offset && `The offset of ${offset} mm that One seam has. The scan's own is judged.`,
  ].filter(Boolean);
}

function show(answer) {
  const { tab, sheet } = entries.state;
  const doubts = leftOut().map((text) => ({ tag: "Left out", text }));
  shown = answer;
  form.mark(null);
  form.judged.textContent = answer.judged ?? "";
  const questions = tab === "survey" ? sheet.columns.filter(({ meaning }) => !meaning).map(({ heading }) => heading) : [];
  showAnswer(answer, { tab, doubts, questions, isExample: entries.examples.length > 0, openSeam });
  for (const [id, part] of Object.entries(parts)) {
    part.ask(entries.values);
    byId(id).hidden = !part.asked;
  }
}

// The sheet's remark goes into the name, and so onto any report.
function openSeam(name, { values, remark }) {
  entries.openSeam(remark ? `${name}${REMARK}${remark.slice(0, 200)}` : name, values);
  form.rebuild();
  byId("title").focus();
}

const fileName = (ending) => `${(entries.values.title ?? "").replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "").slice(0, 60) || entries.state.tab}.${ending}`;

// Asks for a file that carries a verdict. None is written of an example, or of an input that has changed since.
async function signable(route) {
  if (entries.examples.length) {
    byId("confirm").focus();
    throw new Error("Some fields still hold the example's values. Change the shaded fields, or press “They are right”.");
  }
  if (isCrackLeftOut()) throw new Error("This report would leave out the crack that you entered. Sign the Crack tab's report, or empty its place there.");
  const [bar, question] = [byId("file-progress"), () => onScreen() + JSON.stringify(entries.values)];
  const asked = question();
  bar.hidden = false;
  const answer = await askSlowly(`${route}?${uploads.query}`, entries.values, bar).finally(() => (bar.hidden = true));
  if (asked !== question()) throw new Error("The input changed while the file was written, so it was not saved. Ask for it again.");
  return answer;
}

const openCase = noticing(async (file) => {
  entries.fill(await send("open", file));
  form.rebuild();
});

function startAfresh() {
  entries.state = undefined;
  if (description.values) entries.fill(description.values);
  else entries.fillExample();
}

const actions = {
  open: () => chooseFile(openCase),
  afresh: () => confirm("Forget all that you have entered?") && (startAfresh(), form.rebuild()),
  confirm: () => (entries.confirm(), form.rebuild()),
  save: async () => download(fileName("toml"), "application/toml", (await ask("case-file", entries.values)).text),
  report: async () => download(fileName("html"), "text/html", (await signable(REPORTS[entries.state.tab])).text),
  workbook: async () => {
    const { base64 } = await signable("seams/survey-workbook");
    download(fileName("xlsx"), "application/octet-stream", Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)));
  },
  ...Object.fromEntries(Object.keys(REPORTS).map((tab) => [`tab-${tab}`, () => (entries.switchTab(tab), form.rebuild())])),
};
for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", noticing(action));
for (const kind of ["dragover", "drop"]) {
  addEventListener(kind, (event) => {
    event.preventDefault();
    const file = kind === "drop" && event.dataTransfer.files[0];
    if (!file) return;
    if (/\.(toml|json)$/i.test(file.name)) openCase(file);
    else uploads.take(entries.state.tab === "scan" || /\.(pcd|ply|xyz)$/i.test(file.name) ? "scan" : "survey", file);
  });
}
addEventListener("resize", () => shown?.picture && !byId("answer").hidden && drawField(byId("field"), shown.picture));

const kept = JSON.parse(sessionStorage.getItem(STORE));
if (kept && JSON.stringify(kept.from) === JSON.stringify(description.values)) entries.state = kept.state;
else startAfresh();
form.rebuild();
