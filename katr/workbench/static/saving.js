// The open files, a theory and its lexicons, and the buttons that save them all.
import { byId, download, downloadTable } from "./dom.js";
import { KeptFile } from "./kept-file.js";
import { dismiss, notify } from "./notice.js";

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
    addEventListener("storage", ({ key }) => {
      const file = this.#files.find((kept) => kept.opened.key === key && kept.dirty);
      if (!file) return;
      // This tab's own edits are put back when it is reloaded.
      file.draftPending = true;
      const message = `${file.opened.name} is being edited in another tab too.`;
      notify({ message, hint: "Save one, and close the other" });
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
    const address = { ...theory.address, lexicon };
    const file = await new KeptFile(address, sheet, this.onSaved, theory.opened.key).open();
    if (theory !== this.theory) return null;
    this.#files.push(file);
    this.#showButtons();
    return file;
  }

  /** Tell of a lexicon's draft that the page cannot open, as it would seem to be saved. */
  tellOfHiddenDraft() {
    const isHidden = ([key, kept]) =>
      kept.startsWith("{") &&
      !this.#files.some((file) => file.opened.key === key) &&
      JSON.parse(kept).theory === this.theory.opened.key;
    const [key, kept] = Object.entries(localStorage).find(isHidden) ?? [];
    if (!key) return;
    const name = key.split(/[\\/]/).at(-1);
    const hint = "They come back when the theory can read it";
    notify({ message: `Your edits to ${name} are not saved.`, hint }, {
      "Download them": () => downloadTable(name, JSON.parse(kept).text),
      "Discard them": () => localStorage.removeItem(key),
    });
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
    this.tellOfHiddenDraft();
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
