// Breakpoints on lines, which follow their text as it is edited.

import { type EditorState, type Extension, RangeSet, StateEffect, StateField } from "@codemirror/state";
import { type EditorView, GutterMarker, keymap, lineNumberMarkers, lineNumbers } from "@codemirror/view";

const marker = new (class extends GutterMarker {
  override elementClass = "breakpoint";
})();

/** The lines count from 0. */
export const setBreakpoints = StateEffect.define<number[]>();

const field = StateField.define<RangeSet<GutterMarker>>({
  create: () => RangeSet.empty,
  update(old, { effects, changes, newDoc, docChanged }) {
    let lines = effects.find((effect) => effect.is(setBreakpoints))?.value as number[] | undefined;
    if (!lines && docChanged)
      lines = offsets(old.map(changes)).map((offset) => newDoc.lineAt(offset).number - 1);
    if (!lines) return old;
    return RangeSet.of(
      [...new Set(lines)].map((line) => marker.range(newDoc.line(line + 1).from)),
      true,
    );
  },
  provide: (self) => lineNumberMarkers.from(self),
});

function offsets(markers: RangeSet<GutterMarker>): number[] {
  const found = [];
  for (const cursor = markers.iter(); cursor.value; cursor.next()) found.push(cursor.from);
  return found;
}

export function breakpointsOf(state: EditorState): number[] {
  return offsets(state.field(field)).map((offset) => state.doc.lineAt(offset).number - 1);
}

/** Line numbers that toggle a breakpoint when clicked, in a language that can stop at one. */
export function breakpoints(canStop: () => boolean): Extension {
  function toggle(view: EditorView, offset: number): boolean {
    if (!canStop()) return false;
    const [line, lines] = [view.state.doc.lineAt(offset).number - 1, breakpointsOf(view.state)];
    view.dispatch({
      effects: setBreakpoints.of(lines.includes(line) ? lines.filter((it) => it !== line) : [...lines, line]),
    });
    return true;
  }
  return [
    field,
    lineNumbers({ domEventHandlers: { click: (view, line) => toggle(view, line.from) } }),
    keymap.of([{ key: "F9", run: (view) => toggle(view, view.state.selection.main.head) }]),
  ];
}
