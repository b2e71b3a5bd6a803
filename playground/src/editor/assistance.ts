// Hover and completion, both answered by the compiler.

import { autocompletion, type CompletionContext, type CompletionResult } from "@codemirror/autocomplete";
import type { Extension } from "@codemirror/state";
import { activateHover, type EditorView, hoverTooltip, keymap, type Tooltip } from "@codemirror/view";
import { element, prose } from "../dom";
import type { Engine } from "../engine/engine";
import type { Program } from "../engine/protocol";
import { toPlace, toRange } from "./places";

/** A request that fails shows nothing: the analysis of the same text reports why. */
export function assistance(engine: Engine, program: () => Program): Extension {
  async function hover(view: EditorView, offset: number): Promise<Tooltip | null> {
    const { doc } = view.state;
    const found = await engine
      .call("hover", { program: program(), at: toPlace(doc, offset) })
      .catch(() => null);
    if (!found) return null;
    const { from, to } = toRange(doc, found.span);
    const paragraphs = found.paragraphs.map((text) => element("p", "", ...prose(text)));
    const dom = element("div", "hover", element("div", "signature", found.code), ...paragraphs);
    return { pos: from, end: to, above: true, create: () => ({ dom }) };
  }

  async function complete({
    state: { doc },
    pos,
    explicit,
  }: CompletionContext): Promise<CompletionResult | null> {
    const found = await engine
      .call("complete", { program: program(), at: toPlace(doc, pos) })
      .catch(() => null);
    if (!found) return null;
    const { from } = toRange(doc, found.span);
    // A list that opened by itself takes the next Enter, which after a number or a whole word is a line break.
    const typed = doc.sliceString(from, pos);
    const isWhole = /^-?\d*$/.test(typed) || found.items.some((item) => item.label === typed);
    if (isWhole && !explicit) return null;
    const options = found.items.map(({ label, text, detail, comment, class: type }) => ({
      label,
      detail,
      type,
      apply: text,
      ...(comment && { info: () => element("div", "", ...prose(comment)) }),
    }));
    return { from, options };
  }

  function hoverAtCursor(view: EditorView): boolean {
    activateHover(view, view.state.selection.main.head, 1, {
      until: (it) => it.docChanged || !!it.selection,
    });
    return true;
  }

  return [
    hoverTooltip(hover, { hideOnChange: true }),
    autocompletion({ override: [complete], icons: false }),
    keymap.of([{ key: "Ctrl-i", run: hoverAtCursor, preventDefault: true }]),
  ];
}
