// The open files, a theory and its lexicons, and the buttons that save them all.
import { byId, download } from "./dom.js";
import { KeptFile } from "./kept-file.js";
import { dismiss } from "./notice.js";

export class Saving {
  theory = null;
  #files = [];

  constructor(editor, onSaved) {
    this.editor = editor;
    this.onSaved = () => {
      this.keepDrafts();
      onSaved();
    };
    byId("save").onclick = () => this.save();
    byId("revert").onclick = () => this.theory.reload();
    addEventListener("keydown", (event) => {
      if ((event.ctrlKey || event.metaKey) && event.key === "s" && this.theory) {
        event.preventDefault();
        this.save();
      }
    });
    addEventListener("beforeunload", (event) => {
      if (!this.keepDrafts()) event.preventDefault();
    });
  }

  get dirty() {
    return this.#files.some((file) => file.dirty);
  }

  get #unsaved() {
    return this.#files.filter((file) => file.opened.savable && file.dirty);
  }

  async open(document) {
    if (!this.keepDrafts() && !confirm("Leave the unsaved text?")) return false;
    this.theory = await new KeptFile({ document }, this.editor, this.onSaved).open();
    for (const file of this.#files) file.isClosed = true;
    this.#files = [this.theory];
    this.#showButtons();
    return true;
  }

  /** Resolves to null if another theory has been opened meanwhile. */
  async openLexicon(lexicon, sheet) {
    const { theory } = this;
    const file = await new KeptFile({ ...theory.address, lexicon }, sheet, this.onSaved).open();
    if (theory !== this.theory) return null;
    this.#files.push(file);
    this.#showButtons();
    return file;
  }

  /** Returns whether all is safe from a reload. */
  keepDrafts() {
    if (this.theory) this.#showButtons();
    return this.#files.filter((file) => !file.keepDraft()).length === 0;
  }

  async follow() {
    for (const file of this.#files) await file.follow();
  }

  async save() {
    const { theory } = this;
    const unsaved = this.#unsaved;
    if (!unsaved.length && !theory.opened.savable) {
      return download(theory.opened.name, new Blob([this.editor.text]));
    }
    dismiss();
    // The page can ask about only one conflict at a time.
    for (const file of unsaved.length ? unsaved : [theory]) if (!(await file.save())) return;
  }

  #showButtons() {
    const { dirty, opened } = this.theory;
    const mustSave = this.#unsaved.length > 0;
    byId("save").hidden = false;
    byId("save").textContent = mustSave ? "Save" : opened.savable ? "Saved" : "Download text";
    byId("save").classList.toggle("primary", dirty || mustSave);
    byId("revert").hidden = !dirty;
    document.title = `${this.dirty ? "• " : ""}${opened.name} – katr`;
  }
}
