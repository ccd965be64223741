// The panel that shows how a query got its value. A step leads to its rule.
import { ask } from "./api.js";
import { byId, code, html, inWrittenOrder, remark } from "./dom.js";
import { placeName } from "./source.js";

const DEEPEST_INDENT = 24;

export class Derivation {
  #query = null;

  constructor(state, goTo) {
    Object.assign(this, { state, goTo });
    byId("derivation-close").onclick = () => this.close();
    byId("derivation").onkeydown = ({ key }) => {
      if (key === "Escape") this.close();
    };
  }

  /** `query` is `{ node, path }`, or `{ node }` with a whole query as typed. */
  async open(query) {
    this.#query = query;
    this.opener = document.activeElement;
    await this.refresh();
    byId("steps").scrollTop = 0;
    if (query.path) {
      this.opener.scrollIntoView({ block: "nearest" });
      byId("derivation-close").focus();
    }
  }

  close() {
    this.#query = null;
    byId("derivation").hidden = true;
    this.opener?.focus();
  }

  async refresh() {
    const query = this.#query;
    if (!query) return;
    const answer = await ask("explain", { revision: this.state.revision, ...query }).catch(
      (error) => ({ query: query.node, remarks: [error.message], steps: [] }),
    );
    if (query !== this.#query) return;
    const form = answer.form == null ? "has no value" : html("bdi", {}, answer.form);
    byId("derivation-title").replaceChildren(code(answer.query), " ", form);
    const steps = answer.steps.map((step) => this.#step(step));
    byId("steps").replaceChildren(...answer.remarks.map(remark), ...steps);
    byId("derivation").hidden = false;
  }

  #step(step) {
    const note = step.note && html("i", {}, inWrittenOrder(` ${step.note}`));
    const row = html(
      step.line ? "button" : "div",
      { class: "row step", click: () => step.line && this.goTo(step) },
      html(
        "span",
        {},
        html("span", { class: "call" }, code(step.call), " → ", html("b", {}, code(step.value))),
        html("span", { class: "quiet" }, code(step.rule), note),
      ),
      html("span", { class: "place" }, placeName(step)),
    );
    row.style.setProperty("--depth", Math.min(step.depth, DEEPEST_INDENT));
    return row;
  }
}
