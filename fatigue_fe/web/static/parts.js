// The parts of the page that take many solves.

import { byId, element } from "./elements.js";
import { askSlowly } from "./server.js";

export const SETTLE = 350; // ms without a change, before slow work starts

// An answer is kept with its question, and is bright only while the form would ask the same.
// `question` gives the route and what the answer depends on, or nothing where the part does not apply.
export class SlowPart {
  constructor(id, question, show) {
    const [bar, content] = ["progress", ".content"].map((selector) => byId(id).querySelector(selector));
    Object.assign(this, { bar, content, question, show });
  }

  // At once, on any change.
  outdate(values) {
    this.grey(true);
    if (JSON.stringify(this.question(values)) !== this.asked) this.drop();
  }

  drop() {
    clearTimeout(this.timer);
    this.asking?.abort();
    Object.assign(this, { asked: null, answer: undefined, fault: null });
    this.bar.hidden = true;
  }

  grey(stale) {
    this.content.classList.toggle("stale", stale);
    this.content.inert = stale;
  }

  say(...nodes) {
    this.content.replaceChildren(...nodes);
    this.grey(false);
  }

  // Once the joint itself has an answer.
  ask(values) {
    const question = this.question(values);
    if (!question) return this.drop(), this.say();
    if (JSON.stringify(question) === this.asked) return this.tell();
    this.drop();
    const { signal } = (this.asking = new AbortController());
    this.asked = JSON.stringify(question);
    this.bar.hidden = false;
    this.bar.removeAttribute("value");
    this.timer = setTimeout(async () => {
      const found = await askSlowly(question.route, values, this.bar, signal).then((answer) => ({ answer }), (fault) => ({ fault }));
      if (signal.aborted) return;
      Object.assign(this, found).tell();
      this.bar.hidden = true;
    }, SETTLE);
  }

  tell() {
    if (this.fault) this.say(element("p", { class: "fault" }, this.fault.message));
    else if (this.answer !== undefined) this.say(...this.show(this.answer));
  }
}
