// The New word tab: a word's tables from one of its forms, or from its class and root.
import { ask, coalesced } from "./api.js";
import { byId, code, html, remark } from "./dom.js";
import { drawParadigm, showPartBar } from "./paradigm.js";

const MOST_GUESSES = 6;

export class NewWord {
  #classes = null; // with the `revision` that they are of
  #values = new Map(); // by heading, what is typed; it stays when the class changes
  #tried = null; // the last trial, while it is of the word in the fields
  #changes = 0;
  #cell = null; // names the part to show of a large paradigm

  /** `keep(trial, lexicon)` adds a word to a lexicon or, with none, to the theory's text. */
  constructor(state, lexicons, keep) {
    Object.assign(this, { state, lexicons });
    byId("new-guessing").onsubmit = (event) => {
      event.preventDefault();
      this.#guess();
    };
    byId("new-class").onchange = () => {
      this.#drawFields();
      this.#onChange();
    };
    byId("new-name").oninput = () => this.#onChange();
    byId("new-keep").onclick = () => {
      const { trial, lexicon } = this.#tried;
      this.#clear();
      keep(trial, lexicon);
    };
  }

  /** For another theory. */
  reset() {
    this.#classes = null;
    byId("new-class").replaceChildren();
    byId("new-entry").hidden = byId("new-more").hidden = true;
    this.#clear();
  }

  #clear() {
    this.#values.clear();
    byId("new-form").value = byId("new-name").value = "";
    byId("new-guesses").replaceChildren();
    byId("new-name").placeholder = "";
    this.#drawFields();
    this.#onChange();
  }

  show() {
    this.#onChange();
    this.#readClasses();
  }

  // With a large lexicon this takes a while, and nothing else should wait for it.
  #readClasses = coalesced(async () => {
    const { document, revision } = this.state;
    if (!revision || this.#classes?.revision === revision) return;
    byId("new-waiting").hidden = Boolean(this.#classes);
    const answer = await ask("classes", { revision }).finally(
      () => (byId("new-waiting").hidden = true),
    );
    if (document !== this.state.document) return;
    const isSame = JSON.stringify(answer) === this.#classes?.json;
    this.#classes = { ...answer, revision, json: JSON.stringify(answer) };
    // Drawing the fields again would take the focus from one who is typing in them.
    if (isSame) return;
    const chosen = byId("new-class").value;
    const option = (name) => html("option", { value: name }, name);
    const others = html("optgroup", { label: "With no words yet" }, answer.others.map(option));
    const names = answer.classes.map(([name]) => name);
    byId("new-class").replaceChildren(...names.map(option), answer.others.length ? others : "");
    if (this.#values.size || [...names, ...answer.others].includes(chosen)) this.#setClass(chosen);
    this.#drawFields();
    this.#onChange();
    byId("new-entry").hidden = byId("new-more").hidden = false;
  });

  #setClass(name) {
    const list = byId("new-class");
    if (![...list.options].some(({ value }) => value === name))
      list.append(html("option", { value: name }, name));
    list.value = name;
  }

  #drawFields() {
    const { classes = [], otherColumns = [] } = this.#classes ?? {};
    const own = classes.find(([name]) => name === byId("new-class").value)?.[1] ?? otherColumns;
    const typed = [...this.#values.keys()].filter(
      (heading) => !own.some(([other]) => other === heading),
    );
    const columns = [...own, ...typed.map((heading) => [heading, [], true])];
    const isShown = ([heading, , isNeeded], at) =>
      isNeeded || at === 0 || this.#values.has(heading);
    const field = ([heading, examples]) => {
      const input = ({ target }) => {
        if (target.value.trim()) this.#values.set(heading, target.value.trim());
        else this.#values.delete(heading);
        this.#onChange();
      };
      const placeholder = examples.some(Boolean)
        ? `as in ${examples.filter(Boolean).join(", ")}`
        : null;
      const value = this.#values.get(heading);
      return html(
        "label",
        {},
        html("span", {}, heading),
        html("input", { value, placeholder, input, dir: "auto", spellcheck: "false" }),
      );
    };
    byId("new-needed").replaceChildren(...columns.filter(isShown).map(field));
    byId("new-optional").replaceChildren(
      ...columns.filter((column, at) => !isShown(column, at)).map(field),
    );
  }

  async #guess() {
    const form = byId("new-form").value;
    const typed = () => JSON.stringify([...this.#values]);
    const before = typed();
    byId("new-guesses").replaceChildren(remark("Guessing… The first time can take several seconds."));
    const { guesses, failure } = await ask("guess", { revision: this.state.revision, form }).catch(
      (error) => ({ guesses: [], failure: error }),
    );
    if (form !== byId("new-form").value) return byId("new-guesses").replaceChildren();
    const distinct = guesses.filter(
      ({ word }, at) => guesses.findIndex((other) => other.word === word) === at,
    );
    const rows = distinct.slice(0, MOST_GUESSES).map((guess) => this.#guessRow(guess));
    const none = failure ?? "No class gives this form. Choose a class and give the root below.";
    byId("new-guesses").replaceChildren(...(rows.length ? rows : [remark(none)]));
    // The likeliest is tried at once, unless the user has filled in a field meanwhile.
    if (typed() !== before) return;
    if (rows.length) return rows[0].click();
    this.#values.clear();
    this.#drawFields();
    this.#onChange();
  }

  #guessRow({ parent, values, word, lemma, label, cell }) {
    const click = () => {
      for (const other of byId("new-guesses").children) other.ariaPressed = other === row;
      this.#values = new Map(values);
      this.#setClass(parent);
      byId("new-entry").hidden = false;
      this.#drawFields();
      this.#onChange();
    };
    const parts = [
      lemma && html("bdi", { class: "lemma" }, lemma),
      code(word),
      html("bdi", { class: "quiet" }, label || cell),
    ];
    const row = html("button", { class: "row analysis", click }, parts);
    return row;
  }

  #onChange() {
    this.#changes += 1;
    this.#tried = null;
    byId("new-keep").disabled = true;
    this.#try();
  }

  #try = coalesced(async () => {
    const changes = this.#changes;
    const lexicon = this.lexicons.forNewWords;
    byId("new-keep").textContent = `Add to ${lexicon?.kept.opened.name ?? "the theory"}`;
    byId("new-keep").hidden = !this.#values.size;
    if (!this.#values.size) {
      byId("new-part").hidden = true;
      return byId("new-tables").replaceChildren();
    }
    const trial = await this.#trialFor(lexicon).catch((error) => ({ failure: error }));
    if (changes !== this.#changes) return;
    showPartBar(byId("new-part"), trial.paradigm?.part, (cell) => {
      this.#cell = cell;
      this.#onChange();
    });
    if (trial.failure) return byId("new-tables").replaceChildren(remark(trial.failure));
    const warnings = trial.problems.map(remark);
    byId("new-tables").replaceChildren(...warnings, ...drawParadigm(trial.paradigm));
    byId("new-name").placeholder = trial.paradigm.lexeme;
    this.#tried = { trial, lexicon };
    byId("new-keep").disabled = false;
  });

  async #trialFor(lexicon) {
    const top = lexicon ? (await lexicon.sheet.load()).top.map(({ cells }) => cells) : [];
    const [name, parent] = [byId("new-name").value.trim(), byId("new-class").value];
    const values = Object.fromEntries(this.#values);
    const { revision } = this.state;
    return ask("try", { revision, name, parent, values, top, cell: this.#cell });
  }
}
