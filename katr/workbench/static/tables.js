// The Paradigm tab: one lexeme's tables, with the cells that edits have changed marked.
import { ask } from "./api.js";
import { byId, code, count, html } from "./dom.js";
import { notify } from "./notice.js";
import { drawParadigm, formsOf, showPartBar } from "./paradigm.js";

const MOST_SUGGESTED = 200;
const MOST_GONE = 50;

/** By cell, its old forms, or null if it is new. */
function changesBetween(old, now) {
  const keys = [...old.keys(), ...now.keys()].filter((key) => old.get(key) !== now.get(key));
  return new Map(keys.map((key) => [key, old.get(key) ?? null]));
}

function goneCells(gone) {
  if (!gone.length) return "";
  const cell = ([key, form]) =>
    html("li", {}, code(`<${JSON.parse(key).join(" ")}>`), " ", html("del", { dir: "auto" }, form));
  const cells = html("ul", {}, gone.slice(0, MOST_GONE).map(cell));
  const more = gone.length > MOST_GONE && `and ${count(gone.length - MOST_GONE, "more cell")}`;
  return html("div", { id: "gone", class: "quiet" }, "No longer has a form:", cells, more);
}

export class Tables {
  #lexemes = [];
  #lemmas = [];
  #shown = null;
  #old = null; // the forms of one word in the baseline
  cell = null; // names the part to show of a large paradigm

  constructor(state, explain, onShown) {
    Object.assign(this, { state, explain, onShown });
    const input = byId("lexeme");
    input.onfocus = () => {
      input.value = "";
      this.#suggest();
    };
    input.onblur = () => (input.value = state.lexeme ?? "");
    input.oninput = () => {
      this.#suggest();
      const named = this.#named(input.value);
      if (named) this.choose(named);
    };
    input.onkeydown = (event) => {
      const best = byId("lexemes").firstChild?.value;
      if (event.key !== "Enter" || !input.value) return;
      input.value = this.#named(input.value) ?? best ?? input.value;
      this.choose(input.value).catch((error) => notify(error));
    };
    byId("previous").onclick = () => this.#step(-1);
    byId("next").onclick = () => this.#step(1);
    byId("changes").onclick = () => byId("tables").querySelector(".changed button")?.focus();
  }

  /** `lemmas` has one for each lexeme, if the theory has a #citation. */
  setLexemes(lexemes, lemmas = []) {
    this.#lexemes = lexemes;
    this.#lemmas = lemmas;
    byId("lexeme-count").textContent = `of ${lexemes.length.toLocaleString("en")}`;
  }

  async choose(lexeme, cell = this.cell) {
    const { revision } = this.state;
    Object.assign(this, { wanted: lexeme, cell });
    const isWanted = () =>
      this.wanted === lexeme && this.cell === cell && this.state.revision === revision;
    const paradigm = await ask("tables", { revision, lexeme, cell }).catch((error) => {
      if (this.wanted === lexeme) this.wanted = this.state.lexeme;
      throw error;
    });
    if (isWanted()) await this.#fetchOld(paradigm, isWanted);
    if (isWanted()) this.show(paradigm);
  }

  /** Show a word now or, if the theory does not have it yet, after the next compilation. */
  follow(lexeme) {
    this.wanted = lexeme;
    if (lexeme !== this.state.lexeme && this.#lexemes.includes(lexeme)) this.choose(lexeme);
  }

  show(paradigm) {
    const { lexeme, tables, part } = paradigm;
    const { revision, baseline } = this.state;
    // The baseline may have moved to what was shown until now.
    if (this.#shown?.revision === baseline) this.#old = this.#shown;
    this.#shown = { revision, lexeme, show: part?.show, paradigm, forms: formsOf(tables) };
    if (revision === baseline) this.#old = this.#shown;
    this.state.lexeme = this.wanted = lexeme;
    if (document.activeElement !== byId("lexeme")) byId("lexeme").value = lexeme ?? "";
    this.#draw();
    showPartBar(byId("part"), part, (cell) => this.choose(this.wanted, cell));
    if (!lexeme || this.#hasOld(paradigm)) return;
    this.#fetchOld(paradigm, () => this.#shown.paradigm === paradigm).then(() => this.#draw());
  }

  get isInParts() {
    return Boolean(this.#shown?.paradigm.part);
  }

  /** Show the same tables against a new baseline. */
  refresh() {
    this.show(this.#shown.paradigm);
  }

  #hasOld({ lexeme, part }) {
    const old = this.#old;
    return old?.lexeme === lexeme && old.show === part?.show && old.revision === this.state.baseline;
  }

  /** It is asked for once for each word, so that typing costs no more than without marks. */
  async #fetchOld(paradigm, isWanted) {
    const { revision, baseline } = this.state;
    const { lexeme, part } = paradigm;
    if (revision === baseline || this.#hasOld(paradigm)) return;
    const request = { revision: baseline, lexeme, cells: part?.cells };
    // If the baseline cannot be read, the count of changes says so.
    const old = await ask("old-tables", request).catch(() => null);
    if (!old || !isWanted()) return;
    this.#old = { revision: baseline, lexeme, show: part?.show, forms: formsOf(old.tables) };
  }

  #draw() {
    const { lexeme, paradigm, forms } = this.#shown;
    const changes = changesBetween(this.#hasOld(paradigm) ? this.#old.forms : forms, forms);
    const gone = [...changes].filter(([key]) => !forms.has(key));
    byId("changes").hidden = !changes.size;
    byId("changes").textContent =
      `${count(changes.size, "cell")} changed here${gone.length ? ` (${gone.length} gone)` : ""}`;
    const explain = (path, variant) => this.explain({ node: lexeme, path, variant });
    byId("tables").replaceChildren(...drawParadigm(paradigm, explain, changes), goneCells(gone));
    this.onShown();
  }

  #step(by) {
    const { length } = this.#lexemes;
    const place = this.#lexemes.indexOf(this.wanted) + by;
    if (length) this.choose(this.#lexemes.at(place % length));
  }

  /** The lexeme that has `text` as its name, or else the first that has it as its lemma. */
  #named(text) {
    if (this.#lexemes.includes(text)) return text;
    return text ? this.#lexemes[this.#lemmas.indexOf(text.normalize())] : undefined;
  }

  #suggest() {
    const typed = byId("lexeme").value.toLowerCase().normalize();
    const label = (name, lemma) => (lemma ? `${lemma} (${name})` : null);
    const options = this.#lexemes
      .map((value, place) => ({ value, label: label(value, this.#lemmas[place]) }))
      .filter((option) => (option.label ?? option.value).toLowerCase().includes(typed))
      .slice(0, MOST_SUGGESTED);
    byId("lexemes").replaceChildren(...options.map((option) => html("option", option)));
  }
}
