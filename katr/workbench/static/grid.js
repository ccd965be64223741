// The rows of a lexicon as a table of fields. It draws one page, however many rows there are.
import { byId, html } from "./dom.js";
import { folded } from "./sheet.js";

const PAGE = 50;
const WIDEST = 24;
const STEPS = { ArrowUp: -1, ArrowDown: 1, Enter: 1 };

const letters = (column) =>
  (column > 25 ? letters(Math.floor(column / 26) - 1) : "") +
  String.fromCharCode(65 + (column % 26));

/** The rows of cells that a spreadsheet has copied. It quotes a cell that has a line break. */
function copiedCells(text) {
  const rows = [[]];
  const lines = `${text.replace(/\r\n?/g, "\n").replace(/\n+$/, "")}\n`;
  for (const [, quoted, plain, end] of lines.matchAll(/(?:"((?:[^"]|"")*)"|([^\t\n]*))([\t\n])/g)) {
    rows.at(-1).push(plain ?? quoted.replaceAll('""', '"'));
    if (end === "\n") rows.push([]);
  }
  return rows.slice(0, -1);
}

export class Grid {
  #sheet = null;
  #found = []; // the rows that the search has found; an edit does not take one away
  #start = 0;
  #width = 0;
  #drawn = new Map(); // the element of each row of the page, and of the header
  #problems = [];

  /** `onRow` gets the name in the row that the user is at. */
  constructor(onRow, onUndo) {
    Object.assign(this, { onRow, onUndo });
    byId("row-search").oninput = () => this.#search(0);
    byId("rows-before").onclick = () => this.#turnTo(this.#start - PAGE);
    byId("rows-after").onclick = () => this.#turnTo(this.#start + PAGE);
  }

  show(sheet, isReadOnly) {
    const start = sheet === this.#sheet ? this.#start : 0;
    this.#sheet = sheet;
    this.isReadOnly = isReadOnly;
    this.#width = sheet.table.header.cells.length;
    this.#search(start);
  }

  /** The problems of this file. */
  mark(problems) {
    this.#problems = problems;
    for (const [row, element] of this.#drawn) {
      const own = problems.filter(({ line }) => line === row.number && row.height);
      const worst = own.find(({ severity }) => severity === "error") ?? own[0];
      element.className = worst ? `has-${worst.severity}` : "";
      element.title = own.map(({ message, hint }) => `${message}\n${hint}`.trim()).join("\n");
      element.firstChild.textContent = row.number ?? "";
      element.querySelectorAll("input").forEach((input, column) => {
        input.ariaInvalid = own.some((problem) => problem.column === column + 1) || null;
      });
    }
  }

  /** `place` is a problem, or any other `{ line }`. */
  goTo(place) {
    const { body, table } = this.#sheet;
    const row = body.findLast(({ number, height }) => height && number <= place.line);
    const isCell = place.message && place.column > 0 && place.column <= this.#width;
    this.focus(row ?? table.header, isCell ? place.column - 1 : table.nameColumn ?? 0);
  }

  reveal(row) {
    if (row !== this.#sheet.table.header && !this.#drawn.has(row)) {
      if (!this.#found.includes(row)) {
        byId("row-search").value = "";
        this.#found = this.#sheet.body;
      }
      this.#turnTo(this.#found.indexOf(row));
    }
    this.#drawn.get(row).scrollIntoView({ block: "nearest" });
  }

  focus(row, column) {
    this.reveal(row);
    this.#drawn.get(row).querySelectorAll("input")[column]?.focus();
  }

  addColumn() {
    this.#width += 1;
    this.#turnTo(this.#start);
    this.focus(this.#sheet.table.header, this.#width - 1);
  }

  #search(start) {
    if (!this.#sheet?.table) return;
    const wanted = folded(byId("row-search").value.trim());
    const has = (row) => (row.folded ??= folded(row.cells.join("\t"))).includes(wanted);
    this.#found = wanted ? this.#sheet.body.filter(has) : this.#sheet.body;
    this.#turnTo(start);
  }

  #turnTo(place) {
    const { length } = this.#found;
    const start = (this.#start =
      Math.floor(Math.max(Math.min(place, length - 1), 0) / PAGE) * PAGE);
    const rows = this.#found.slice(start, start + PAGE);
    const [first, last, all] = [start + 1, start + rows.length, length].map((n) =>
      n.toLocaleString("en"),
    );
    byId("rows-shown").textContent = length ? `${first}–${last} of ${all}` : "no rows";
    byId("rows-before").hidden = byId("rows-after").hidden = length <= PAGE;
    this.#draw(rows);
  }

  #draw(rows) {
    const all = [this.#sheet.table.header, ...rows];
    this.#width = Math.max(this.#width, ...all.map(({ cells }) => cells.length));
    const parted = all.filter(({ isWhole }) => !isWhole);
    const sizes = Array.from({ length: this.#width }, (_, column) =>
      Math.min(Math.max(5, ...parted.map(({ cells }) => cells[column]?.length ?? 0)) + 1, WIDEST),
    );
    this.#drawn = new Map(all.map((row) => [row, this.#line(row, sizes)]));
    const [head, ...body] = this.#drawn.values();
    byId("rows").replaceChildren(
      html("table", {}, html("thead", {}, head), html("tbody", {}, body)),
    );
    this.mark(this.#problems);
  }

  #line(row, sizes) {
    const sheet = this.#sheet;
    const { header, nameColumn } = sheet.table;
    const isHeader = row === header;
    const tell = () => {
      const name = row.cells[nameColumn];
      if (name && !isHeader && !row.cells[0].startsWith("%")) this.onRow(name);
    };
    const cell = (size, column) => {
      const field = html("input", {
        value: row.cells[column]?.replaceAll("\n", "↵"),
        size,
        dir: "auto",
        spellcheck: "false",
        readonly: this.isReadOnly ? "" : null,
        "aria-label": (!isHeader && header.cells[column]) || `column ${letters(column)}`,
        focus: tell,
        keydown: (event) => this.#onKey(event, row, column),
        paste: (event) => this.#onPaste(event, row, column),
        input: () => {
          if (!sheet.table) return;
          sheet.setCell(row, column, field.value.replaceAll("↵", "\n"));
          tell();
        },
      });
      return html(isHeader ? "th" : "td", { colspan: row.isWhole ? sizes.length : null }, field);
    };
    // The second click of a double one would fall on the next row.
    const click = ({ detail }) => detail < 2 && this.#remove(row, 0);
    const removal = {
      class: "remove",
      "aria-label": "Remove the row",
      title: "Remove the row (Alt+Delete)",
      tabindex: -1, // Or else one who types on from a row's last cell would press it.
      click,
    };
    const remove = !isHeader && !this.isReadOnly && html("button", removal, "×");
    const cells = (row.isWhole ? [WIDEST] : sizes).map(cell);
    return html("tr", {}, html("th", { scope: "row" }), html("td", {}, remove), cells);
  }

  #remove(row, column) {
    const place = this.#found.indexOf(row);
    this.#found.splice(place, 1);
    this.#sheet.remove(row);
    this.#turnTo(this.#start);
    this.#focusAt(place, column);
  }

  #focusAt(place, column) {
    const row = place < 0 ? null : (this.#found[place] ?? this.#found.at(-1));
    this.focus(row ?? this.#sheet.table.header, column);
  }

  #onPaste(event, row, column) {
    const block = copiedCells(event.clipboardData.getData("text/plain"));
    if (this.isReadOnly || row.isWhole || block.flat().length < 2) return;
    event.preventDefault();
    const below = this.#found.slice(this.#found.indexOf(row) + 1);
    this.#sheet.paste([row, ...below.filter(({ isWhole }) => !isWhole)], column, block);
    this.#search(this.#start);
    this.focus(row, column);
  }

  async #undo(row, column) {
    const place = this.#found.indexOf(row);
    if (await this.onUndo()) this.#focusAt(place, column);
  }

  #onKey(event, row, column) {
    // Tab goes through all the cells.
    if (event.key === "Escape") byId(this.isReadOnly ? "lexicon-toggle" : "row-add").focus();
    const isUndo = event.key === "z" && (event.ctrlKey || event.metaKey);
    const isRemoval = event.key === "Delete" && event.altKey && row !== this.#sheet.table.header;
    if ((isUndo || isRemoval) && !this.isReadOnly) {
      event.preventDefault();
      return isUndo ? this.#undo(row, column) : this.#remove(row, column);
    }
    if (!(event.key in STEPS) || event.isComposing) return;
    event.preventDefault();
    const place = this.#found.indexOf(row) + STEPS[event.key];
    this.focus(place < 0 ? this.#sheet.table.header : (this.#found[place] ?? row), column);
  }
}
