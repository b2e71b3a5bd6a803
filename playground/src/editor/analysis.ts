// Shows the compiler's messages, colours and hints in the text.

import type { Diagnostic } from "@codemirror/lint";
import { setDiagnostics } from "@codemirror/lint";
import type { Extension, Text } from "@codemirror/state";
import { Decoration, type EditorView, WidgetType } from "@codemirror/view";
import { element, prose } from "../dom";
import type { Analysis, Message, Span } from "../engine/protocol";
import { Layer, mark } from "./layer";
import { label, toOffset, toRange } from "./places";

const colours = new Layer();
const hints = new Layer();

export const analysisLayers: Extension = [colours.extension, hints.extension];

export function showAnalysis(view: EditorView, analysis: Analysis): void {
  const { doc } = view.state;
  const diagnostics = analysis.messages.flatMap((it) => (it.span ? [toDiagnostic(doc, it, it.span)] : []));
  const marks = analysis.highlights.flatMap(([span, kind]) => mark(`syntax-${kind}`, toRange(doc, span)));
  const widgets = analysis.hints.map(({ at, text, tooltip }) =>
    Decoration.widget({ widget: new Hint(text, tooltip ?? ""), side: 1 }).range(toOffset(doc, at)),
  );
  view.dispatch(setDiagnostics(view.state, diagnostics), {
    effects: [colours.set(marks), hints.set(widgets)],
  });
}

/** What a message says besides its headline. */
export function details({ label: mark, related, help }: Message): HTMLElement[] {
  const lines = [mark, ...related.map(([span, text]) => `${label(span)}: ${text}`), help && `help: ${help}`];
  return lines.flatMap((line) => (line ? [element("span", "detail", ...prose(line))] : []));
}

function toDiagnostic(doc: Text, message: Message, span: Span): Diagnostic {
  const { severity, text, fix } = message;
  const apply = (view: EditorView): void => {
    if (fix && view.state.doc === doc)
      view.dispatch({ changes: { ...toRange(doc, fix.span), insert: fix.text } });
    view.focus();
  };
  return {
    ...toRange(doc, span),
    severity: severity === "note" ? "info" : severity,
    message: text,
    renderMessage: () => element("span", "", ...prose(text), ...details(message)),
    actions: fix ? [{ name: fix.text ? `Change to ${fix.text}` : "Remove", apply }] : [],
  };
}

class Hint extends WidgetType {
  constructor(
    private readonly text: string,
    private readonly tooltip: string,
  ) {
    super();
  }

  override eq(other: Hint): boolean {
    return other.text === this.text && other.tooltip === this.tooltip;
  }

  override ignoreEvent(): boolean {
    return false;
  }

  toDOM(): HTMLElement {
    const hint = element("span", "hint", this.text);
    hint.title = this.tooltip;
    hint.ariaHidden = "true";
    return hint;
  }
}
