// Keeping the editor's text: as a draft in the browser, and in the file on disk.
import { ask } from "./api.js";
import { byId, download } from "./dom.js";
import { dismiss, notify } from "./notice.js";

const CONFLICT = 409;

export class Saving {
  /** `opened` is the document as last read or saved; `stamp`, the version that was edited. */
  opened = null;
  stamp = null;
  #saving = false;

  constructor(editor, onSaved) {
    Object.assign(this, { editor, onSaved });
    byId("save").onclick = () => this.save();
    byId("revert").onclick = () => this.reload();
    addEventListener("keydown", (event) => {
      if ((event.ctrlKey || event.metaKey) && event.key === "s" && this.opened) {
        event.preventDefault();
        this.save();
      }
    });
    addEventListener("beforeunload", (event) => {
      if (this.draftPending && !this.keepDraft()) event.preventDefault();
    });
  }

  get dirty() {
    return this.editor.text !== this.opened.text;
  }

  async open(document) {
    if (this.draftPending && !this.keepDraft() && !confirm("Leave the unsaved text?")) return false;
    const opened = { document, ...(await ask("open", { document })) };
    const draft = JSON.parse(localStorage.getItem(opened.key));
    const edited = draft && draft.text !== opened.text ? draft : opened;
    // The draft keeps its own stamp: the file may have changed while the page was closed.
    Object.assign(this, { opened, stamp: edited.stamp, draftPending: false });
    this.editor.open(edited.text);
    this.#showButtons();
    return true;
  }

  /** Returns whether the text is safe from a reload. */
  keepDraft() {
    this.#showButtons();
    try {
      localStorage.removeItem(this.opened.key);
      const draft = { text: this.editor.text, stamp: this.stamp };
      if (this.dirty) localStorage.setItem(this.opened.key, JSON.stringify(draft));
      this.draftPending = false;
    } catch {
      notify("The browser has no room to keep this text through a reload. Save it often.");
    }
    return !this.draftPending;
  }

  async reload() {
    const { document } = this.opened;
    const fresh = await ask("open", { document });
    if (this.opened.document !== document) return;
    Object.assign(this.opened, fresh);
    this.stamp = fresh.stamp;
    this.editor.replace(fresh.text);
  }

  /** Follow a change on disk, unless there are edits here. */
  async follow() {
    const { opened } = this;
    if (!opened?.savable || this.#saving) return;
    const known = opened.stamp;
    const { stamp } = await ask("stamp");
    if (opened !== this.opened || this.#saving || known !== opened.stamp) return;
    if (stamp === known) return;
    opened.stamp = stamp;
    if (stamp && !this.dirty) await this.reload();
    else this.#offerChoice(stamp);
  }

  async save(stamp = this.stamp) {
    const { opened } = this;
    const { text } = this.editor;
    if (!opened.savable) return download(opened.name, new Blob([text]));
    if (this.#saving) return;
    this.#saving = true;
    try {
      const saved = await ask("save", { text, stamp });
      if (opened !== this.opened) return;
      Object.assign(opened, { text, stamp: saved.stamp });
      this.stamp = saved.stamp;
      this.keepDraft();
      this.onSaved();
      if (saved.notice) notify(saved.notice);
      else dismiss();
    } catch (error) {
      if (error.status !== CONFLICT) throw error;
      this.#offerChoice((await ask("stamp")).stamp);
    } finally {
      this.#saving = false;
    }
  }

  #offerChoice(stamp) {
    const choices = { "Save my text in its place": () => this.save(stamp) };
    if (stamp) choices["Load the version on disk"] = () => this.reload();
    const event = stamp ? "has changed on disk" : "is no longer on disk";
    notify(`${this.opened.name} ${event}. Your text is not saved.`, choices);
  }

  #showButtons() {
    const { dirty } = this;
    const { savable, name } = this.opened;
    byId("save").hidden = false;
    byId("save").textContent = savable ? (dirty ? "Save" : "Saved") : "Download text";
    byId("save").classList.toggle("primary", dirty);
    byId("revert").hidden = !dirty;
    document.title = `${dirty ? "• " : ""}${name} – katr`;
  }
}
