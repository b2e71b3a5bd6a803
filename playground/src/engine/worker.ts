// Runs the compiler away from the page.

import { type Ask, instantiate } from "./module";
import type { FromWorker, ToWorker } from "./protocol";

// A running program cannot be interrupted to flush its output, so the first prints go out one by one.
// Later ones are gathered, or endless output would flood the page with messages.
const PROMPT_PRINTS = 5000;
const GATHERING_MS = 30;

let compiler: Promise<Ask> | undefined;
let waiting: number[] = [];
let prints = 0;
let flushedAt = 0;

function send(message: FromWorker): void {
  postMessage(message);
}

function flush(): void {
  if (waiting.length > 0) send({ printed: Uint8Array.from(waiting) });
  waiting = [];
  flushedAt = Date.now();
}

function print(bytes: Uint8Array): void {
  for (const byte of bytes) waiting.push(byte);
  prints += 1;
  if (prints <= PROMPT_PRINTS || Date.now() - flushedAt >= GATHERING_MS) flush();
}

addEventListener("message", async ({ data }: MessageEvent<ToWorker>) => {
  if (data instanceof WebAssembly.Module) {
    compiler = instantiate(data, print);
    return;
  }
  try {
    const ask = await compiler;
    prints = 0;
    const began = performance.now();
    const reply = ask?.(data) ?? { error: "the compiler has not been loaded" };
    flush();
    send({ ...reply, ms: performance.now() - began });
  } catch (error) {
    flush();
    send({ crash: String(error) });
  }
});
