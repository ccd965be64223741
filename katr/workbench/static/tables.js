// The Paradigm tab: one lexeme's tables, with the cells that the last edit changed marked.
import { ask } from "./api.js";
import { byId, count, html, remark } from "./dom.js";

const MOST_SUGGESTED = 200;
const BETWEEN_FORMS = " / ";
const MOVES = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };

const formsOf = (tables) =>
  new Map(
    tables
      .flatMap((table) => table.body.flat())
      .filter((box) => box.path)
      .map((box) => [JSON.stringify(box.path), box.forms.join(BETWEEN_FORMS)]),
  );

/** The next form in the direction given: in the same cell, or else in another. */
function neighbour(form, [down, across]) {
  const from = form.closest("td");
  const formsIn = (cell) =>
    [...cell.querySelectorAll("button")].sort((a, b) => a.offsetLeft - b.offsetLeft);
  const beside = across && formsIn(from)[formsIn(from).indexOf(form) + across];
  if (beside) return beside;
  const { rows } = from.closest("table");
  let [row, column] = [from.parentNode.rowIndex, from.cellIndex];
  for (let cell; (cell = rows[(row += down)]?.cells[(column += across)]); ) {
    const target = formsIn(cell).at(across < 0 ? -1 : 0);
    if (target) return target;
  }
}

// Each table is one stop for Tab, and the arrow keys move within it.
function moveFocus(event) {
  const move = MOVES[event.key];
  if (!move || !event.target.closest("td")) return;
  event.preventDefault();
  const target = neighbour(event.target, move);
  if (!target) return;
  event.target.tabIndex = -1;
  target.tabIndex = 0;
  target.focus();
}

function heading({ title, lemma, gloss }) {
  if (!title && !lemma && !gloss) return "";
  return html(
    "h2",
    {},
    lemma && html("bdi", {}, lemma),
    gloss && html("span", {}, "‘", html("bdi", {}, gloss), "’"),
    title && html("bdi", { class: "quiet" }, title),
  );
}

export class Tables {
  #lexemes = [];
  #lemmas = [];
  #forms = new Map();

  constructor(state, explain) {
    Object.assign(this, { state, explain });
    const input = byId("lexeme");
    input.onfocus = () => {
      input.value = "";
      this.#suggest();
    };
    input.onblur = () => (input.value = state.lexeme ?? "");
    input.oninput = () => {
      this.#suggest();
      const named = this.#named(input.value);
      if (named) this.choose(named);
    };
    input.onkeydown = (event) => {
      const best = byId("lexemes").firstChild?.value;
      if (event.key !== "Enter" || !input.value) return;
      input.value = this.#named(input.value) ?? best ?? input.value;
      this.choose(input.value);
    };
    byId("previous").onclick = () => this.#step(-1);
    byId("next").onclick = () => this.#step(1);
    byId("changes").onclick = () => byId("tables").querySelector(".changed button")?.focus();
    byId("tables").onkeydown = moveFocus;
  }

  /** `lemmas` has one for each lexeme, if the theory has a #citation. */
  setLexemes(lexemes, lemmas = []) {
    this.#lexemes = lexemes;
    this.#lemmas = lemmas;
    byId("lexeme-count").textContent = `of ${lexemes.length.toLocaleString("en")}`;
  }

  async choose(lexeme) {
    const { revision } = this.state;
    this.wanted = lexeme;
    const paradigm = await ask("tables", { revision, lexeme });
    if (this.wanted === lexeme && this.state.revision === revision) this.show(paradigm);
  }

  show({ lexeme, tables, remarks, language, ...declared }) {
    const before = lexeme === this.state.lexeme && this.#forms.size ? this.#forms : null;
    this.#forms = formsOf(tables);
    this.state.lexeme = this.wanted = lexeme;
    if (document.activeElement !== byId("lexeme")) byId("lexeme").value = lexeme ?? "";
    const changed = new Map();
    for (const [key, form] of before ? [...before, ...this.#forms] : []) {
      if (before.get(key) !== form || this.#forms.get(key) !== form) {
        changed.set(key, before.has(key) ? `was ${before.get(key)}` : "new");
      }
    }
    const lost = [...changed.keys()].filter((key) => !this.#forms.has(key)).length;
    byId("changes").hidden = !changed.size;
    byId("changes").textContent =
      `${count(changed.size, "cell")} changed${lost ? ` (${lost} gone)` : ""}`;
    const drawn = tables.map((table) => this.#table(table, lexeme, changed, language));
    byId("tables").replaceChildren(heading(declared), ...remarks.map(remark), ...drawn);
  }

  #table({ title, stubs, head, body }, node, changed, language) {
    const cell = ({ text, texts, path }) => {
      if (!path) return html("td", { class: "quiet" }, text);
      const change = changed.get(JSON.stringify(path));
      const title = `<${path.join(" ")}>${change ? ` ${change}` : ""}`;
      const forms = texts.map((form, variant) => {
        const click = () => this.explain({ node, path, variant });
        const button = html("button", { dir: "auto", tabindex: -1, title, click }, form);
        return variant ? [html("span", { class: "quiet" }, "/"), button] : button;
      });
      const content = forms.length > 1 ? html("div", { class: "variants" }, forms) : forms;
      return html("td", { class: change && "changed" }, content);
    };
    const label = (scope, { text, span }) => html("th", { scope, colspan: span }, text);
    const line = (boxes) => boxes.map((box, n) => (n < stubs ? label("row", box) : cell(box)));
    const table = html(
      "table",
      { lang: language || null },
      title && html("caption", {}, title),
      html("thead", {}, head.map((boxes) => html("tr", {}, boxes.map((b) => label("col", b))))),
      html("tbody", {}, body.map((boxes) => html("tr", {}, line(boxes)))),
    );
    table.querySelector("button")?.setAttribute("tabindex", 0);
    return table;
  }

  #step(by) {
    const { length } = this.#lexemes;
    const place = this.#lexemes.indexOf(this.wanted) + by;
    if (length) this.choose(this.#lexemes.at(place % length));
  }

  /** The lexeme that has `text` as its name, or else the first that has it as its lemma. */
  #named(text) {
    if (this.#lexemes.includes(text)) return text;
    return text ? this.#lexemes[this.#lemmas.indexOf(text.normalize())] : undefined;
  }

  #suggest() {
    const typed = byId("lexeme").value.toLowerCase().normalize();
    const label = (name, lemma) => (lemma ? `${lemma} (${name})` : null);
    const options = this.#lexemes
      .map((value, place) => ({ value, label: label(value, this.#lemmas[place]) }))
      .filter((option) => (option.label ?? option.value).toLowerCase().includes(typed))
      .slice(0, MOST_SUGGESTED);
    byId("lexemes").replaceChildren(...options.map((option) => html("option", option)));
  }
}
