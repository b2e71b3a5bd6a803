// Runs a module built with examples/web/host.c on the standard streams: node run-wasm.mjs GUEST.wasm
import { readFileSync } from "node:fs";
import { run } from "../../examples/web/guest.mjs";

const module = new WebAssembly.Module(readFileSync(process.argv[2]));
const error = run(module, readFileSync(0), (bytes) => process.stdout.write(bytes));
if (error !== null) process.stdout.write(`${error}\n`);
