// The left side: the editor, the list of problems, and a view of the files that a theory loads.
import { ask } from "./api.js";
import { byId, count, hint, html, inWrittenOrder, remark } from "./dom.js";
import { Editor } from "./editor.js";

const MOST_LISTED = 200;

/** A place is `{ file, line, column }`, where `file` is empty for the text in the editor. */
export const placeName = ({ file, line }) =>
  [file?.split(/[\\/]/).pop(), line && `line ${line}`].filter(Boolean).join(", ");

export class Source {
  constructor(state, onEdit) {
    this.state = state;
    this.editor = new Editor(byId("editor"), "Theory text", onEdit);
    this.included = new Editor(byId("included"), "Loaded file");
    byId("included-close").onclick = () => {
      this.showIncluded(false);
      this.editor.view.focus();
    };
  }

  showIncluded(shown) {
    byId("included").hidden = byId("included-bar").hidden = !shown;
    byId("editor").hidden = shown;
  }

  async goTo(place) {
    if (place.file) {
      const { text } = await ask("included", { document: this.state.document, file: place.file });
      this.included.open(text);
      byId("included-name").textContent = `${placeName({ file: place.file })} (read-only)`;
    }
    this.showIncluded(Boolean(place.file));
    (place.file ? this.included : this.editor).goTo(place);
  }

  showProblems(problems, goTo) {
    const listed = problems.slice(0, MOST_LISTED);
    this.editor.mark(listed.filter(({ file, line }) => line && !file));
    const items = listed.map((problem) =>
      html(
        "button",
        { class: "row", click: () => goTo(problem) },
        html("b", { class: problem.severity }, problem.severity),
        html("span", {}, inWrittenOrder(problem.message), hint(problem.hint)),
        html("span", { class: "place" }, placeName(problem)),
      ),
    );
    const more = problems.length - listed.length;
    if (more) items.push(remark(`and ${count(more, "more problem")}`));
    byId("problems").replaceChildren(...items.map((item) => html("li", {}, item)));
  }
}
