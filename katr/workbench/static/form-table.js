// What is offered for a pasted table of forms: a chart induced from it, or its gaps filled.
import { ask } from "./api.js";
import { byId, download, downloadTable, html, remark } from "./dom.js";
import { notify } from "./notice.js";

function drawCell({ text, certainty, others }) {
  const alternatives = others?.length ? `; or else ${others.join(", ")}` : "";
  const title = certainty && `a guess, ${certainty}${alternatives}`;
  return html("td", { dir: "auto", class: certainty && `guessed ${certainty}`, title }, text);
}

function drawCompletion({ summary, notes, rows, isCut }) {
  const table = html(
    "table",
    { class: "forms" },
    rows.map((row) => html("tr", {}, row.map(drawCell))),
  );
  const kinds = ["sure", "likely", "unsure"].map((kind) =>
    html("span", { class: `guessed ${kind}` }, kind),
  );
  return [
    html("p", { role: "status" }, summary),
    ...notes.map(remark),
    table,
    isCut ? remark("The other rows are not shown, but they are in the download.") : "",
    html(
      "p",
      { class: "key quiet" },
      "Guesses: ",
      kinds,
      " Point at one for the other candidates.",
    ),
  ];
}

export class FormTable {
  #completion = null;

  constructor(editor) {
    this.editor = editor;
    byId("induce").onclick = () => this.#induce();
    byId("complete").onclick = () => this.#complete();
    byId("completed-use").onclick = () => {
      editor.replace(this.#completion.text);
      const hint = "Ctrl+Z there takes them out";
      notify({ message: "The guesses are now in the text, unmarked.", hint });
    };
    byId("completed-text").onclick = () =>
      downloadTable(`completed${this.#completion.suffix}`, this.#completion.text);
    byId("completed-workbook").onclick = () => {
      const bytes = Uint8Array.from(atob(this.#completion.workbook), (byte) => byte.charCodeAt(0));
      download("completed.xlsx", new Blob([bytes]));
    };
  }

  /** Called for each new text, so that no guesses stay beside a table that they are not for. */
  offer(isWanted) {
    byId("form-table").hidden = !isWanted;
    if (this.editor.text !== this.askedAbout) this.#show();
  }

  #show(parts = [], completion = null) {
    this.#completion = completion;
    if (!parts.length) this.askedAbout = null;
    byId("completed").replaceChildren(...parts);
    byId("completed").hidden = !parts.length;
    byId("completed-actions").hidden = !completion;
  }

  /** Resolves to the answer, unless it is an error, which is shown, or the text has changed. */
  async #ask(route) {
    const { text } = this.editor;
    this.askedAbout = text;
    this.#show([remark("Working…")]);
    const answer = await ask(route, { text }).catch((error) => ({ failure: error }));
    if (text !== this.editor.text) return null;
    this.#show(answer.failure ? [remark(answer.failure)] : []);
    return answer.failure ? null : answer;
  }

  async #induce() {
    const chart = await this.#ask("induce");
    if (!chart) return;
    this.editor.replace(chart.text);
    const hint = "Ctrl+Z there brings it back";
    notify([{ message: "The chart has replaced the table.", hint }, ...chart.notes]);
  }

  async #complete() {
    const completion = await this.#ask("complete");
    if (!completion) return;
    this.askedAbout = this.editor.text;
    this.#show(drawCompletion(completion), completion);
  }
}
