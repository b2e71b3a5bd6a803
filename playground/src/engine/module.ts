// JavaScript's side of `wasm/src/host.rs`.

import type { Reply } from "./protocol";

interface Exports {
  memory: WebAssembly.Memory;
  reserve(length: number): number;
  answer(): void;
}

export type Ask = (request: object) => Reply;

/** `print` must copy the bytes that it keeps. */
export async function instantiate(
  module: WebAssembly.Module,
  print: (bytes: Uint8Array) => void,
): Promise<Ask> {
  let reply = "";
  // Addresses past 2 GiB arrive as negative numbers.
  const bytesAt = (address: number, length: number): Uint8Array =>
    new Uint8Array(exports.memory.buffer, address >>> 0, length);
  const host = {
    reply: (address: number, length: number): void => {
      reply = new TextDecoder().decode(bytesAt(address, length));
    },
    print: (address: number, length: number): void => print(bytesAt(address, length)),
  };
  const exports = (await WebAssembly.instantiate(module, { host })).exports as unknown as Exports;
  return (request) => {
    // Rust's strings cannot hold half of a surrogate pair.
    const json = JSON.stringify(request, (_, value) =>
      typeof value === "string" ? value.toWellFormed() : value,
    );
    const bytes = new TextEncoder().encode(json);
    bytesAt(exports.reserve(bytes.length), bytes.length).set(bytes);
    exports.answer();
    return JSON.parse(reply);
  };
}
