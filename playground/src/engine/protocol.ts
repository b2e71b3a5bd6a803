// What the page asks of the compiler, and its answers. `wasm/src/request.rs` and `json.rs` have the same shapes.

export type Language = "tru" | "truasm" | "trng" | "truth" | "turi";
export type Dialect = "standard" | "pytru" | "packed";

export interface Program {
  text: string;
  language: Language;
  dialect: Dialect;
}

/** Both count from 0, and the column is in UTF-16 units. */
export interface Place {
  line: number;
  column: number;
}

export interface Span {
  start: Place;
  end: Place;
}

export interface Message {
  severity: "error" | "warning" | "note";
  span: Span | null;
  text: string;
  label: string | null;
  help: string | null;
  related: [Span, string][];
  fix: { span: Span; text: string } | null;
}

export interface Analysis {
  messages: Message[];
  /** Each with the name of its class. */
  highlights: [Span, string][];
  hints: { at: Place; text: string; tooltip: string | null }[];
}

export interface Hover {
  span: Span;
  code: string;
  paragraphs: string[];
}

export interface Completions {
  span: Span;
  items: { label: string; text: string; class: string; detail: string; comment: string }[];
}

export interface View {
  text: string;
  runtime_lines: number;
  origins: (number | null)[];
}

export interface Remark {
  span: Span;
  headline: string;
  uses: [Span, string][];
  reason: string | null;
  culprit: Span | null;
  help: string | null;
}

export interface Failure {
  message: string;
  span: Span | null;
}

export interface Stack {
  depth: number;
  /** The highest values, with the top last. */
  values: string[];
}

export interface State {
  status: { kind: "paused" | "breakpoint" | "ended" } | { kind: "failed"; failure: Failure };
  steps: number;
  word: Span | null;
  callers: Span[];
  stacks: [Stack, Stack];
  selected: number;
  /** The length of the whole output, in bytes. */
  printed: number;
}

/** Each method's parameters and result. A view is null if the program has errors. */
export interface Methods {
  analyse: [{ program: Program }, Analysis];
  hover: [{ program: Program; at: Place }, Hover | null];
  complete: [{ program: Program; at: Place }, Completions | null];
  c: [{ program: Program; level: number; file: string }, View | null];
  ir: [{ program: Program; level: number }, View | null];
  tru: [{ program: Program }, View | null];
  remarks: [{ program: Program; level: number }, Remark[] | null];
  run: [{ program: Program; input: string }, Failure | null];
  start: [{ program: Program; input: string; breakpoints: number[] }, State];
  breakpoints: [{ breakpoints: number[] }, State];
  forward: [{ steps: number }, State];
  back: [{ steps: number }, State];
}

export type Reply = { result: unknown } | { error: string };

/** A worker gets the module first, and then requests, which it answers in order. */
export type ToWorker = WebAssembly.Module | { method: keyof Methods };
export type FromWorker = (Reply & { ms: number }) | { printed: Uint8Array } | { crash: string };
