// Ties the page's parts to one piece of work.

import { find, notify } from "./dom";
import { Editor } from "./editor/editor";
import { describe, Engine } from "./engine/engine";
import type { Language } from "./engine/protocol";
import { isTru } from "./languages";
import { fromFragment, toFragment } from "./link";
import { DRAFT, LINK, Menus } from "./menus";
import { Controls } from "./run/controls";
import { Output } from "./run/output";
import { type Progress, Runner } from "./run/runner";
import { Views } from "./views/views";
import { type Example, loadDraft, saveDraft, type Work } from "./work";

export class Playground {
  private readonly input = find("input", HTMLTextAreaElement);
  private readonly output = new Output();
  private readonly editor: Editor;
  private readonly runner: Runner;
  private readonly controls: Controls;
  private readonly views: Views;
  private readonly menus: Menus;
  private draft = loadDraft();
  private origin = DRAFT;
  private isStored = true;

  constructor(
    module: WebAssembly.Module,
    private readonly examples: Example[],
  ) {
    this.editor = new Editor(new Engine(module), {
      edited: () => this.edited(),
      choseLines: (first, last) => this.views.chooseLines(first, last),
      changedBreakpoints: () => this.runner.sendBreakpoints(),
    });
    this.runner = new Runner(module, this.output, {
      work: () => this.work,
      breakpoints: () => this.editor.breakpoints,
      show: (progress) => this.showProgress(progress),
    });
    this.views = new Views(new Engine(module), {
      program: () => this.editor.program,
      stem: () => this.example?.file.replace(/\.\w+$/, "") ?? "program",
      select: (span) => this.editor.select(span),
    });
    this.controls = new Controls(this.runner, () => this.showConsole());
    this.menus = new Menus(examples, {
      choseLanguage: (language) => this.chooseLanguage(language),
      choseDialect: (dialect) => this.alter({ dialect }),
      choseOrigin: (origin) => this.open(origin),
    });
    this.input.oninput = () => (this.origin === DRAFT ? this.edited() : this.changed());
    find("share", HTMLElement).onclick = () => this.share().catch((error) => notify(describe(error)));
    addEventListener("hashchange", () => this.openLink(location.hash));
  }

  async start(): Promise<void> {
    const [{ hash }, [first]] = [location, this.examples];
    if (this.draft) this.load(this.draft, DRAFT);
    else if (first) this.load(first, first.file);
    await this.openLink(hash);
  }

  private get work(): Work {
    return { ...this.editor.program, input: this.input.value };
  }

  /** The example in hand, until its text is edited. */
  private get example(): Example | undefined {
    return this.examples.find(({ file }) => file === this.origin);
  }

  private load(work: Work, origin: string): void {
    this.origin = origin;
    this.input.value = work.input;
    this.editor.load(work);
    this.output.truncate(0);
    this.menus.show(work, origin, !!this.draft);
    this.changed();
  }

  private open(origin: string): void {
    const work = origin === DRAFT ? this.draft : this.examples.find(({ file }) => file === origin);
    if (work) this.load(work, origin);
    notify("");
  }

  /** An example gives way to one in the new language. The user's own text stays. */
  private chooseLanguage(language: Language): void {
    const first = this.examples.find((example) => example.language === language);
    if (this.example && first) this.open(first.file);
    else this.alter({ language, dialect: "standard" });
  }

  private alter(change: Partial<Work>): void {
    this.load({ ...this.work, ...change }, this.origin);
    if (this.origin === DRAFT) this.edited();
  }

  /** Whatever has its text edited becomes the user's program. */
  private edited(): void {
    this.draft = this.work;
    const wasStored = this.isStored;
    this.isStored = saveDraft(this.draft);
    if (wasStored && !this.isStored)
      notify("This browser will not keep your program once the page is closed.");
    if (this.origin !== DRAFT) this.menus.show(this.draft, DRAFT, true);
    this.origin = DRAFT;
    this.changed();
  }

  private changed(): void {
    this.runner.stop("ready");
    this.views.programChanged();
    // The address must not seem to hold what it does not.
    if (location.hash) history.replaceState(null, "", location.pathname + location.search);
  }

  private showConsole(): void {
    this.views.tabs.select("run");
    // On a phone the output is below the fold. This brings it up, with the buttons still in sight.
    const isHidden = find("output", HTMLElement).getBoundingClientRect().top > innerHeight - 100;
    if (isHidden && this.editor.breakpoints.length === 0) find("controls", HTMLElement).scrollIntoView();
  }

  private showProgress(progress: Progress): void {
    const { phase, state, failure } = progress;
    const place = phase === "running" ? undefined : state;
    const word = place?.word ?? failure?.span ?? null;
    this.controls.show(progress, isTru(this.editor.language));
    this.editor.showProgress(word, place?.callers, phase === "failed");
    if (word) this.views.chooseLines(word.start.line, word.start.line);
  }

  private async openLink(fragment: string): Promise<void> {
    if (!fragment) return;
    try {
      this.load(await fromFragment(fragment), LINK);
      history.replaceState(null, "", fragment);
      notify("");
    } catch (error) {
      notify(describe(error));
    }
  }

  private async share(): Promise<void> {
    history.replaceState(null, "", await toFragment(this.work));
    try {
      await navigator.clipboard.writeText(location.href);
      notify("The link is copied. It holds the program and its input.", "news");
    } catch {
      notify("The link is in the address bar. It holds the program and its input.", "news");
    }
  }
}
