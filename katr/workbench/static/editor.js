// The text editor. Tab is left to the browser, so that the keyboard can leave it.
import { hint, html, inWrittenOrder } from "./dom.js";
import { language } from "./language.js";
import * as cm from "./vendor/codemirror.js";

export class Editor {
  /** With no `onEdit`, the text is read-only. */
  constructor(parent, label, onEdit) {
    this.view = new cm.EditorView({ parent });
    this.extensions = [
      cm.lintGutter(),
      cm.lineNumbers(),
      cm.history(),
      cm.drawSelection(),
      cm.highlightActiveLine(),
      cm.highlightActiveLineGutter(),
      cm.highlightSpecialChars(),
      cm.highlightSelectionMatches(),
      cm.placeholder("Paste a theory, a paradigm chart or a table of forms here."),
      cm.keymap.of([
        ...cm.defaultKeymap,
        ...cm.historyKeymap,
        ...cm.searchKeymap,
        { key: "F8", run: cm.nextDiagnostic },
      ]),
      language,
      cm.EditorState.readOnly.of(!onEdit),
      cm.EditorView.contentAttributes.of({ "aria-label": label }),
      cm.EditorView.updateListener.of((update) => update.docChanged && onEdit()),
    ];
  }

  get text() {
    return this.view.state.doc.toString();
  }

  /** Show another document, with no history. */
  open(doc) {
    this.view.setState(cm.EditorState.create({ doc, extensions: this.extensions }));
    this.view.dispatch({ effects: cm.EditorView.scrollIntoView(0) });
  }

  /** Change the whole text, as an edit that can be undone. */
  replace(insert) {
    const { doc, selection } = this.view.state;
    const anchor = Math.min(selection.main.head, insert.length);
    this.view.dispatch({ changes: { from: 0, to: doc.length, insert }, selection: { anchor } });
  }

  /** Add a paragraph at the end, as an edit that can be undone, and scroll to it. */
  append(text) {
    const from = this.view.state.doc.length;
    const insert = `${this.text.endsWith("\n") ? "" : "\n"}\n${text}`;
    const selection = { anchor: from + insert.length };
    this.view.dispatch({ changes: { from, insert }, selection, scrollIntoView: true });
  }

  goTo(place) {
    const anchor = this.#range(place).from;
    const effects = cm.EditorView.scrollIntoView(anchor, { y: "center" });
    this.view.dispatch({ selection: { anchor }, effects });
    this.view.focus();
  }

  mark(problems) {
    const marks = problems.map((problem) => ({
      ...this.#range(problem),
      severity: problem.severity === "note" ? "info" : problem.severity,
      message: `${problem.message}\n${problem.hint}`.trim(),
      renderMessage: () => html("span", {}, inWrittenOrder(problem.message), hint(problem.hint)),
    }));
    this.view.dispatch(cm.setDiagnostics(this.view.state, marks));
  }

  #range({ line, column, length = 0 }) {
    const { doc } = this.view.state;
    const { from, to, text } = doc.line(Math.min(Math.max(line, 1), doc.lines));
    if (!column) return { from: to - text.trimStart().length, to };
    // The server counts code points, and JavaScript counts UTF-16 units.
    const offset = (points) => from + [...text].slice(0, points).join("").length;
    return { from: offset(column - 1), to: offset(column - 1 + length) };
  }
}
