// The source: its text, and all that is shown in it.

import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { lintKeymap } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { Compartment } from "@codemirror/state";
import {
  EditorView,
  highlightActiveLine,
  highlightSpecialChars,
  keymap,
  placeholder,
  type ViewUpdate,
} from "@codemirror/view";
import { capitalised, find, notify } from "../dom";
import { Cancelled, describe, type Engine } from "../engine/engine";
import type { Dialect, Language, Program, Span } from "../engine/protocol";
import { isTru } from "../languages";
import { analysisLayers, showAnalysis } from "./analysis";
import { assistance } from "./assistance";
import { breakpoints, breakpointsOf, setBreakpoints } from "./breakpoints";
import { Layer, mark } from "./layer";
import { toRange } from "./places";
import { showProblems } from "./problems";
import { colouring, SOURCE_SYNTAX } from "./syntax";

const ANALYSIS_DELAY_MS = 40;

export interface Listener {
  /** The user changed the text. */
  edited(): void;
  /** The first and last lines of the selection, from 0. */
  choseLines(first: number, last: number): void;
  changedBreakpoints(): void;
}

export class Editor {
  private readonly view: EditorView;
  private readonly syntax = new Compartment();
  private readonly progress = new Layer();
  language: Language = "truasm";
  private dialect: Dialect = "standard";
  private isLoading = false;
  private analyses = 0;
  private timer: number | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly listener: Listener,
  ) {
    this.view = new EditorView({
      parent: find("source", HTMLElement),
      extensions: [
        this.progress.extension,
        analysisLayers,
        assistance(engine, () => this.program),
        breakpoints(() => isTru(this.language)),
        this.syntax.of([]),
        colouring,
        history(),
        EditorView.lineWrapping,
        bracketMatching({ brackets: "[]" }),
        highlightActiveLine(),
        highlightSpecialChars(),
        placeholder("Write a program, or choose an example."),
        keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
        EditorView.contentAttributes.of({ "aria-label": "Source" }),
        EditorView.updateListener.of((update) => this.updated(update)),
      ],
    });
  }

  get program(): Program {
    return { text: this.view.state.doc.toString(), language: this.language, dialect: this.dialect };
  }

  get breakpoints(): number[] {
    return breakpointsOf(this.view.state);
  }

  /** Undo brings back the text that this replaces. */
  load({ text, language, dialect }: Program): void {
    const isNew = text !== this.program.text;
    [this.language, this.dialect, this.isLoading] = [language, dialect, true];
    this.view.dispatch({ effects: this.syntax.reconfigure(SOURCE_SYNTAX[language]) });
    if (isNew || !isTru(language)) this.view.dispatch({ effects: setBreakpoints.of([]) });
    if (isNew) {
      const changes = { from: 0, to: this.view.state.doc.length, insert: text };
      this.view.dispatch({
        changes,
        selection: { anchor: 0 },
        scrollIntoView: true,
        annotations: isolateHistory.of("full"),
      });
      showAnalysis(this.view, { messages: [], highlights: [], hints: [] });
    }
    this.isLoading = false;
    this.analyseSoon();
  }

  select(span: Span): void {
    const { from, to } = toRange(this.view.state.doc, span);
    this.view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
    this.view.focus();
  }

  /** Marks where a run stands, and the uses of words that led there. */
  showProgress(word: Span | null, callers: Span[] = [], hasFailed = false): void {
    const { doc } = this.view.state;
    const marks = callers.flatMap((caller) => mark("caller", toRange(doc, caller)));
    const range = word && toRange(doc, word);
    if (range) marks.push(...mark(hasFailed ? "current failed" : "current", range));
    const scroll = range ? [EditorView.scrollIntoView(range.from, { yMargin: 48, xMargin: 96 })] : [];
    this.view.dispatch({ effects: [this.progress.set(marks), ...scroll] });
  }

  private updated({ docChanged, selectionSet, state, startState }: ViewUpdate): void {
    if (this.isLoading) return;
    if (docChanged) {
      this.analyseSoon();
      this.listener.edited();
    } else if (String(breakpointsOf(state)) !== String(breakpointsOf(startState))) {
      this.listener.changedBreakpoints();
    }
    if (selectionSet || docChanged) {
      const { from, to } = state.selection.main;
      this.listener.choseLines(
        state.doc.lineAt(from).number - 1,
        state.doc.lineAt(Math.max(from, to - 1)).number - 1,
      );
    }
  }

  private analyseSoon(): void {
    const number = ++this.analyses;
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => this.analyse(number), ANALYSIS_DELAY_MS);
  }

  private async analyse(number: number): Promise<void> {
    this.engine.cancelIfSlow();
    try {
      const analysis = await this.engine.call("analyse", { program: this.program });
      if (number !== this.analyses) return;
      showAnalysis(this.view, analysis);
      showProblems(analysis.messages, (span) => this.select(span));
    } catch (error) {
      if (!(error instanceof Cancelled)) notify(`${capitalised(describe(error))}.`);
    }
  }
}
