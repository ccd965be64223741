// What edits have changed in all words, counted against a baseline when the typing pauses.
import { ask } from "./api.js";
import { byId, count, html } from "./dom.js";

const MOST_LISTED = 500;

export class Impact {
  #saved = null; // the revision that the files on disk give
  #asked = null;
  #answer = null; // `{ words, cells, isWhole }` or `{ failure }`, once the present revision is counted

  constructor(state, tables) {
    Object.assign(this, { state, tables });
    byId("impact-words").onchange = ({ target }) => this.#goTo(target.value);
    byId("impact-next").onclick = () => {
      const names = this.#reachable.map(([name]) => name);
      this.#goTo(names[(names.indexOf(tables.wanted) + 1) % names.length]);
    };
    byId("impact-clear").onclick = () => {
      this.startFrom(state.revision);
      tables.refresh();
    };
  }

  startFrom(baseline) {
    this.state.baseline = baseline;
    this.#setAnswer(null);
  }

  /** The marks outlast a save, or one who saves at once would never see them. */
  noteSaved(revision) {
    this.#saved = revision;
  }

  /** Called before `revision` takes the place of the present one. */
  moveTo(revision) {
    const { state } = this;
    const isSaved = [state.revision, revision].includes(this.#saved);
    this.startFrom((isSaved && this.#saved) || state.baseline || revision);
  }

  /** The server drops the count in hand when it is asked to compile. */
  drop() {
    this.#asked = null;
  }

  async count() {
    const { revision, baseline } = this.state;
    if (!revision || revision === baseline || this.#answer || this.#asked) return;
    const request = (this.#asked = { revision, baseline });
    const answer = await ask("impact", request).catch((error) => ({ failure: error.message }));
    if (request !== this.#asked) return;
    this.#setAnswer(answer);
    this.show();
  }

  show() {
    const { revision, baseline, lexeme } = this.state;
    const isSame = this.#answer?.isWhole && !this.#answer.words.length;
    byId("impact").hidden = !revision || revision === baseline;
    byId("impact-count").textContent = isSame ? "No form has changed." : this.#summary();
    byId("impact-clear").hidden = isSame;
    // This word's own changes may be in a part that is not shown.
    const hasOthers = this.#reachable.some(([name]) => name !== lexeme || this.tables.isInParts);
    byId("impact-words").hidden = byId("impact-next").hidden = !hasOthers;
    byId("impact-words").value = "";
  }

  #goTo(name) {
    this.tables.choose(name, this.#answer.cells[name]);
  }

  get #reachable() {
    return this.#answer?.words?.filter(([, , isGone]) => !isGone) ?? [];
  }

  #setAnswer(answer) {
    this.#answer = answer;
    this.#asked = null;
    const words = this.#reachable;
    const option = ([value, cells]) => html("option", { value }, `${value} (${cells})`);
    const rest = words.length - MOST_LISTED;
    byId("impact-words").replaceChildren(
      html("option", { value: "", hidden: "" }, "Go to…"),
      ...words.slice(0, MOST_LISTED).map(option),
      rest > 0 ? html("option", { disabled: "" }, `and ${count(rest, "more word")}`) : "",
    );
  }

  #summary() {
    if (!this.#answer) return "Counting the changes in other words…";
    const { words, isWhole, failure } = this.#answer;
    if (failure) return `Gave up counting the changes in other words: ${failure}`;
    const { isInParts } = this.tables;
    const others = words.filter(([name]) => name !== this.state.lexeme || isInParts);
    if (isWhole && !others.length) return "No other word has changed.";
    const cells = others.reduce((sum, [, number]) => sum + number, 0);
    const gone = others.filter(([, , isGone]) => isGone).length;
    const where = count(others.length, isInParts ? "word" : "other word");
    const found = `${count(cells, "cell")} changed in ${where}`;
    const text = gone ? `${found} (${count(gone, "word")} gone)` : found;
    return isWhole ? `${text}.` : `At least ${text}. Gave up counting, as it took too long.`;
  }
}
