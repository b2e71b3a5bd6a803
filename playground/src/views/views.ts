// The pane beside the source. Only the view in sight is made, in a worker of its own.

import { capitalised, counted, download, find } from "../dom";
import { VIEW_SYNTAX } from "../editor/syntax";
import { Cancelled, describe, type Engine } from "../engine/engine";
import type { Program, Remark, Span, View } from "../engine/protocol";
import { isTru } from "../languages";
import { Listing } from "./listing";
import { MOST_REMARKS, renderRemarks } from "./remarks";
import { type Tab, Tabs } from "./tabs";

const TYPING_DELAY_MS = 200;
const NAMES = { c: "C", tru: "tru", ir: "IR" };
const HAS_ERRORS = "The program has errors, which are listed under the source.";

export interface Subject {
  program(): Program;
  /** The source's file name, without its extension. */
  stem(): string;
  select(span: Span): void;
}

export class Views {
  readonly tabs = new Tabs(() => this.refresh(0));
  private readonly listing = new Listing();
  private readonly panel = find("view-panel", HTMLElement);
  private readonly remarks = find("remarks", HTMLElement);
  private readonly level = find("level", HTMLSelectElement);
  private readonly save = find("save-view", HTMLButtonElement);
  /** The name of the listing in sight, if it is up to date and knows its lines' origins. */
  private traced: string | undefined;
  private lines: [number, number] | undefined;
  private refreshes = 0;
  private timer: number | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly subject: Subject,
  ) {
    this.level.onchange = () => this.refresh(0);
  }

  programChanged(): void {
    this.lines = undefined;
    this.tabs.hide(isTru(this.subject.program().language) ? [] : ["tru", "remarks"]);
    this.refresh(TYPING_DELAY_MS);
  }

  chooseLines(first: number, last: number): void {
    this.lines = [first, last];
    if (!this.traced) return;
    const count = this.listing.choose(first, last);
    const [source, have] =
      first === last ? [`Line ${first + 1}`, "has"] : [`Lines ${first + 1} to ${last + 1}`, "have"];
    this.say(
      count
        ? `${source} became ${counted(count, "line")} of ${this.traced}.`
        : `${source} ${have} no separate ${this.traced}.`,
    );
  }

  private refresh(delay: number): void {
    const [number, tab] = [++this.refreshes, this.tabs.selected];
    clearTimeout(this.timer);
    this.traced = undefined;
    this.panel.ariaBusy = "true";
    this.save.disabled = true;
    this.save.hidden = tab === "remarks";
    this.level.hidden = tab === "tru";
    this.timer = window.setTimeout(async () => {
      this.engine.cancelIfSlow();
      if (tab === "run") return;
      const draw = await this.make(tab).catch((error) => () => {
        if (!(error instanceof Cancelled)) this.showOnly(null, `${capitalised(describe(error))}.`);
      });
      if (number !== this.refreshes) return;
      draw();
      this.panel.ariaBusy = "false";
    }, delay);
  }

  /** Asks the compiler, and gives a function that shows its answer. */
  private async make(tab: Exclude<Tab, "run">): Promise<() => void> {
    const [program, level, stem] = [this.subject.program(), Number(this.level.value), this.subject.stem()];
    if (tab === "remarks") {
      const remarks = await this.engine.call("remarks", { program, level });
      return () => (remarks ? this.showRemarks(remarks) : this.showOnly(null, HAS_ERRORS));
    }
    const view = await this.engine.call(tab, { program, level, file: `${stem}.${program.language}` });
    return () => (view ? this.showListing(tab, view, `${stem}.${tab}`) : this.showOnly(null, HAS_ERRORS));
  }

  private showListing(tab: keyof typeof NAMES, view: View, file: string): void {
    const isTraced = view.origins.some((origin) => origin !== null);
    const caption =
      tab === "tru"
        ? "Plain tru, with an instruction a line."
        : isTraced
          ? `Choose a line of the source to see its ${NAMES[tab]}.`
          : "";
    this.showOnly("listing", caption);
    this.listing.show(NAMES[tab], VIEW_SYNTAX[tab], view);
    this.traced = isTraced ? NAMES[tab] : undefined;
    if (this.lines) this.chooseLines(...this.lines);
    this.save.disabled = false;
    this.save.title = `Download ${file}`;
    this.save.onclick = () => download(file, view.text);
  }

  private showRemarks(remarks: Remark[]): void {
    const count =
      remarks.length > MOST_REMARKS ? `the first ${MOST_REMARKS} loops` : counted(remarks.length, "loop");
    this.showOnly(
      "remarks",
      remarks.length ? `What the optimiser made of ${count}.` : "There is no loop to remark on.",
    );
    this.remarks.replaceChildren(...renderRemarks(remarks, this.subject.select));
  }

  private showOnly(part: "listing" | "remarks" | null, caption: string): void {
    for (const id of ["listing", "remarks"]) find(id, HTMLElement).hidden = id !== part;
    this.say(caption);
  }

  private say(caption: string): void {
    find("caption", HTMLElement).textContent = caption;
  }
}
