// Between the compiler's lines and columns, and CodeMirror's offsets.

import type { Text } from "@codemirror/state";
import type { Place, Span } from "../engine/protocol";

export function toOffset(doc: Text, { line, column }: Place): number {
  if (line >= doc.lines) return doc.length;
  const { from, to } = doc.line(line + 1);
  return Math.min(from + column, to);
}

export function toRange(doc: Text, { start, end }: Span): { from: number; to: number } {
  return { from: toOffset(doc, start), to: toOffset(doc, end) };
}

export function toPlace(doc: Text, offset: number): Place {
  const { number, from } = doc.lineAt(offset);
  return { line: number - 1, column: offset - from };
}

export function label({ start }: Span): string {
  return `${start.line + 1}:${start.column + 1}`;
}
