import { standardKeymap } from "@codemirror/commands";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";

/** Text to read, select and search. Only what is in sight is drawn, so it may be very long. */
export function viewer(name: string): Extension {
  return [
    EditorState.readOnly.of(true),
    // A phone should not raise its keyboard for it.
    EditorView.contentAttributes.of({ "aria-label": name, inputmode: "none" }),
    keymap.of([...standardKeymap, ...searchKeymap]),
  ];
}
