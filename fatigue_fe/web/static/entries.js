// What has been entered. It holds a text only for a field that is on the screen, so nothing hidden can count.

const CONDITION = /^load\.condition\.(\d+)\./;
// What follows from the kind of joint, and from the kind of load. A change of kind starts these afresh.
const OF_JOINT = /^(joint\.(?!(left|right)\.)|fatigue\.(fat|class|least_scf|root_fat|treated_toes|top|bottom)\b|crack\.|fracture\.|imperfection)/;
const OF_LOAD = /^(load\.(?!support|type)|fatigue\.(required_|allowable_damage))/;
const EITHER = { "misalignment.angle": "misalignment.peaking", "misalignment.peaking": "misalignment.angle" };

export class Entries {
  constructor({ kinds, loads, cracks }) {
    Object.assign(this, { kinds, loads, cracks });
  }

  // Replaces everything, as on opening a case. `starting` are the keys whose values nobody has entered.
  fill(values, starting = []) {
    const keys = Object.keys(values);
    const formAt = (prefix) => Object.keys(this.loads).find((form) => keys.some((key) => `${key}.`.startsWith(`${prefix}${form}.`)));
    const count = Math.max(0, ...keys.map((key) => 1 + Number(key.match(CONDITION)?.[1] ?? -1)));
    this.state = {
      texts: { ...values },
      starting,
      load: formAt("load.") ?? "none",
      conditions: Array.from({ length: count }, (_, place) => formAt(`load.condition.${place}.`)),
      crack: keys.some((key) => key.startsWith("fracture.")) ? "fracture" : "crack.at" in values ? "growth" : "none",
    };
    this.prune();
  }

  get fields() {
    const { texts, load, conditions, crack } = this.state;
    const all = this.kinds[texts["joint.type"]].fields;
    const suits = (field, form) => !field.loads.length || field.loads.includes(form);
    const isThere = (field) => {
      if (field.key.includes(".N.")) return false;
      if (field.group === "crack") return crack !== "none";
      if (field.group === "fracture") return crack === "fracture";
      if (load === "none") return !OF_LOAD.test(field.key);
      return suits(field, load) && !(load === "condition" && field.key.startsWith("load.bending"));
    };
    const ofCondition = (form, place) =>
      all
        .filter((field) => field.key.includes(".N.") && suits(field, form))
        .map((field) => ({ ...field, key: field.key.replace(".N.", `.${place}.`), group: `condition ${place + 1}` }));
    return [...all.filter(isThere), ...conditions.flatMap(ofCondition)];
  }

  get values() {
    const { texts } = this.state;
    const keys = ["joint.type", ...this.fields.map((field) => field.key)];
    return Object.fromEntries(keys.filter((key) => texts[key]).map((key) => [key, texts[key]]));
  }

  // Gives the key that it empties, where one measure stands in for another.
  type(key, text) {
    const other = text && EITHER[key];
    this.forget((one) => one === key || one === other);
    this.state.texts[key] = text;
    return other;
  }

  switchJoint(kind) {
    const { texts, starting } = this.state;
    const starter = Object.entries(this.kinds[kind].values);
    const ownCurve = "fatigue.curve" in texts && !starting.includes("fatigue.curve");
    const hasOwnLoad = this.state.load !== "max" || ["load.max", "load.min"].some((key) => !starting.includes(key));
    const stays = (key) => (hasOwnLoad && OF_LOAD.test(key)) || (ownCurve && /^fatigue\.(fat|class)$/.test(key));
    this.forget((key) => OF_JOINT.test(key) || (starting.includes(key) && !stays(key)));
    this.state.crack = "none";
    this.start(starter.filter(([key]) => !stays(key) && !texts[EITHER[key]]));
    if (!this.fields.some(({ key }) => key === "misalignment.eccentricity")) {
      this.type("joint.right.thickness", texts["joint.left.thickness"]); // the plate runs through
    }
    this.prune();
  }

  switchLoad(form) {
    this.forget((key) => OF_LOAD.test(key));
    Object.assign(this.state, { load: form, conditions: [] });
    this.start([...this.startsOf(form, "load."), ...Object.entries(this.loads[form].required)]);
    if (form === "condition") for (const place of [0, 1]) this.switchCondition(place, "weibull");
    if (form === "none") this.switchCrack("none");
  }

  // With no form, the condition goes. Only the last one may.
  switchCondition(place, form) {
    const prefix = `load.condition.${place}.`;
    this.forget((key) => key.startsWith(prefix) && !(form && key.endsWith(".name")));
    this.state.conditions.splice(place, 1, ...(form ? [form] : []));
    if (form) this.start([...this.startsOf(form, prefix), ...(form === "max" ? [[`${prefix}cycles`, "1000"]] : [])]);
  }

  switchCrack(kind) {
    const starts = Object.entries(this.cracks[kind].values);
    this.forget((key) => key === "crack.toughness" || (key.startsWith("material.") && this.state.starting.includes(key)));
    this.state.crack = kind;
    this.start(starts);
    this.prune();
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

  prune() {
    const shown = this.values;
    this.forget((key) => !(key in shown));
  }
}
