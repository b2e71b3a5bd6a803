import "./style/page.css";
import "./style/code.css";
import { find, notify } from "./dom";
import { describe } from "./engine/engine";
import { Playground } from "./playground";
import type { Example } from "./work";

/** The project's examples, which the build puts in. */
declare const EXAMPLES: Example[];

async function start(): Promise<void> {
  const response = await fetch(new URL("tru2c.wasm", import.meta.url));
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  // Compiling it as a stream would need the host to know WebAssembly's media type.
  const module = await WebAssembly.compile(await response.arrayBuffer());
  await new Playground(module, EXAMPLES).start();
}

const hints = find("hints", HTMLInputElement);
hints.onchange = () => document.body.classList.toggle("no-hints", !hints.checked);
find("dismiss", HTMLElement).onclick = () => notify("");

start()
  .catch((error) => notify(`The compiler could not be loaded: ${describe(error)}.`))
  .finally(() => document.body.classList.remove("loading"));
