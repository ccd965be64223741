// Colours and text direction in the editor. They are a guide only: the server parses.
import { RIGHT_TO_LEFT_RUN, startsWithMark } from "./dom.js";
import {
  Decoration, Direction, EditorView, RangeSetBuilder, StreamLanguage, ViewPlugin,
  classHighlighter, syntaxHighlighting,
} from "./vendor/codemirror.js";

const WORD = /^(?:\\.|[^\s<>{}":%=.\\]|\.(?=[^\s>]))+/u;

function token(stream, state) {
  if (state.inComment || stream.match("/*")) {
    state.inComment = !stream.match(/^.*?\*\//);
    if (state.inComment) stream.skipToEnd();
    return "comment";
  }
  if (stream.eatSpace()) return null;
  if (stream.match(/^%.*/)) return "comment";
  if (stream.match(/^#[a-zA-Z]+/)) return "keyword";
  if (stream.match(/^(=\+=|=>|==?)/)) return "operator";
  if (stream.match(/^[<{]/)) {
    state.depth += 1;
    return "punctuation";
  }
  if (stream.match(/^[>}]/)) {
    state.depth = Math.max(state.depth - 1, 0);
    return "punctuation";
  }
  const word = stream.match(WORD)?.[0];
  if (!word) {
    if (stream.next() === "." && stream.peek() !== ">") state.depth = 0;
    return "punctuation";
  }
  if (/^!?\$/.test(word)) return "variableName";
  if (/^\p{Lu}/u.test(word)) return "typeName";
  return state.depth ? "propertyName" : "string";
}

const RTL = { attributes: { dir: "rtl" }, bidiIsolate: Direction.RTL };
const letters = Decoration.mark(RTL);
const loneMark = Decoration.mark({ ...RTL, class: "lone-mark" });

// Without this, two Hebrew atoms swap places on the screen, and so do the brackets between them.
function isolates({ state, viewport }) {
  const ranges = new RangeSetBuilder();
  for (let at = viewport.from; at < viewport.to; ) {
    const line = state.doc.lineAt(at);
    for (const run of line.text.split("%", 1)[0].matchAll(RIGHT_TO_LEFT_RUN)) {
      const isolate = startsWithMark(run[0]) ? loneMark : letters;
      ranges.add(line.from + run.index, line.from + run.index + run[0].length, isolate);
    }
    at = line.to + 1;
  }
  return ranges.finish();
}

const writtenOrder = ViewPlugin.define(
  (view) => ({
    ranges: isolates(view),
    update(update) {
      if (update.docChanged || update.viewportChanged) this.ranges = isolates(update.view);
    },
  }),
  {
    provide(plugin) {
      const ranges = (view) => view.plugin(plugin)?.ranges ?? Decoration.none;
      return [EditorView.outerDecorations.of(ranges), EditorView.bidiIsolatedRanges.of(ranges)];
    },
  },
);

export const language = [
  StreamLanguage.define({
    token,
    startState: () => ({ inComment: false, depth: 0 }),
    languageData: { commentTokens: { line: "%" } },
  }),
  syntaxHighlighting(classHighlighter),
  writtenOrder,
];
