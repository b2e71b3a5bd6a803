// Runs, pauses and steps a program in a worker of its own.

import { Cancelled, describe, Engine } from "../engine/engine";
import type { Failure, State } from "../engine/protocol";
import { isTru } from "../languages";
import type { Work } from "../work";
import type { Output } from "./output";

/** A run is cut into slices of about this long, between which it can be paused. */
const SLICE_MS = 40;
const FIRST_SLICE_STEPS = 1000;

export interface Progress {
  phase: "ready" | "running" | "paused" | "breakpoint" | "ended" | "failed" | "stopped";
  /** Only for tru and truasm. */
  state?: State | undefined;
  failure?: Failure | undefined;
}

export interface Subject {
  work(): Work;
  breakpoints(): number[];
  show(progress: Progress): void;
}

export class Runner {
  private readonly engine: Engine;
  private progress: Progress = { phase: "ready" };
  private wantsPause = false;
  /** Commands wait for each other, so that no press of a key is lost. A stop drops those that wait. */
  private queue: Promise<void> = Promise.resolve();
  private stops = 0;

  constructor(
    module: WebAssembly.Module,
    private readonly output: Output,
    private readonly subject: Subject,
  ) {
    this.engine = new Engine(module, (bytes) => output.append(bytes));
  }

  /** Goes on from a pause, and otherwise starts anew. */
  run(): void {
    this.wantsPause = false;
    this.enqueue(() => (isTru(this.subject.work().language) ? this.runInSlices() : this.runWhole()));
  }

  pause(): void {
    this.wantsPause = true;
  }

  /** The first press starts the program, and pauses before its first word. */
  step(): void {
    this.enqueue(async () => {
      if (!this.progress.state) this.arrive(await this.start());
      else this.arrive(await this.engine.call("forward", { steps: 1 }));
    });
  }

  back(): void {
    this.enqueue(async () => {
      if (this.progress.state) this.arrive(await this.engine.call("back", { steps: 1 }));
    });
  }

  /** Ends the run, and leaves its output. */
  stop(phase: "ready" | "stopped"): void {
    this.stops += 1;
    this.engine.cancel();
    this.report({ phase });
  }

  sendBreakpoints(): void {
    if (!this.progress.state) return;
    // This does not wait its turn, as the run that it is for may never end.
    this.engine
      .call("breakpoints", { breakpoints: this.subject.breakpoints() })
      .catch((error) => this.fail(error));
  }

  private enqueue(command: () => Promise<void>): void {
    const { stops } = this;
    this.queue = this.queue
      .then(() => (stops === this.stops ? command() : undefined))
      .catch((error) => this.fail(error));
  }

  private fail(error: unknown): void {
    if (!(error instanceof Cancelled))
      this.report({ phase: "failed", failure: { message: describe(error), span: null } });
  }

  private async runWhole(): Promise<void> {
    const { input, ...program } = this.subject.work();
    this.output.truncate(0);
    this.report({ phase: "running" });
    const failure = await this.engine.call("run", { program, input });
    this.report(failure ? { phase: "failed", failure } : { phase: "ended" });
  }

  private async runInSlices(): Promise<void> {
    let state =
      this.progress.phase === "paused" || this.progress.phase === "breakpoint"
        ? this.progress.state
        : undefined;
    let isStopped = false;
    if (!state) {
      this.report({ phase: "running" });
      state = await this.start();
      isStopped = state.status.kind !== "paused";
    }
    for (let steps = FIRST_SLICE_STEPS; !isStopped && !this.wantsPause; ) {
      this.report({ phase: "running", state });
      state = await this.engine.call("forward", { steps });
      steps = Math.ceil(steps * Math.min(4, SLICE_MS / this.engine.lastMs));
      isStopped = state.status.kind !== "paused";
    }
    this.arrive(state);
  }

  private start(): Promise<State> {
    const { input, ...program } = this.subject.work();
    this.output.truncate(0);
    return this.engine.call("start", { program, input, breakpoints: this.subject.breakpoints() });
  }

  private arrive(state: State): void {
    const { status, printed } = state;
    this.output.truncate(printed);
    this.report({
      phase: status.kind,
      state,
      failure: status.kind === "failed" ? status.failure : undefined,
    });
  }

  private report(progress: Progress): void {
    this.progress = progress;
    this.subject.show(progress);
  }
}
