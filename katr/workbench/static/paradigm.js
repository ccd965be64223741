// Drawing one word's tables, and moving in them with the keyboard.
import { count, html, remark } from "./dom.js";

const BETWEEN_FORMS = " / ";
const MOVES = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };

export const formsOf = (tables) =>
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

function drawCell({ text, texts, path }, explain, changes) {
  if (!path) return html("td", { class: "quiet" }, text);
  const was = changes.get(JSON.stringify(path));
  const change = was === undefined ? "" : was === null ? " new" : ` was ${was}`;
  const title = `<${path.join(" ")}>${change}`;
  const forms = texts.map((form, variant) => {
    const click = () => explain(path, variant);
    const shown = explain
      ? html("button", { class: "form", dir: "auto", tabindex: -1, title, click }, form)
      : html("span", { class: "form", dir: "auto", title }, form);
    return variant ? [html("span", { class: "quiet" }, "/"), shown] : shown;
  });
  const content = forms.length > 1 ? html("div", { class: "variants" }, forms) : forms;
  return html("td", { class: change ? "changed" : null, "data-was": was }, content);
}

function drawTable({ title, stubs, head, body }, language, cell) {
  const label = (scope, { text, span }) => html("th", { scope, colspan: span }, text);
  const line = (boxes) => boxes.map((box, n) => (n < stubs ? label("row", box) : cell(box)));
  const table = html(
    "table",
    { lang: language || null, keydown: moveFocus },
    title && html("caption", {}, title),
    html("thead", {}, head.map((boxes) => html("tr", {}, boxes.map((b) => label("col", b))))),
    html("tbody", {}, body.map((boxes) => html("tr", {}, line(boxes)))),
  );
  table.querySelector("button")?.setAttribute("tabindex", 0);
  return table;
}

/** Fills the bar above a part of a large paradigm. `goTo` gets a cell of the part that is chosen. */
export function showPartBar(bar, part, goTo) {
  bar.hidden = !part;
  if (!part) return;
  const list = ([name, options, chosen]) => {
    const change = ({ target }) => goTo(options[target.selectedIndex][1]);
    const option = ([text], at) => html("option", { selected: at === chosen ? "" : null }, text);
    const label = name ? `$${name}` : "Paths";
    const select = html("select", { name: label, "aria-label": label, change }, options.map(option));
    return html("label", {}, label, select);
  };
  const size = `${part.cells.length} of ${count(part.total, "cell")} are shown. Choose others:`;
  const focused = bar.contains(document.activeElement) && document.activeElement.name;
  bar.replaceChildren(html("span", {}, size), ...part.choices.map(list));
  [...bar.querySelectorAll("select")].find(({ name }) => name === focused)?.focus();
}

/** A click on a form calls `explain`, if given. `changes` has old forms, keyed as in `formsOf`. */
export function drawParadigm(paradigm, explain = null, changes = new Map()) {
  const { tables, remarks, language } = paradigm;
  const cell = (box) => drawCell(box, explain, changes);
  const drawn = tables.map((table) => drawTable(table, language, cell));
  return [heading(paradigm), ...remarks.map(remark), ...drawn];
}
