import { type Range, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";

/** Decorations that are replaced all at once, and move with the text until then. */
export class Layer {
  private readonly effect = StateEffect.define<DecorationSet>();

  readonly extension = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (old, { effects, changes }) =>
      effects.find((it) => it.is(this.effect))?.value ?? old.map(changes),
    provide: (field) => EditorView.decorations.from(field),
  });

  set(decorations: Range<Decoration>[]): StateEffect<DecorationSet> {
    return this.effect.of(Decoration.set(decorations, true));
  }
}

/** CodeMirror refuses an empty mark. */
export function mark(className: string, { from, to }: { from: number; to: number }): Range<Decoration>[] {
  return from < to ? [Decoration.mark({ class: className }).range(from, to)] : [];
}
