// Keeping one edited text: as a draft in the browser, and in its file on disk.
import { ask } from "./api.js";
import { notify } from "./notice.js";

const CONFLICT = 409;

export class KeptFile {
  /** `opened` is the file as last read or saved; `stamp`, the version that was edited. */
  opened = null;
  stamp = null;
  draftPending = false;
  #saving = false;
  #isBehind = false; // whether the file changed under a draft, and the user is still to be told

  /**
   * `address` is `{ document }`, or `{ document, lexicon }`. `holder` has the `text`, and can
   * `open` or `replace` it. A lexicon's draft is kept with the `theoryKey` of its theory.
   */
  constructor(address, holder, onSaved, theoryKey = null) {
    Object.assign(this, { address, holder, onSaved, theoryKey });
  }

  get dirty() {
    return this.holder.text !== this.opened.text;
  }

  async open() {
    const opened = await ask("open", this.address);
    const draft = !opened.readOnly && JSON.parse(localStorage.getItem(opened.key));
    const edited = draft && draft.text !== opened.text ? draft : opened;
    // The draft keeps its own stamp: the file may have changed while the page was closed.
    Object.assign(this, { opened, stamp: edited.stamp });
    this.#isBehind = edited.stamp !== opened.stamp;
    this.holder.open(edited.text);
    return this;
  }

  /** Returns whether the text is safe from a reload. */
  keepDraft() {
    if (!this.draftPending) return true;
    try {
      localStorage.removeItem(this.opened.key);
      const draft = { text: this.holder.text, stamp: this.stamp, theory: this.theoryKey };
      if (this.dirty) localStorage.setItem(this.opened.key, JSON.stringify(draft));
      this.draftPending = false;
    } catch {
      notify(
        `The browser has no room to keep ${this.opened.name} through a reload. Save it often.`,
      );
    }
    return !this.draftPending;
  }

  async reload() {
    const fresh = await ask("open", this.address);
    if (this.isClosed) return;
    const isAnother = fresh.stamp !== this.stamp;
    Object.assign(this, { opened: fresh, stamp: fresh.stamp });
    this.holder.replace(fresh.text);
    if (isAnother) this.holder.forgetEdits?.();
  }

  /** Follow a change on disk, unless there are edits here. */
  async follow() {
    if (!(this.opened.savable || this.opened.readOnly) || this.#saving) return;
    const known = this.opened.stamp;
    const { stamp } = await ask("stamp", this.address);
    if (this.isClosed || this.#saving || known !== this.opened.stamp) return;
    if (stamp === known && !this.#isBehind) return;
    this.#isBehind = false;
    this.opened.stamp = stamp;
    if (stamp && !this.dirty) await this.reload();
    else if (this.opened.savable) this.#offerChoice(stamp);
  }

  /** Returns whether the text is now in the file. */
  async save(stamp = this.stamp) {
    if (this.#saving || this.isClosed) return false;
    const { text } = this.holder;
    this.#saving = true;
    try {
      const saved = await ask("save", { ...this.address, text, stamp });
      if (this.isClosed) return false;
      Object.assign(this.opened, { text, stamp: saved.stamp });
      Object.assign(this, { stamp: saved.stamp, draftPending: true });
      this.onSaved();
      return true;
    } catch (error) {
      if (error.status === CONFLICT) {
        this.#offerChoice((await ask("stamp", this.address)).stamp);
      } else notify(error);
      return false;
    } finally {
      this.#saving = false;
    }
  }

  #offerChoice(stamp) {
    const kind = this.address.lexicon ? "table" : "text";
    const choices = { [`Save my ${kind} in its place`]: () => this.save(stamp) };
    if (stamp) choices["Load the version on disk"] = () => this.reload();
    const event = stamp ? "has changed on disk" : "is no longer on disk";
    notify(`${this.opened.name} ${event}. Your ${kind} is not saved.`, choices);
  }
}
