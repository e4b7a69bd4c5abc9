// What has been entered. A text counts only while its field is on the screen, and is kept while it is not.

export const [OFFSET, SIDE, GAP, ANGLE, EDGE] = ["eccentricity", "offset_sign", "peaking", "angle", "straight_edge"].map((name) => `misalignment.${name}`);
const HEIGHTS = "misalignment.heights";
const CONDITION = /^load\.condition\.(\d+)\./;
const OF_A_KIND = /^(joint\.(?!left\.|right\.|undercut)|fatigue\.(fat|class|least_scf|root_fat|treated_toes|top|bottom)\b|crack\.|imperfection)/;
const OF_A_SHAPE = /^(joint\.\w+\.length|misalignment\.(?!eccentricity|offset_))/; // a tube's differ from those of plates
const OF_A_LOAD = /^(load\.(?!support|type)|fatigue\.(required_|allowable_damage))/;
const OF_A_CASE = /^(?!title$|job\.)/; // what a survey keeps apart from the other tabs
const [OF_THE_SURVEY, OF_ONE_SEAM] = ["the survey's case", "the other tabs' case"];
const NOT_ON_TAB = {
  seam: /^(crack|fracture)\./,
  survey: /^(crack\.|fracture\.|imperfection|joint\.undercut|misalignment\.(?!straight_edge|angle$))/,
  scan: /^(crack\.|fracture\.|joint\.cap\.|misalignment\.(eccentricity|offset_uncertainty))/,
  crack: /^$/,
};
// The keys that a crack has only in some places.
const OF_A_PLACE = { "crack.depth": /^(?!root)/, "crack.length": /^(?!root|inside)/, "crack.x": /^(top|bottom|inside)$/, "crack.y": /^inside$/ };
const TOUGHNESS = ["charpy", "toughness", "ctod"].map((name) => `fracture.${name}`);

// An offset and a gap are typed as sizes, and stored with the sign that their side gives.
// A size that was typed with a sign of its own is marked by ±, since that sign could mean either.
export const sizeOf = (text = "") => text.replace(/^-?±?/, "");
export const isNegative = (text = "") => text.startsWith("-");
export const signed = (size, negative) => (negative ? "-" : "") + (/^\s*[-+−]/.test(size) ? "±" : "") + size;

export class Entries {
  constructor({ kinds, loads, example }) {
    Object.assign(this, { kinds, loads, example });
  }

  // Replaces the whole case. `starting` are the keys that hold an example's values, which nobody has entered.
  fill(values, starting = []) {
    const keys = Object.keys(values);
    const formAt = (prefix) => Object.keys(this.loads).find((form) => keys.some((key) => `${key}.`.startsWith(`${prefix}${form}.`)));
    const count = Math.max(0, ...keys.map((key) => 1 + Number(key.match(CONDITION)?.[1] ?? -1)));
    this.state = {
      sheet: null,
      scan: null,
      ...this.state,
      tab: "crack.at" in values ? "crack" : ["survey", "scan"].includes(this.state?.tab) ? this.state.tab : "seam",
      texts: { ...values },
      starting,
      kept: {}, // the texts of the other kinds of joint and load, of the other case, and the other tabs' names
      loadsOf: {}, // each case's kind of load
      load: formAt("load.") ?? "none",
      conditions: Array.from({ length: count }, (_, place) => formAt(`load.condition.${place}.`)),
      fracture: !("crack.at" in values) || keys.some((key) => key.startsWith("fracture.")),
    };
  }

  fillExample() {
    const values = Object.entries({ ...this.starterOf("butt"), ...this.example }).filter(([, text]) => text);
    this.fill(Object.fromEntries(values), values.map(([key]) => key));
  }

  // A starter file's values, without those that only spell out a default.
  starterOf(kind) {
    const { fields, values } = this.kinds[kind];
    const saysNothing = (key) => key !== "joint.welded" && fields.some((field) => field.key === key && field.default === values[key]);
    return Object.fromEntries(Object.entries(values).filter(([key]) => !saysNothing(key)));
  }

  get kind() {
    return this.state.texts["joint.type"];
  }

  get isTube() {
    return !this.has(GAP);
  }

  get mayBeUnequal() {
    const { tab, texts, sheet } = this.state;
    const plates = ["joint.left.thickness", "joint.right.thickness"];
    const isInSheet = tab === "survey" && sheet?.columns.some(({ meaning }) => plates.includes(meaning));
    return Boolean(isInSheet || texts["joint.alignment"]) || texts[plates[0]] !== texts[plates[1]];
  }

  // Whether this kind of joint has the key at all.
  has(key) {
    return this.kinds[this.kind].fields.some((field) => field.key === key);
  }

  get fields() {
    const { tab, texts, load, conditions, fracture } = this.state;
    const all = this.kinds[this.kind].fields;
    const suits = (list, chosen) => !list.length || list.includes(chosen);
    const hasHeights = texts[HEIGHTS] && this.has(HEIGHTS) && tab !== "survey";
    const isThere = ({ key, loads, curves }) => {
      if (key.includes(".N.") || key === SIDE || NOT_ON_TAB[tab].test(key)) return false;
      if (key === ANGLE && tab === "survey") return this.isTube; // a cone is by design
      if (key.startsWith("misalignment.") && hasHeights) return key === HEIGHTS;
      if (key in OF_A_PLACE) return OF_A_PLACE[key].test(texts["crack.at"] ?? "");
      if (key.startsWith("fracture.")) return fracture;
      if (key === "joint.right.thickness") return this.has(OFFSET); // or else one plate runs through
      if (key === "joint.alignment") return this.mayBeUnequal;
      if (key === "load.support") return texts["load.type"] !== "bending";
      if (OF_A_LOAD.test(key) && (load === "none" || (load === "condition" && key.startsWith("load.bending")))) return false;
      return suits(loads, load) && suits(curves, texts["fatigue.curve"] || "iiw");
    };
    const ofCondition = (form, place) =>
      all.filter(({ key, loads }) => key.includes(".N.") && suits(loads, form)).map((field) => ({ ...field, key: field.key.replace(".N.", `.${place}.`) }));
    return [...all.filter(isThere), ...conditions.flatMap(ofCondition)];
  }

  // The case on the screen, as the server takes it.
  get values() {
    const { tab, texts } = this.state;
    const keys = this.fields.map(({ key }) => key);
    const values = Object.fromEntries(["joint.type", ...keys].filter((key) => sizeOf(texts[key]).trim()).map((key) => [key, texts[key]]));
    if (texts[SIDE] && this.has(OFFSET) && ["seam", "crack"].includes(tab)) values[SIDE] = texts[SIDE];
    if (!this.has(OFFSET) && values["joint.left.thickness"]) values["joint.right.thickness"] = values["joint.left.thickness"];
    // A case needs these to be read, though the sheet or the scan then replaces them.
    for (const key of keys.filter((one) => this.isFromSheet(one) && !values[one])) values[key] = this.kinds[this.kind].values[key] ?? "";
    if (tab === "survey" && values[EDGE]) values[GAP] = "0";
    if (tab === "scan" && this.has("joint.cap.width")) Object.assign(values, { "joint.cap.width": values["joint.left.thickness"] ?? "", "joint.cap.height": "0" });
    if (!values[GAP]) delete values[EDGE];
    return values;
  }

  isFromSheet(key) {
    return this.state.tab === "survey" && Boolean(this.state.sheet?.keys.includes(key));
  }

  // The fields on the screen that still hold an example's value.
  get examples() {
    return this.fields.filter(({ key }) => this.state.starting.includes(key) && !this.isFromSheet(key));
  }

  // The fields that a crack's verdict rests on. They have no example and no default, so they are asked for.
  get asked() {
    const { tab, texts, load, conditions, fracture } = this.state;
    if (tab !== "crack") return [];
    const forms = [["load.mean", load], ...conditions.map((form, place) => [`load.condition.${place}.mean`, form])];
    const means = forms.filter(([, form]) => ["weibull", "waves"].includes(form)).map(([key]) => key);
    const ofFracture = fracture ? ["material.ultimate_strength", TOUGHNESS.find((key) => texts[key]) ?? TOUGHNESS[0]] : [];
    return this.fields.filter(({ key }) => ["crack.at", "crack.depth", "material.yield_strength", ...means, ...ofFracture].includes(key));
  }

  // What is still needed before the server can be asked, or null.
  get lacking() {
    const { tab, texts, load, sheet, scan } = this.state;
    const withSign = this.fields.find(({ key }) => [OFFSET, GAP].includes(key) && texts[key]?.includes("±"));
    if (withSign) return { key: withSign.key, message: `Give “${withSign.label}” with no sign, and choose its side below it.` };
    if (tab === "survey" && !sheet) return { word: "No sheet yet", message: "Choose your sheet of seams, or drop it on this page." };
    if (tab === "scan" && !scan) return { word: "No scan yet", message: "Choose a laser scan of the seam's top face, or drop it on this page." };
    if (tab === "crack" && load === "none") return { key: "load.form", message: "A crack grows under a load. Choose one." };
    const missing = this.asked.filter(({ key }) => !texts[key]?.trim()).map(({ label }) => `“${label}”`);
    return missing.length ? { word: "Not enough is known yet", message: `Fill in ${missing.join(", ")}.` } : null;
  }

  get side() {
    const { texts } = this.state;
    const isKnown = (texts[SIDE] || (this.isTube ? "unknown" : "known")) === "known";
    return !isKnown ? "unknown" : isNegative(texts[OFFSET]) ? "left" : "right";
  }

  set side(side) {
    this.type(OFFSET, signed(sizeOf(this.state.texts[OFFSET]), side === "left"));
    this.type(SIDE, side === "unknown" ? "unknown" : "known");
  }

  // A gap and an angle are two measures of one kink, so each empties the other.
  type(key, text) {
    const other = sizeOf(text) && { [ANGLE]: GAP, [GAP]: ANGLE }[key];
    this.forget((one) => one === key || one === other);
    this.state.texts[key] = text;
  }

  confirm() {
    const confirmed = this.examples.map(({ key }) => key);
    this.state.starting = this.state.starting.filter((key) => !confirmed.includes(key));
  }

  switchTab(tab) {
    const [from, to] = [this.state.tab, tab].map((one) => (one === "survey" ? OF_THE_SURVEY : OF_ONE_SEAM));
    if (this.state.sheet && from !== to) this.switchCase(from, to);
    this.swap(/^title$/, this.state.tab, tab, { mayInherit: true });
    this.state.tab = tab;
    if (tab === "scan") this.forget((key) => OF_A_SHAPE.test(key) && key.startsWith("misalignment.") && this.state.starting.includes(key));
  }

  // Once it has a sheet, a survey keeps its own joint and load, so that a remedy tried on one seam does not pass them all.
  switchCase(from, to) {
    const { state } = this;
    state.loadsOf[from] = { load: state.load, conditions: [...state.conditions] };
    if (!this.swap(OF_A_CASE, from, to, { mayInherit: true })) Object.assign(state, state.loadsOf[to]);
  }

  switchJoint(kind) {
    const shapeOf = (one) => (one === "girth" ? "tube" : "plates");
    const [before, starter] = [this.kind, Object.entries(this.starterOf(kind))];
    const isNewKind = this.swap(OF_A_KIND, before, kind);
    this.swap(OF_A_SHAPE, shapeOf(before), shapeOf(kind));
    this.state.texts["joint.type"] = kind;
    this.start(starter.filter(([key]) => (isNewKind && /^(joint\.(?!\w+\.thickness$)|joint\.(cross|stiffener)|fatigue\.least_scf)/.test(key)) || key === "load.support"));
  }

  switchLoad(form) {
    const isNew = this.swap(OF_A_LOAD, this.state.load, form);
    const { state } = this;
    if (state.load === "condition") state.kept.conditions = state.conditions;
    Object.assign(state, { load: form, conditions: form === "condition" ? (state.kept.conditions ?? []) : [] });
    if (isNew) this.start([...this.startsOf(form, "load."), ...Object.entries(this.loads[form].required)]);
    if (isNew && form === "condition") for (const place of [0, 1]) this.switchCondition(place, "weibull");
  }

  // With no form, the condition goes. Only the last one may.
  switchCondition(place, form) {
    const prefix = `load.condition.${place}.`;
    if (!form) this.forget((key) => key.startsWith(prefix));
    this.state.conditions.splice(place, 1, ...(form ? [form] : []));
    if (form) this.start([...this.startsOf(form, prefix), ...(form === "max" ? [[`${prefix}cycles`, "1000"]] : [])]);
  }

  // Makes One seam show a row of the survey. A gauge gives no sign, so its offset is judged either way, as there.
  openSeam(name, values) {
    const isUnsaid = (key) => NOT_ON_TAB.survey.test(key);
    for (const name of [OF_ONE_SEAM, "scan", "crack"]) delete this.state.kept[name]; // with the names on those tabs
    this.state.scan = null;
    this.switchTab("seam");
    this.forget((key) => isUnsaid(key) || (key === ANGLE && !this.isTube));
    for (const [key, value] of Object.entries({ ...values, title: name, [SIDE]: "unknown" })) this.type(key, String(value));
  }

  // Puts these keys' texts away under one name, and brings back those kept under another. Tells whether it had none.
  swap(pattern, from, to, { mayInherit = false } = {}) {
    const { texts, starting, kept } = this.state;
    const own = Object.keys(texts).filter((key) => pattern.test(key));
    kept[from] = own.map((key) => [key, texts[key], starting.includes(key)]);
    if (kept[to] || !mayInherit) this.forget((key) => own.includes(key));
    for (const [key, text, isExample] of kept[to] ?? []) isExample ? this.start([[key, text]]) : (texts[key] = text);
    return !kept[to];
  }

  startsOf(form, prefix) {
    return Object.entries(this.loads[form].values).map(([key, text]) => [prefix + key, text]);
  }

  start(entries) {
    for (const [key, text] of entries.filter(([key]) => !this.state.texts[key])) {
      this.state.texts[key] = text;
      this.state.starting.push(key);
    }
  }

  forget(isGone) {
    for (const key of Object.keys(this.state.texts).filter(isGone)) delete this.state.texts[key];
    this.state.starting = this.state.starting.filter((key) => key in this.state.texts);
  }
}
