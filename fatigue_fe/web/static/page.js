// Keeps what is shown in step with the form.

import { button, byId, chooseFile, download, element, note, table } from "./elements.js";
import { drawField } from "./field.js";
import { Form } from "./form.js";
import { drawRegion } from "./region.js";
import { ask, askSlowly, send } from "./server.js";

const SETTLE = 350; // ms without a change, before slow work starts
const PATIENCE = 250; // ms before a progress bar shows

// A part of the page that takes many solves. Only the answer to its latest question is ever shown.
class SlowPart {
  constructor(id, show) {
    const [bar, content] = ["progress", ".content"].map((selector) => byId(id).querySelector(selector));
    Object.assign(this, { bar, content, show });
  }

  outdate() {
    clearTimeout(this.timer);
    this.asking?.abort();
    Object.assign(this, { question: null, answer: null });
    this.content.classList.add("stale");
    this.content.inert = true;
    this.bar.hidden = true;
  }

  say(...nodes) {
    this.content.replaceChildren(...nodes);
    this.content.classList.remove("stale");
    this.content.inert = false;
  }

  // `matters` is what the answer depends on. While that stays the same, it is not asked again.
  ask(route, values, matters = values) {
    const question = route + JSON.stringify(matters);
    if (question === this.question) return this.answer && this.say(...this.show(this.answer));
    this.outdate();
    const { signal } = (this.asking = new AbortController());
    this.question = question;
    this.bar.hidden = false;
    this.bar.removeAttribute("value");
    this.timer = setTimeout(async () => {
      try {
        const answer = await askSlowly(route, values, this.bar, signal);
        if (!signal.aborted) this.say(...this.show((this.answer = answer)));
      } catch (error) {
        if (!signal.aborted) this.say(element("p", { class: "fault" }, error.message));
      }
      if (!signal.aborted) this.bar.hidden = true;
    }, SETTLE);
  }
}

const description = await (await fetch("api/form")).json();
const form = new Form(description, assess);
let [picture, surveyTable, busy, changed] = [null, null, false, false];

const region = new SlowPart("region", (answer) => {
  const [eccentricity, angle] = ["eccentricity", "angle"].map((name) => Number(form.values[`misalignment.${name}`]) || 0);
  return drawRegion(answer, { eccentricity, angle });
});

const remedies = new SlowPart("remedies", (found) => {
  if (!found.length) return [note("None of the usual cures applies to this joint.")];
  const rows = found.map(({ name, life, passed, findings, set }) => {
    const apply = button("Apply", () => form.change(set));
    apply.setAttribute("aria-label", `Apply: ${name}`);
    return [element("span", {}, name, ...findings.map(note)), life, passed ? "pass" : "FAIL", apply];
  });
  const marked = found.flatMap(({ passed }, place) => (passed ? [place] : []));
  return [table({ header: ["Remedy", "Life", "Verdict", ""], rows, text_columns: [0, 2], marked })];
});

const survey = new SlowPart("survey", ({ grid, notes, text }) => [
  table(grid),
  button("Download the table", () => download("table.csv", "text/csv", text)),
  ...notes.map(note),
]);

// One question at a time, and then the newest: so answers come in order, and a dragged slider builds no queue.
async function assess() {
  changed = true;
  byId("notice").hidden = true;
  byId("heading").textContent = document.title = form.values.title || "fatigue-fe";
  if (busy) return;
  busy = true;
  byId("result").setAttribute("aria-busy", true);
  while (changed) {
    changed = false;
    const values = form.values;
    const slow = setTimeout(() => showWaiting(true), PATIENCE);
    const answer = await ask("assess", values).catch((error) => error);
    clearTimeout(slow);
    if (answer instanceof Error) {
      if (!changed) showFault(answer);
    } else {
      showAnswer(answer);
      if (!changed) askFurther(values, answer.passed);
    }
  }
  showWaiting(false);
  byId("result").setAttribute("aria-busy", false);
  busy = false;
}

function showWaiting(waiting) {
  byId("progress").hidden = !waiting;
  byId("verdict").classList.toggle("stale", waiting);
}

function showVerdict(kind, word, life, sentence) {
  byId("verdict").className = kind;
  for (const [id, text] of Object.entries({ word, life, sentence })) byId(id).textContent = text;
  for (const id of ["answer", "findings", "figures"]) byId(id).classList.toggle("stale", kind === "none");
}

function showFault(error) {
  form.mark(error);
  showVerdict("none", "No result", "", error.message);
  for (const part of [region, remedies, survey]) part.outdate();
}

function showAnswer({ life, verdict, passed, findings, grids, notes, picture: drawn }) {
  form.mark(null);
  const [kind, word] = passed === null ? ["", "Life:"] : passed ? ["pass", "Passes:"] : ["fail", "Fails:"];
  const doubted = findings.some(({ overturns }) => overturns) ? ", but in doubt" : "";
  showVerdict(kind, word, life + doubted, verdict + (passed === null ? " No life is required, so there is no verdict." : ""));
  byId("findings").replaceChildren(...findings.map((found) => element("li", { class: found.overturns && "overturns" }, found.sentence)));
  byId("grids").replaceChildren(...grids.map(table), ...notes.map(note));
  byId("caption").textContent = drawn.caption;
  drawField(byId("field"), (picture = drawn));
}

function askFurther(values, passed) {
  const without = (pattern) => Object.entries(values).filter(([key]) => !pattern.test(key));
  if (passed === null) {
    region.outdate();
    region.say(note("Give a required life to see it."));
  } else {
    region.ask("region", values, without(/^(misalignment|title)/));
  }
  byId("remedies").hidden = passed !== false;
  if (passed === false) remedies.ask("remedies", values, without(/^title/));
  else remedies.outdate();
  if (surveyTable) survey.ask(`survey?table=${encodeURIComponent(surveyTable)}`, values, without(/^title/));
}

const noticing = (action) => async (file) => {
  try {
    await action(file);
  } catch (error) {
    Object.assign(byId("notice"), { textContent: error.message, hidden: false }).scrollIntoView({ block: "nearest" });
  }
};

const fileName = (ending) => `${(form.values.title ?? "").replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "").slice(0, 60) || "joint"}.${ending}`;
const openCase = noticing(async (file) => form.fill(await send("open", file)));
const openSurvey = noticing(async (file) => {
  surveyTable = (await send("tables", file)).name;
  byId("survey").scrollIntoView({ block: "nearest" });
  await assess();
});

byId("open").addEventListener("click", () => chooseFile(openCase));
byId("choose-survey").addEventListener("click", () => chooseFile(openSurvey));
byId("save").addEventListener("click", noticing(async () => download(fileName("toml"), "application/toml", (await ask("case-file", form.values)).text)));
byId("report").addEventListener("click", noticing(async () => {
  const [bar, name] = [byId("file-progress"), fileName("html")];
  bar.hidden = false;
  const { text } = await askSlowly("report", form.values, bar).finally(() => (bar.hidden = true));
  download(name, "text/html", text);
}));
for (const kind of ["dragover", "dragleave", "drop"]) {
  addEventListener(kind, (event) => {
    event.preventDefault();
    document.body.classList.toggle("dragging", kind === "dragover");
    const file = kind === "drop" && event.dataTransfer.files[0];
    if (file) (/\.toml$/i.test(file.name) ? openCase : openSurvey)(file);
  });
}
addEventListener("resize", () => picture && drawField(byId("field"), picture));
form.fill(description.values);
