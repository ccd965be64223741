// The panel below the editor, with the theory's lexicon tables.
import { ask } from "./api.js";
import { byId, downloadTable, html, remark } from "./dom.js";
import { Grid } from "./grid.js";
import { Sheet } from "./sheet.js";

export class Lexicons {
  #opened = new Map(); // by file: its `names`, its `sheet`, and the `kept` file
  #named = []; // the files that the theory names now
  #current = null;
  #problems = [];

  constructor(saving, onEdit, onRow) {
    Object.assign(this, { saving, onEdit, grid: new Grid(onRow, () => this.#undo()) });
    const on = (id, act) =>
      (byId(id).onclick = () => this.#current.sheet.table && act(this.#current));
    byId("lexicon-toggle").onclick = () => (this.#isOpen ? this.#setOpen(false) : this.#show());
    byId("lexicon-file").onchange = ({ target }) => this.#show(this.#opened.get(target.value));
    on("row-add", ({ sheet }) => this.grid.focus(sheet.add(), 0));
    on("column-add", () => this.grid.addColumn());
    on("lexicon-undo", () => this.#undo());
    on("lexicon-revert", ({ kept }) => kept.reload());
    on("lexicon-download", ({ kept, sheet }) => downloadTable(kept.opened.name, sheet.text));
  }

  get #isOpen() {
    return !byId("lexicon-body").hidden;
  }

  /** One that the theory no longer names stays for as long as it has edits. */
  get #listed() {
    return [...this.#opened.values()].filter(
      ({ file, kept }) => this.#named.includes(file) || kept.dirty,
    );
  }

  /** The unsaved texts, by file. */
  get drafts() {
    const edited = this.#listed.filter(({ kept }) => kept.dirty);
    return Object.fromEntries(edited.map(({ file, sheet }) => [file, sheet.text]));
  }

  /** Where a new word goes: the table that is shown, or else the user's own, or else any. */
  get forNewWords() {
    const usable = this.#listed.filter(
      ({ file, kept }) => this.#named.includes(file) && !kept.opened.readOnly,
    );
    const shown = usable.find((lexicon) => this.#isOpen && lexicon === this.#current);
    return shown ?? usable.find(({ kept }) => kept.opened.savable) ?? usable[0];
  }

  clear() {
    this.#opened = new Map();
    this.#named = [];
    byId("row-search").value = "";
    this.showButtons();
  }

  /** Opens those that are new. Resolves to whether one of them has a draft from an earlier visit. */
  async update(lexicons) {
    const fresh = lexicons.filter(({ file }) => !this.#opened.has(file));
    this.#named = lexicons.map(({ file }) => file);
    // One that cannot be read is among the problems.
    for (const lexicon of fresh) await this.#open(lexicon).catch(() => {});
    this.showButtons();
    return fresh.some(({ file }) => this.#opened.get(file)?.kept.dirty);
  }

  async #open({ file, names }) {
    const entry = { file, names };
    const read = (text) =>
      ask("rows", { ...entry.kept.address, text: entry.kept.opened.readOnly ? null : text });
    entry.sheet = new Sheet(read, () => {
      entry.kept.draftPending = true;
      this.showButtons();
      if (!entry.sheet.table && this.#isOpen && entry === this.#current) this.#show();
      this.onEdit();
    });
    entry.kept = await this.saving.openLexicon(file, entry.sheet);
    if (entry.kept) this.#opened.set(file, entry);
  }

  mark(problems) {
    this.#problems = problems;
    this.grid.mark(problems.filter(({ file }) => this.#current?.names.includes(file)));
  }

  /** Resolves to whether the place is in a table that can be shown. */
  async goTo(place) {
    const entry = this.#listed.find(({ names }) => names.includes(place.file));
    if (!entry || !(await this.#show(entry))) return false;
    this.grid.goTo(place);
    return true;
  }

  async addRow(entry, cells, headings) {
    await entry.sheet.load();
    const row = entry.sheet.add(cells, headings);
    if (await this.#show(entry)) this.grid.reveal(row);
  }

  /** Resolves to whether there was an edit to take back, and the table is shown. */
  async #undo() {
    const { sheet } = this.#current;
    if (!sheet.canUndo) return false;
    sheet.undo();
    return this.#show();
  }

  #setOpen(isOpen) {
    byId("lexicon-body").hidden =
      byId("lexicon-edge").hidden =
      byId("row-finding").hidden =
        !isOpen;
    byId("lexicon-toggle").ariaExpanded = isOpen;
  }

  async #show(entry = this.#current) {
    const { sheet, kept } = entry;
    this.#current = entry;
    this.#setOpen(true);
    this.showButtons();
    if (!sheet.table) byId("rows").replaceChildren(remark("Reading…"));
    const failure = await sheet.load().then(
      () => null,
      (error) => error,
    );
    if (entry !== this.#current) return false;
    if (failure) byId("rows").replaceChildren(remark(failure));
    else this.grid.show(sheet, Boolean(kept.opened.readOnly));
    this.mark(this.#problems);
    return !failure;
  }

  showButtons() {
    const listed = this.#listed;
    byId("lexicons").hidden = !listed.length;
    if (!listed.includes(this.#current)) {
      this.#current = listed.find(({ kept }) => kept.opened.savable) ?? listed[0];
      this.#setOpen(false);
    }
    if (!this.#current) return;
    const { file, kept, sheet } = this.#current;
    const { readOnly, savable } = kept.opened;
    const label = ({ kept }) => `${kept.opened.name}${kept.dirty ? " •" : ""}`;
    byId("lexicon-file").replaceChildren(
      ...listed.map((lexicon) => html("option", { value: lexicon.file }, label(lexicon))),
    );
    byId("lexicon-file").value = file;
    byId("lexicon-file").hidden = listed.length < 2;
    byId("lexicon-name").textContent = listed.length < 2 ? label(this.#current) : "";
    byId("lexicon-actions").hidden = Boolean(readOnly);
    byId("lexicon-undo").hidden = !sheet.canUndo;
    byId("lexicon-revert").hidden = !kept.dirty;
    byId("lexicon-download").hidden = savable;
    const unwritten =
      kept.dirty && !savable && "This table is part of katr. Download it to keep your changes.";
    byId("lexicon-remark").textContent = readOnly || unwritten || "";
  }
}
