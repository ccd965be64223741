// Ties the parts together: opens a document, and brings the results up to date after each edit.
import { ask, coalesced } from "./api.js";
import { Derivation } from "./derivation.js";
import { byId, count, html, remarksIn } from "./dom.js";
import { FormTable } from "./form-table.js";
import { Impact } from "./impact.js";
import { Lexicons } from "./lexicons.js";
import { NewWord } from "./new-word.js";
import { dismiss, notify } from "./notice.js";
import "./panes.js";
import { Saving } from "./saving.js";
import { Source } from "./source.js";
import { Tables } from "./tables.js";
import { Tools } from "./tools.js";
import { offerDocuments } from "./welcome.js";

const TYPING_PAUSE = 30;
const CHECK_PAUSE = 400;
const DISK_INTERVAL = 2000;

// `revision` names the last text that compiled, which the server keeps for further questions.
// `baseline` names the one that it is compared with.
const state = { document: null, stem: "", revision: null, baseline: null, lexeme: null };
let edits = 0;
let compiledEdits = -1;
let isJustOpened = false;
let timer;

const source = new Source(state, () => {
  saving.theory.draftPending = true;
  onEdit();
});
const saving = new Saving(source.editor, onSaved);
const lexicons = new Lexicons(saving, onEdit, (name) => tables.follow(name));
const goTo = async (place) => (await lexicons.goTo(place)) || source.goTo(place);
const derivation = new Derivation(state, goTo);
const explain = (query) => derivation.open(query);
const tables = new Tables(state, explain, () => impact.show());
const impact = new Impact(state, tables);
const formTable = new FormTable(source.editor);
const newWord = new NewWord(state, lexicons, keepWord);
const tools = new Tools(state, explain, goTo, newWord);

function onEdit() {
  edits += 1;
  byId("status").textContent = "Working…";
  clearTimeout(timer);
  timer = setTimeout(compile, TYPING_PAUSE);
}

async function keepWord({ paradigm, cells, headings, sentence }, lexicon) {
  tables.follow(paradigm.lexeme);
  tools.select(0).focus();
  if (lexicon) return lexicons.addRow(lexicon, cells, headings);
  source.showIncluded(false);
  source.editor.append(sentence);
}

function onSaved() {
  lexicons.showButtons();
  if (compiledEdits === edits && !saving.dirty) impact.noteSaved(state.revision);
}

function showProblems(problems) {
  const counts = ["error", "warning", "note"].map((kind) => {
    const { length } = problems.filter(({ severity }) => severity === kind);
    return length && count(length, kind);
  });
  byId("status").textContent = counts.filter(Boolean).join(", ") || "No problems";
  source.showProblems(problems, goTo);
  lexicons.mark(problems);
}

function failure(error) {
  const asProblem = ({ message, hint = "" }) => ({ severity: "error", message, hint });
  return { problems: remarksIn(error).map(asProblem) };
}

function showResults({ revision, lexemes, lemmas, paradigm, report }) {
  const isChart = report != null;
  byId("report").hidden = !isChart;
  byId("results").hidden = !revision;
  byId("export").hidden = byId("download").hidden = !revision;
  if (isChart) byId("report").srcdoc = report;
  // Text that compiles to the same theory, as after an error is mended, keeps the marks.
  if (!revision || revision === state.revision) return;
  impact.moveTo(revision);
  state.revision = revision;
  tables.setLexemes(lexemes, lemmas);
  tables.show(paradigm);
  derivation.refresh();
  tools.refresh();
}

const compile = coalesced(async () => {
  const { document, baseline } = state;
  const lexeme = tables.wanted;
  const asked = edits;
  const wasSaved = !saving.dirty;
  impact.drop();
  const texts = { text: source.editor.text, drafts: lexicons.drafts };
  const request = ask("compile", { document, lexeme, cell: tables.cell, baseline, ...texts });
  saving.keepDrafts();
  const answer = await request.catch(failure);
  if (document !== state.document) return;
  const good = Boolean(answer.revision || answer.report || answer.mayInduce);
  const chosenMeanwhile = tables.wanted !== lexeme && tables.wanted;
  if (good) showResults(answer);
  if (answer.revision && (wasSaved || (asked === edits && !saving.dirty))) {
    impact.noteSaved(answer.revision);
  }
  if (answer.revision && chosenMeanwhile) tables.follow(chosenMeanwhile);
  byId("stale").hidden = good || !state.revision;
  if (answer.lexicons && (await lexicons.update(answer.lexicons))) onEdit();
  if (isJustOpened) saving.tellOfHiddenDraft();
  isJustOpened = false;
  if (asked !== edits) return;
  showProblems(answer.problems);
  formTable.offer(Boolean(answer.mayInduce));
  if (answer.revision) compiledEdits = asked;
  timer = setTimeout(onPause, CHECK_PAUSE);
});

function onPause() {
  impact.count();
  check();
}

const check = coalesced(async () => {
  const asked = edits;
  if (asked !== compiledEdits) return;
  const { problems } = await ask("check", { revision: state.revision });
  if (asked === edits) showProblems(problems);
});

const followDisk = coalesced(async () => {
  if (document.hidden || !state.document) return;
  try {
    await saving.follow();
    if ((await ask("loaded", { document: state.document })).changed) compile();
  } catch {
    // A server that has stopped is reported at the next edit or save.
  }
});

/** A draft that the browser has kept is compared with the file, as it was before the reload. */
async function compileSaved() {
  const { document } = state;
  const request = ask("compile", { document, text: saving.theory.opened.text });
  const { revision } = await request.catch(() => ({}));
  if (!revision || document !== state.document || state.revision) return;
  impact.startFrom(revision);
  impact.noteSaved(revision);
}

async function open(name) {
  const opened = await saving.open(name).catch((error) => notify(error));
  byId("document").value = opened ? name : (state.document ?? "");
  if (!opened) return;
  const stem = saving.theory.opened.name.replace(/\.[^.]*$/, "");
  Object.assign(state, { document: name, stem, revision: null, lexeme: null });
  impact.startFrom(null);
  impact.noteSaved(null);
  location.replace(`#${encodeURIComponent(name)}`);
  byId("welcome").hidden = byId("report").hidden = true;
  byId("bench").hidden = byId("results").hidden = false;
  dismiss();
  formTable.offer(false);
  derivation.close();
  lexicons.clear();
  newWord.reset();
  tools.zoom.fit();
  source.showIncluded(false);
  source.editor.view.focus();
  tables.setLexemes([]);
  tables.show({ lexeme: null, tables: [], remarks: [] });
  if (saving.dirty) await compileSaved();
  isJustOpened = true;
  onEdit();
}

const { documents, first, formats } = await ask("start");
byId("export").append(...formats.map((value) => html("option", { value }, value)));
offerDocuments(documents, open);
const wanted = decodeURIComponent(location.hash.slice(1));
const start = documents.some(({ name }) => name === wanted) ? wanted : first;
if (start) await open(start);
byId("welcome").hidden = Boolean(state.document);
setInterval(followDisk, DISK_INTERVAL);
