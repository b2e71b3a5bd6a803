// The page's handle on one worker, which starts when it is needed and can be ended at any time.

import type { FromWorker, Methods } from "./protocol";

/** Work that is younger than this is cheaper to wait for than to end. */
const STALE_MS = 400;

/** What a call fails with when its worker was ended on purpose. */
export class Cancelled extends Error {}

interface Call {
  madeAt: number;
  resolve(result: unknown): void;
  reject(error: Error): void;
}

export class Engine {
  /** The worker's own time for the last answer. A busy page does not add to it. */
  lastMs = 0;
  private worker: Worker | undefined;
  private calls: Call[] = [];

  constructor(
    private readonly module: WebAssembly.Module,
    private readonly print: (bytes: Uint8Array) => void = () => {},
  ) {}

  call<Method extends keyof Methods>(
    method: Method,
    parameters: Methods[Method][0],
  ): Promise<Methods[Method][1]> {
    this.worker ??= this.start();
    this.worker.postMessage({ method, ...parameters });
    return new Promise((resolve, reject) => {
      this.calls.push({ madeAt: performance.now(), resolve: resolve as Call["resolve"], reject });
    });
  }

  /** Ends the worker, with whatever it is doing and all that it holds. */
  cancel(reason: Error = new Cancelled()): void {
    this.worker?.terminate();
    this.worker = undefined;
    for (const call of this.calls.splice(0)) call.reject(reason);
  }

  /** For when no answer that is still to come is wanted. */
  cancelIfSlow(): void {
    const [oldest] = this.calls;
    if (oldest && performance.now() - oldest.madeAt > STALE_MS) this.cancel();
  }

  private start(): Worker {
    const worker = new Worker(new URL("worker.js", import.meta.url));
    worker.postMessage(this.module);
    worker.onmessage = ({ data }: MessageEvent<FromWorker>): void => {
      if (worker === this.worker) this.receive(data);
    };
    worker.onerror = (): void => {
      if (worker === this.worker) this.cancel(new Error("the compiler could not start: reload the page"));
    };
    return worker;
  }

  private receive(message: FromWorker): void {
    if ("ms" in message) this.lastMs = message.ms;
    if ("printed" in message) this.print(message.printed);
    else if ("crash" in message)
      this.cancel(new Error(`the compiler stopped, perhaps out of memory (${message.crash})`));
    else if ("error" in message) this.calls.shift()?.reject(new Error(message.error));
    else this.calls.shift()?.resolve(message.result);
  }
}

export function describe(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
