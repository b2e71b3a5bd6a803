// The buttons and keys that drive a run, and the line that says how it stands.

import { capitalised, counted, find, prose } from "../dom";
import { label } from "../editor/places";
import type { Progress, Runner } from "./runner";
import { showStacks } from "./stacks";

export class Controls {
  private readonly run = find("run", HTMLButtonElement);
  private readonly back = find("back", HTMLButtonElement);
  private readonly step = find("step", HTMLButtonElement);
  private readonly stop = find("stop", HTMLButtonElement);
  private phase: Progress["phase"] = "ready";

  constructor(runner: Runner, onStart: () => void) {
    onPress(this.run, () => {
      if (this.phase === "running") return runner.pause();
      if (!isPaused(this.phase)) onStart();
      runner.run();
    });
    onPress(this.back, () => runner.back());
    onPress(this.step, () => runner.step());
    onPress(this.stop, () => runner.stop("stopped"));
    // These come before the editor's own keys.
    addEventListener("keydown", (event) => this.pressKey(event), { capture: true });
  }

  show(progress: Progress, canStep: boolean): void {
    const { phase, state } = progress;
    const isRunning = phase === "running";
    this.phase = phase;
    const action = isRunning && canStep ? "Pause" : isPaused(phase) ? "Continue" : "Run";
    // Replacing the label in the middle of a click would lose the click.
    if (this.run.dataset.action !== action) this.run.dataset.action = this.run.textContent = action;
    enable(this.run, canStep || !isRunning);
    enable(this.back, !isRunning && !!state?.steps);
    enable(this.step, canStep && !isRunning && (!state || isPaused(phase)));
    enable(this.stop, isRunning || !!state);
    document.body.classList.toggle("can-step", canStep);

    const status = find("status", HTMLElement);
    status.dataset.phase = phase;
    // A screen reader should not count along.
    status.ariaBusy = String(isRunning);
    status.replaceChildren(...prose(describe(progress)));
    showStacks(state);
  }

  private pressKey(event: KeyboardEvent): void {
    if (!(event.ctrlKey || event.metaKey) || event.altKey) return;
    const buttons: Record<string, HTMLElement> = {
      Enter: event.shiftKey ? this.stop : this.run,
      ".": this.step,
      ",": this.back,
    };
    const button = buttons[event.key];
    if (!button) return;
    event.preventDefault();
    event.stopPropagation();
    button.click();
  }
}

function isPaused(phase: Progress["phase"]): boolean {
  return phase === "paused" || phase === "breakpoint";
}

/** A button that is truly disabled would lose the keyboard's focus. */
function enable(button: HTMLElement, isEnabled: boolean): void {
  button.ariaDisabled = String(!isEnabled);
}

function onPress(button: HTMLElement, act: () => void): void {
  button.onclick = (): void => {
    if (button.ariaDisabled !== "true") act();
  };
}

function describe({ phase, state, failure }: Progress): string {
  const steps = state ? counted(state.steps, "step") : "";
  const after = steps && ` after ${steps}`;
  switch (phase) {
    case "ready":
      return "Ready";
    case "running":
      return steps ? `Running: ${steps}` : "Running";
    case "paused":
      return state?.steps ? `Paused${after}` : "Paused at the start";
    case "breakpoint":
      return `At a breakpoint${after}`;
    case "ended":
      return `Ended${after}`;
    case "stopped":
      return "Stopped";
    case "failed":
      return failure?.span
        ? `Error at ${label(failure.span)}: ${failure.message}`
        : capitalised(failure?.message ?? "");
  }
}
