// The Analyze and Text tabs: the cells that give a form, or each word of a text.
import { ask, coalesced, post } from "./api.js";
import { byId, code, count, download, html, remark } from "./dom.js";
import { onFileChosen } from "./files.js";

const STEPS = { ArrowLeft: -1, ArrowRight: 1, Enter: 0, " ": 0 };

const detail = (text, kind) => text && html("bdi", { class: kind }, text);

/** What is known of a form. A cell leads to its derivation. */
function analysesOf({ total, found }, explain) {
  const rows = found.map(({ node, path, form, query, lemma, label, gloss }) =>
    html(
      "button",
      { class: "row analysis", click: () => explain({ node, path, form }) },
      detail(form, "form"),
      code(query),
      detail(lemma, "lemma"),
      detail(label, "quiet"),
      detail(gloss, "quiet"),
    ),
  );
  const shown = total > found.length ? `; the first ${found.length} are shown` : "";
  return [remark(total ? count(total, "cell") + shown : "No lexeme has this form."), ...rows];
}

function guessesOf({ guesses }) {
  const rows = guesses.map(({ word, cell, lemma, label }) =>
    html(
      "div",
      { class: "row analysis guess" },
      html("b", { class: "warning" }, "guess"),
      detail(lemma, "lemma"),
      code(word),
      code(cell),
      detail(label, "quiet"),
    ),
  );
  return rows.length ? [remark("These words would have it, the likeliest first:"), ...rows] : [];
}

let wanted; // the last form to be guessed, and the place that is kept for its guesses

const guess = coalesced(async () => {
  const { place, ...request } = wanted;
  const rows = await ask("guess", request).then(guessesOf, (error) => [remark(error)]);
  place.replaceWith(...rows);
});

/** Guesses take longer than analyses, so they follow. */
function showAnalyses(id, { revision }, form, answer, explain) {
  byId(id).replaceChildren(...analysesOf(answer, explain));
  if (answer.total) return;
  wanted = { revision, form, place: byId(id).appendChild(remark("Guessing…")) };
  guess();
}

export async function showForm(state, explain) {
  const { revision } = state;
  const form = byId("form").value;
  if (!form.trim()) return;
  byId("analyses").replaceChildren(remark("Looking…"));
  const answer = await ask("analyze", { revision, form, loose: byId("loose").checked });
  showAnalyses("analyses", state, form, answer, explain);
}

export class RunningText {
  #text = "";
  #words = []; // for each word that is shown, its element and what is known of it
  #chosen = -1; // a place among those, which an edit of the theory keeps

  constructor(state, explain, refresh) {
    Object.assign(this, { state, explain });
    byId("passage").onclick = ({ target }) => this.#goTo(this.#placeOf(target));
    byId("passage").onkeydown = (event) => this.#onKey(event);
    byId("text-download").onclick = () => this.#download();
    onFileChosen("text-file", async (file) => {
      const { text } = await ask("decode", file);
      byId("running-text").value = text;
      refresh();
    });
  }

  get #request() {
    const { revision } = this.state;
    return { revision, text: byId("running-text").value, loose: byId("text-loose").checked };
  }

  async show() {
    const request = this.#request;
    const isEmpty = !request.text.trim();
    byId("text-download").hidden = isEmpty;
    if (request.text !== this.#text) {
      this.#text = request.text;
      this.#choose(-1);
      byId("passage").replaceChildren(isEmpty ? "" : remark("Looking…"));
    }
    if (!isEmpty) this.#draw(await ask("text", request));
  }

  #draw({ summary, unknown, language, words, paragraphs, isCut }) {
    this.#words = [];
    const token = ([number, hasSpace]) => [this.#token(words[number]), hasSpace && " "];
    const attributes = { class: "prose", dir: "auto", lang: language || null };
    const tally = ([word, times], at) => [at > 0 && ", ", html("bdi", {}, word), ` (${times})`];
    byId("passage").replaceChildren(
      html("p", { id: "coverage", role: "status" }, summary),
      unknown.length ? html("p", { class: "quiet" }, "Commonest unknown: ", unknown.map(tally)) : "",
      ...paragraphs.map((tokens) => html("p", attributes, tokens.map(token))),
      isCut ? remark("The rest is not shown, but it is counted and is in the download.") : "",
    );
    this.#choose(this.#chosen);
  }

  #token(word) {
    if (!word.isWord) return word.text;
    // A real button is a box, which would upset the order of right-to-left words.
    const title = word.kind === "known" ? null : word.kind;
    const element = html("span", { role: "button", class: `word ${word.kind}`, title }, word.text);
    this.#words.push({ element, word });
    return element;
  }

  #placeOf(target) {
    return this.#words.findIndex(({ element }) => element === target);
  }

  #choose(place) {
    const chosen = this.#words[place];
    this.#chosen = place;
    this.#words.forEach(({ element }, other) => {
      element.tabIndex = other === (chosen ? place : 0) ? 0 : -1;
      element.ariaCurrent = other === place ? "true" : null;
    });
    byId("word").hidden = !chosen;
    if (chosen) showAnalyses("word", this.state, chosen.word.text, chosen.word, this.explain);
  }

  #goTo(place) {
    if (!this.#words[place]) return;
    this.#choose(place);
    this.#words[place].element.focus();
    this.#words[place].element.scrollIntoView({ block: "nearest" });
  }

  // The text is one stop for Tab, and the arrow keys move within it.
  #onKey(event) {
    const place = this.#placeOf(event.target);
    if (place < 0 || !(event.key in STEPS)) return;
    event.preventDefault();
    this.#goTo(place + STEPS[event.key] * (event.target.matches(":dir(rtl)") ? -1 : 1));
  }

  async #download() {
    const response = await post("conllu", this.#request);
    download(`${this.state.stem}.conllu`, await response.blob());
  }
}
