// The Paradigm tab: one lexeme's tables, with the cells that the last edit changed marked.
import { ask } from "./api.js";
import { byId, count, html, remark } from "./dom.js";

const MOST_SUGGESTED = 200;
const MOVES = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };

const formsOf = (tables) =>
  new Map(
    tables
      .flatMap((table) => table.body.flat())
      .filter((box) => box.path)
      .map((box) => [JSON.stringify(box.path), box.form]),
  );

// Each table is one stop for Tab, and the arrow keys move within it.
function moveFocus(event) {
  const move = MOVES[event.key];
  const from = event.target.closest("td");
  if (!move || !from) return;
  event.preventDefault();
  const { rows } = from.closest("table");
  let [row, column] = [from.parentNode.rowIndex, from.cellIndex];
  for (let cell; (cell = rows[(row += move[0])]?.cells[(column += move[1])]); ) {
    const target = cell.querySelector("button");
    if (!target) continue;
    event.target.tabIndex = -1;
    target.tabIndex = 0;
    return target.focus();
  }
}

export class Tables {
  #lexemes = [];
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
      if (this.#lexemes.includes(input.value)) this.choose(input.value);
    };
    input.onkeydown = (event) => {
      const best = byId("lexemes").firstChild?.value;
      if (event.key !== "Enter" || !input.value) return;
      if (best && !this.#lexemes.includes(input.value)) input.value = best;
      this.choose(input.value);
    };
    byId("previous").onclick = () => this.#step(-1);
    byId("next").onclick = () => this.#step(1);
    byId("changes").onclick = () => byId("tables").querySelector(".changed button")?.focus();
    byId("tables").onkeydown = moveFocus;
  }

  setLexemes(lexemes) {
    this.#lexemes = lexemes;
    byId("lexeme-count").textContent = `of ${lexemes.length.toLocaleString("en")}`;
  }

  async choose(lexeme) {
    const { revision } = this.state;
    this.wanted = lexeme;
    const paradigm = await ask("tables", { revision, lexeme });
    if (this.wanted === lexeme && this.state.revision === revision) this.show(paradigm);
  }

  show({ lexeme, tables, remarks }) {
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
    const drawn = tables.map((table) => this.#table(table, lexeme, changed));
    byId("tables").replaceChildren(...remarks.map(remark), ...drawn);
  }

  #table({ title, stubs, head, body }, node, changed) {
    const cell = ({ text, path }) => {
      if (!path) return html("td", { class: "quiet" }, text);
      const change = changed.get(JSON.stringify(path));
      const click = () => this.explain({ node, path });
      const title = `<${path.join(" ")}>${change ? ` ${change}` : ""}`;
      const form = html("button", { dir: "auto", tabindex: -1, title, click }, text);
      return html("td", { class: change && "changed" }, form);
    };
    const label = (scope, { text, span }) => html("th", { scope, colspan: span }, text);
    const line = (boxes) => boxes.map((box, n) => (n < stubs ? label("row", box) : cell(box)));
    const table = html(
      "table",
      {},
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

  #suggest() {
    const typed = byId("lexeme").value.toLowerCase();
    const names = this.#lexemes.filter((name) => name.toLowerCase().includes(typed));
    const options = names.slice(0, MOST_SUGGESTED).map((value) => html("option", { value }));
    byId("lexemes").replaceChildren(...options);
  }
}
