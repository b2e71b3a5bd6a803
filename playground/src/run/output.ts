// What a program has printed: bytes, shown as UTF-8.

import { EditorState } from "@codemirror/state";
import { EditorView, highlightSpecialChars, placeholder } from "@codemirror/view";
import { download, find } from "../dom";
import { viewer } from "../viewer";

/** How near its end the reader must be for the view to follow new output. */
const FOLLOWING_PIXELS = 40;

export class Output {
  private readonly view = new EditorView({
    parent: find("output", HTMLElement),
    extensions: [
      viewer("Output"),
      EditorState.lineSeparator.of("\n"),
      highlightSpecialChars(),
      placeholder("Nothing has been printed."),
    ],
  });
  private bytes = new Uint8Array(0);
  private length = 0;
  /** How many of the bytes are in the view. Undefined if it has some that were taken back. */
  private shown: number | undefined;
  private decoder = new TextDecoder();
  private isDue = false;

  constructor() {
    find("save-output", HTMLElement).onclick = () => download("output.txt", this.bytes.slice(0, this.length));
  }

  append(added: Uint8Array): void {
    if (this.length + added.length > this.bytes.length) {
      const larger = new Uint8Array(2 * (this.length + added.length));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    this.bytes.set(added, this.length);
    this.length += added.length;
    this.drawSoon();
  }

  truncate(length: number): void {
    if (length >= this.length) return;
    this.length = length;
    this.shown = undefined;
    this.drawSoon();
  }

  private drawSoon(): void {
    if (!this.isDue) requestAnimationFrame(() => this.draw());
    this.isDue = true;
  }

  private draw(): void {
    const { scrollHeight, scrollTop, clientHeight } = this.view.scrollDOM;
    const follows = this.shown === undefined || scrollHeight - scrollTop - clientHeight < FOLLOWING_PIXELS;
    const to = this.view.state.doc.length;
    if (this.shown === undefined) this.decoder = new TextDecoder("utf-8", { ignoreBOM: true });
    const insert = this.decoder.decode(this.bytes.subarray(this.shown, this.length), { stream: true });
    this.view.dispatch({ changes: { from: this.shown === undefined ? 0 : to, to, insert } });
    if (follows) this.view.scrollDOM.scrollTop = this.view.scrollDOM.scrollHeight;
    [this.shown, this.isDue] = [this.length, false];
  }
}
