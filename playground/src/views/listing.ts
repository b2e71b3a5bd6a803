// A view of C, tru or IR, which can mark the lines that came from part of the source.

import { codeFolding, foldEffect } from "@codemirror/language";
import { EditorState, type Extension } from "@codemirror/state";
import { Decoration, EditorView, lineNumbers } from "@codemirror/view";
import { counted, element, find } from "../dom";
import { Layer } from "../editor/layer";
import { colouring } from "../editor/syntax";
import type { View } from "../engine/protocol";
import { viewer } from "../viewer";

const CHOSEN = Decoration.line({ class: "chosen" });

const foldedRuntime = codeFolding({
  preparePlaceholder: ({ doc }, { to }) => doc.lineAt(to).number,
  placeholderDOM(_, unfold, lines: number): HTMLElement {
    const button = element("button", "fold", `Show the runtime: ${counted(lines, "line")}`);
    button.onclick = unfold;
    return button;
  },
});

export class Listing {
  private readonly view = new EditorView({ parent: find("listing", HTMLElement) });
  private readonly chosen = new Layer();
  private name = "";
  private origins: View["origins"] = [];

  show(name: string, syntax: Extension, { text, origins, runtime_lines }: View): void {
    const { scrollTop } = this.view.scrollDOM;
    const extensions = [viewer(name), lineNumbers(), syntax, colouring, foldedRuntime, this.chosen.extension];
    let state = EditorState.create({ doc: text, extensions });
    if (runtime_lines > 1) {
      state = state.update({
        effects: foldEffect.of({ from: 0, to: state.doc.line(runtime_lines - 1).to }),
      }).state;
    }
    this.view.setState(state);
    this.view.scrollDOM.scrollTop = name === this.name ? scrollTop : 0;
    [this.name, this.origins] = [name, origins];
  }

  /** Marks what came from these lines of the source, and gives the number of lines marked. */
  choose(first: number, last: number): number {
    const { doc } = this.view.state;
    const starts = this.origins.flatMap((origin, index) =>
      origin !== null && origin >= first && origin <= last ? [doc.line(index + 1).from] : [],
    );
    this.view.dispatch({ effects: this.chosen.set(starts.map((start) => CHOSEN.range(start))) });
    if (starts[0] !== undefined) this.reveal(starts[0]);
    return starts.length;
  }

  /** CodeMirror's own scrolling would also move the page, on a phone away from the source. */
  private reveal(offset: number): void {
    const scroller = this.view.scrollDOM;
    this.view.requestMeasure({
      read: (view) => view.lineBlockAt(Math.min(offset, view.state.doc.length)).top,
      write: (top) => {
        const isInSight = top >= scroller.scrollTop && top < scroller.scrollTop + scroller.clientHeight * 0.8;
        if (!isInSight) scroller.scrollTop = top - scroller.clientHeight / 3;
      },
    });
  }
}
