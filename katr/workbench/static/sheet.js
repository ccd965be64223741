// A lexicon's text as rows. The server parts it; a row that is not edited keeps its own text.

const AS_FORMULA = /^'*[-=+@]/;

/** The apostrophe that keeps a spreadsheet from seeing a formula is dropped again on reading. */
function field(cell, delimiter) {
  const isTsv = delimiter === "\t";
  const needsGuard = AS_FORMULA.test(cell) && (isTsv ? cell[0] === "'" : /[^-]/.test(cell));
  const text = needsGuard ? `'${cell}` : cell;
  const needsQuotes = text.includes(delimiter) || (isTsv ? /^"|\n/ : /["\n]/).test(text);
  return needsQuotes ? `"${text.replaceAll('"', '""')}"` : text;
}

const isComment = (cell) => /^[%#]/.test(cell);

const linesIn = (text) => text.split("\n").length - 1;

const newRow = () => ({ cells: [], text: "", height: 0, gap: "", gapHeight: 0, isRemoved: true });

export const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

export class Sheet {
  text = "";
  /**
   * Null until the rows are read. Its `rows` have a `number`, `cells`, their `text` and its
   * `height` in lines, and the blank lines before them as `gap`.
   */
  table = null;
  #undo = [];

  /** `read` resolves to the server's rows for a text. */
  constructor(read, onEdit) {
    Object.assign(this, { read, onEdit });
  }

  open(text) {
    this.text = text;
  }

  replace(text) {
    const before = { text: this.text, table: this.table };
    if (text !== before.text) this.#undo.push(() => Object.assign(this, before));
    else this.#undo = [];
    Object.assign(this, { text, table: null });
    this.onEdit();
  }

  /** Another program has written the file, and an undo must not take its work back. */
  forgetEdits() {
    this.#undo = [];
  }

  async load() {
    while (!this.table) {
      const { text } = this;
      const answer = await this.read(text);
      if (text === this.text) this.table ??= this.#parted(answer);
    }
    return this.table;
  }

  #parted({ rows: found, header, delimiter, nameColumn }) {
    const lines = this.text.match(/[^\n]*\n|[^\n]+/g) ?? [];
    let next = 1;
    const rows = found.map(([number, height, cells], at) => {
      const gap = lines.slice(next - 1, number - 1).join("");
      const gapHeight = number - next;
      next = number + height;
      const text = lines.slice(number - 1, next - 1).join("");
      const row = { number, height, cells, text, gap, gapHeight };
      // A comment is one text, whatever commas and quotes it has.
      const isWhole = delimiter && at > header && height === 1 && isComment(cells[0]);
      return isWhole ? { ...row, isWhole, cells: [text.replace(/\n$/, "")] } : row;
    });
    const tail = lines.slice(next - 1).join("");
    const top = rows.slice(0, header + 1);
    return { rows, top, header: top.at(-1) ?? { cells: [] }, tail, delimiter, nameColumn };
  }

  get body() {
    return this.table.rows.slice(this.table.top.length).filter((row) => !row.isRemoved);
  }

  get canUndo() {
    return this.#undo.length > 0;
  }

  undo() {
    this.#undo.pop()();
    if (this.table) this.#rejoin();
    else this.onEdit();
  }

  /** The keys typed in one cell, one after another, are undone together. */
  setCell(row, column, value) {
    const last = this.#undo.at(-1);
    if (last?.row !== row || last.column !== column) {
      this.#undo.push(Object.assign(this.#restorer([row]), { row, column }));
    }
    const cells = [...row.cells];
    cells[column] = value.trim().normalize();
    this.#write(row, cells);
    this.#rejoin();
  }

  /** Writes the `block` of cells over `rows` from `column` on, and adds rows for the rest of it. */
  paste(rows, column, block) {
    const added = block.slice(rows.length).map(newRow);
    const targets = [...rows.slice(0, block.length), ...added];
    this.#undo.push(this.#restorer(targets));
    for (const row of added) this.table.rows.push(row);
    targets.forEach((row, at) => {
      const cells = [...row.cells];
      block[at].forEach((cell, offset) => (cells[column + offset] = cell.trim().normalize()));
      this.#write(row, cells);
    });
    this.#rejoin();
  }

  /** `headings` may go on beyond the present ones. */
  add(cells = [], headings = []) {
    const { rows, header } = this.table;
    const row = newRow();
    this.#undo.push(this.#restorer([row, header]));
    if (headings.length > header.cells.length) this.#write(header, headings);
    rows.push(row);
    this.#write(row, cells);
    this.#rejoin();
    return row;
  }

  remove(row) {
    this.#undo.push(this.#restorer([row]));
    Object.assign(row, { text: "", height: 0, isRemoved: true });
    this.#rejoin();
  }

  #restorer(rows) {
    const copies = rows.map((row) => ({ isRemoved: false, folded: null, ...row }));
    return () => rows.forEach((row, at) => Object.assign(row, copies[at]));
  }

  #write(row, given) {
    const { delimiter, header } = this.table;
    const width = Math.max(
      given.findLastIndex(Boolean) + 1,
      row === header || row.isWhole ? 0 : header.cells.length,
    );
    const cells = Array.from({ length: width }, (_, at) => given[at] ?? "");
    const fields = row.isWhole ? cells : cells.map((cell) => field(cell, delimiter));
    const line = `${fields.join(delimiter)}\n`;
    const text = cells.some(Boolean) ? line : "";
    Object.assign(row, { cells, text, height: linesIn(text), isRemoved: false, folded: null });
  }

  #rejoin() {
    const { rows, tail } = this.table;
    const parts = [];
    let number = 1;
    for (const row of rows) {
      row.number = number + row.gapHeight;
      number = row.number + row.height;
      const part = row.gap + row.text;
      // The file's last line may have had no end.
      if (part && parts.length && !parts.at(-1).endsWith("\n")) parts.push("\n");
      if (part) parts.push(part);
    }
    this.text = parts.join("") + tail;
    this.onEdit();
  }
}
