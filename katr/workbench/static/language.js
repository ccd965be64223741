// Colours and text direction in the editor. They are a guide only: the server parses.
import { RIGHT_TO_LEFT_RUN, startsWithMark } from "./dom.js";
import {
  Decoration, Direction, EditorView, RangeSetBuilder, StreamLanguage, ViewPlugin,
  classHighlighter, syntaxHighlighting,
} from "./vendor/codemirror.js";

const WORD = /^(?:\\.|[^\s<>{}":%=.\\]|\.(?=[^\s>]))+/u;
const WORD_IN_CHOICE = /^(?:\\.|[^\s<>{}":%=.\\|]|\.(?=[^\s>]))+/u;
const STOP = /^\.(?=\s|%|$)/;

// The tokens of the directives that have a notation of their own, in the order tried.
const NOTATIONS = new Map(Object.entries({
  "#rewrite": [
    [/^[$\\][1-9]\d*/, "variableName"],
    [/^\$[\p{L}\p{M}\p{N}_]*[\p{L}\p{M}\p{N}](?:#[\p{L}\p{N}]+)?[?*+]?/u, "variableName"],
    [/^(?:=>|\/\/?|[_|])/, "operator"],
    [/^[#∅]/, "keyword"],
    [/^(?:\{|\}[?*+]?)/, "punctuation"],
    [/^\\?./u, "string"],
  ],
  "#tags": [
    [/^\p{Lu}(?:\\.|[^\s=%])*(?=\s*=)/u, "typeName"],
    [/^(?:\\.|[^\s=%])+(?=\s*=)/, "propertyName"],
    [/^=/, "operator"],
    [/^(?:\\.|[^\s=%.]|\.(?=[^\s%]))+/, "string"],
  ],
  "#label": [
    [/^(?:"(?:\\.|[^"\\])*"|“[^”]*”)/, "string"],
    [/^(?:title|language|gloss)(?=[\s<"“=]|$)/, "keyword"],
    [/^(?:\\.|[^\s<%.]|\.(?=[^\s%]))+/, "string"],
  ],
}));

function token(stream, state) {
  if (stream.sol() && (state.directive === "#rewrite" || stream.peek() === "#")) {
    state.directive = null;
  }
  if (state.inComment || stream.match("/*")) {
    state.inComment = !stream.match(/^.*?\*\//);
    if (state.inComment) stream.skipToEnd();
    return "comment";
  }
  if (stream.eatSpace()) return null;
  if (stream.match(/^%.*/)) return "comment";
  if (!stream.match(/^\.\s*>/, false) && stream.match(STOP)) {
    Object.assign(state, { brackets: "", directive: null });
    return "punctuation";
  }
  const notation = (!state.brackets && NOTATIONS.get(state.directive)) || [];
  for (const [pattern, kind] of notation) if (stream.match(pattern)) return kind;
  return sentenceToken(stream, state);
}

// `state.brackets` has "<" for each path or set that is open, and "{" for each choice.
function sentenceToken(stream, state) {
  if (stream.match(/^#[a-zA-Z]+/)) {
    state.directive = stream.current();
    return "keyword";
  }
  const inChoice = state.brackets.includes("{");
  if (stream.match(/^(=\+=|=>|==?)/) || (inChoice && stream.match("|"))) return "operator";
  if (stream.match(/^[<{]/)) {
    const isChoice = stream.current() === "{" && !stream.match(/^[^{}|]*\}/, false);
    state.brackets += isChoice ? "{" : "<";
    return "punctuation";
  }
  if (stream.match(/^[>}]/)) {
    state.brackets = state.brackets.slice(0, -1);
    return "punctuation";
  }
  const word = stream.match(inChoice ? WORD_IN_CHOICE : WORD)?.[0];
  if (!word) {
    stream.next();
    return "punctuation";
  }
  if (/^!?\$/.test(word)) return "variableName";
  if (/^\p{Lu}/u.test(word)) return "typeName";
  return state.brackets.includes("<") ? "propertyName" : "string";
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
    startState: () => ({ inComment: false, brackets: "", directive: null }),
    languageData: { commentTokens: { line: "%" } },
  }),
  syntaxHighlighting(classHighlighter),
  writtenOrder,
];
