// Takes the manual's picture of the site as it was last built.

import { join } from "node:path";
import { launch, Site } from "../tests/site";
import { PROJECT } from "./paths";
import { serve } from "./server";

const text = `# Prints the start below a limit that has the longest Collatz trail.

: next ( n -- n )
  dup 2 mod if 3 mul 1 add else 2 div then ;

: length ( n -- steps )
  0 swap
  begin dup 1 gt while
    next swap 1 add swap
  repeat drop ;

1 0 { best most }
read-integer 1 do
  i length dup most gt
  if to most i to best else drop then
loop
best print-integer "\\n"
`;

const [browser, server] = [await launch(), await serve(0)];
const page = await browser.newPage({ viewport: { width: 1400, height: 680 }, deviceScaleFactor: 1.5 });
const site = new Site(page, server.url);
await site.openProgram(text, { input: "1000\n" });
await page.locator("#source .cm-gutterElement", { hasText: /^4$/ }).click();
await site.press("Run");
for (let round = 0; round < 20; round++) {
  await site.press("Continue");
  await site.expect("#status", /^At a breakpoint/);
}
for (let step = 0; step < 2; step++) await site.press("Step");
await site.showTab("C");
await site.expect("#caption", /^Line 4 became/);
await site.expect(".chosen .syntax-control", /if/);
await page.mouse.move(0, 0);
await page.screenshot({ path: join(PROJECT, "docs", "playground.png"), animations: "disabled" });
await Promise.all([browser.close(), server.close()]);
