// The page against the command, which `cargo build` has put in target/debug.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { readExamples } from "../scripts/examples";
import { PROJECT } from "../scripts/paths";
import { LANGUAGES } from "../src/languages";
import type { Example } from "../src/work";
import { siteTest, useBrowser } from "./site";

const FLAGS = { standard: [], pytru: ["--dialect", "pytru"], packed: ["--bits", "packed"] };

function command({ file, dialect, input }: Example, ...flags: string[]): string {
  const args = ["-q", ...FLAGS[dialect], ...flags, file];
  const options = { cwd: join(PROJECT, "examples"), ...(flags.includes("--run") && { input }) };
  return execFileSync(join(PROJECT, "target", "debug", "tru2c"), args, options).toString();
}

useBrowser();

for (const language of Object.keys(LANGUAGES)) {
  siteTest(`each ${language} example has the command's output and C`, async (site) => {
    const examples = readExamples().filter((example) => example.language === language);
    assert.ok(examples.length > 0);
    await site.open();
    await site.menu("Language").selectOption(language);
    await site.expect("#example option", examples.map(({ file }) => file).join("|"));
    for (const example of examples) {
      await site.menu("Example").selectOption(example.file);
      await site.press("Run");
      assert.match(await site.expect("#status", /^(?!Running|Ready)./), /^Ended/, example.file);
      assert.equal(String((await site.download()).bytes), command(example, "--run"), example.file);
      await site.showTab("C");
      const { name, bytes } = await site.download();
      assert.equal(name, example.file.replace(/\w+$/, "c"));
      assert.equal(String(bytes), command(example, "-o", "-"), example.file);
    }
  });
}

siteTest("the tru and the IR are the command's, at the chosen level", async (site) => {
  const [example] = readExamples();
  assert.ok(example);
  await site.open();
  await site.showTab("tru");
  assert.equal(String((await site.download()).bytes), command(example, "--emit", "pretty"));
  await site.showTab("IR");
  for (const level of ["-O0", "-O1", "-O2"]) {
    await site.menu("Optimisation").selectOption({ label: level });
    assert.equal(String((await site.download()).bytes), command(example, level, "--emit", "ir"));
  }
});
