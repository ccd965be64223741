// The panel that shows a form's pieces and how it got them. Each piece and step leads to its rule.
import { ask } from "./api.js";
import { byId, code, html, inWrittenOrder, remark } from "./dom.js";
import { placeName } from "./source.js";

const DEEPEST_INDENT = 24;

// A browser would end a line between a quotation mark and the path that it opens.
const unbroken = (rule) => rule.replaceAll('"<', '"\u2060<');

export class Derivation {
  #query = null;

  constructor(state, goTo) {
    Object.assign(this, { state, goTo });
    byId("derivation-close").onclick = () => this.close();
    byId("derivation").onkeydown = ({ key }) => {
      if (key === "Escape") this.close();
    };
  }

  /**
   * `query` is `{ node, path }`, or `{ node }` with a whole query as typed. Of a cell's several
   * forms, it may pick one by its number, `variant`, or by its text, `form`.
   */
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
      (error) => ({ query: query.node, remarks: [error] }),
    );
    if (query !== this.#query) return;
    byId("derivation-title").replaceChildren(code(answer.query), " ", ...this.#forms(answer));
    byId("steps").replaceChildren(...answer.remarks.map(remark), ...this.#parts(answer));
    byId("derivation").hidden = false;
  }

  #forms({ form, forms, variant }) {
    if (form == null) return ["has no value"];
    if (forms.length < 2) return [html("bdi", {}, form)];
    return forms.map((text, number) => {
      const click = async () => {
        this.#query = { ...this.#query, variant: number };
        await this.refresh();
        byId("derivation-title").querySelector("[aria-pressed=true]")?.focus();
      };
      const attributes = { dir: "auto", "aria-pressed": number === variant, click };
      return html("button", attributes, text || "∅");
    });
  }

  #parts({ segmented, gloss, pieces = [], changes = [], steps = [] }) {
    const parts = [];
    if (segmented) {
      parts.push(html("p", { class: "segmented" }, html("bdi", {}, segmented)));
      parts.push(html("div", { class: "pieces" }, pieces.map((piece) => this.#piece(piece))));
    }
    if (changes.length) {
      parts.push(html("h3", {}, "Sound changes"));
      parts.push(...changes.map((change) => this.#step(change, "change")));
    }
    if (gloss) parts.push(html("h3", {}, "Gloss"), ...this.#gloss(gloss));
    if (parts.length) parts.push(html("h3", {}, "Step by step"));
    return [...parts, ...steps.map((step) => this.#step(step))];
  }

  #gloss({ words, latex }) {
    const columns = words.map((lines) => html("div", {}, lines.map((line) => html("bdi", {}, line))));
    return [
      html("div", { class: "interlinear" }, columns),
      html("details", {}, html("summary", {}, "as LaTeX"), html("pre", {}, latex)),
    ];
  }

  #piece(piece) {
    return html(
      piece.line ? "button" : "div",
      { class: "piece", title: placeName(piece), click: () => piece.line && this.goTo(piece) },
      html("bdi", {}, piece.text),
      html("span", { class: "asked" }, inWrittenOrder(piece.asked)),
      html("span", { class: "quiet" }, piece.rule && code(unbroken(`${piece.node}: ${piece.rule}`))),
    );
  }

  #step(step, kind = "") {
    const note = step.note && html("i", {}, inWrittenOrder(` ${step.note}`));
    const row = html(
      step.line ? "button" : "div",
      { class: `row step ${kind}`, click: () => step.line && this.goTo(step) },
      html(
        "span",
        {},
        html("span", { class: "call" }, code(step.call), " → ", html("b", {}, code(step.value))),
        html("span", { class: "quiet" }, code(step.rule), note),
      ),
      html("span", { class: "place" }, placeName(step)),
    );
    row.style.setProperty("--depth", Math.min(step.depth ?? 0, DEEPEST_INDENT));
    return row;
  }
}
