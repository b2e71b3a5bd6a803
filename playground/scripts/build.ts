// Builds the whole site into `dist`.
//
//     --page     leaves the compiler as it was last built
//     --serve    then serves the site, on the port in PORT or else a free one from 8000

import { spawnSync } from "node:child_process";
import { copyFileSync, cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { build } from "esbuild";
import { readExamples } from "./examples";
import { DIST, PLAYGROUND, PROJECT } from "./paths";
import { serve } from "./server";

const TARGET = "wasm32-unknown-unknown";
const TARGET_DIR = join(PROJECT, "target", "playground");

function buildCompiler(): void {
  const args = ["build", "--locked", "--release", "--target", TARGET, "--target-dir", TARGET_DIR];
  const { status, error } = spawnSync("cargo", args, { cwd: join(PLAYGROUND, "wasm"), stdio: "inherit" });
  if (status === 0) return;
  console.error(
    error ? `cannot run cargo: ${error.message}` : `If the target is missing: rustup target add ${TARGET}`,
  );
  process.exit(1);
}

async function buildPage(): Promise<void> {
  rmSync(DIST, { recursive: true, force: true });
  cpSync(join(PLAYGROUND, "public"), DIST, { recursive: true });
  copyFileSync(join(TARGET_DIR, TARGET, "release", "tru2c_playground.wasm"), join(DIST, "tru2c.wasm"));
  await build({
    absWorkingDir: PLAYGROUND,
    entryPoints: { main: "src/main.ts", worker: "src/engine/worker.ts" },
    define: { EXAMPLES: JSON.stringify(readExamples()) },
    outdir: DIST,
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2023",
    logLevel: "warning",
  });
}

const { values } = parseArgs({ options: { page: { type: "boolean" }, serve: { type: "boolean" } } });
if (!values.page) buildCompiler();
await buildPage();
console.log(`The playground is in ${DIST}`);
if (values.serve) {
  const { url } = await serve(process.env.PORT ? Number(process.env.PORT) : undefined);
  console.log(`Open ${url}, and press Ctrl-C here when you are done.`);
}
