import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { DIST } from "../scripts/paths";
import { siteTest, useBrowser } from "./site";

useBrowser();

siteTest("errors appear as one types, at the right columns, and a misspelling is mended", async (site) => {
  await site.open();
  await site.source.fill('"🌍" 1 dupp\nnonsense');
  await site.expect(".cm-lintRange-error", "dupp|nonsense");
  await site.expect("#problems .place", "1:8|2:1");
  await site.page.locator(".cm-lintRange-error").first().hover();
  await site.page.getByRole("button", { name: /Change to dup/ }).click();
  await site.expect(".cm-lintRange-error", "nonsense");
  await site.press("Run");
  await site.expect("#status", "The program has errors");
  await site.showTab("C");
  await site.expect("#caption", /has errors/);
});

siteTest("hover and completion know the program's own words", async (site) => {
  await site.openProgram("# Multiplies a number by itself.\n: square ( n -- n*n ) dup mul ;\n3 square\n");
  await site.page.locator("#source .syntax-word").last().hover();
  await site.expect(".hover", /square.*n -- n\*n.*Multiplies a number by itself/);
  await site.source.press("Control+End");
  await site.source.pressSequentially("squ");
  await site.expect(".cm-tooltip-autocomplete [aria-selected] .cm-completionLabel", "square");
  await site.page.getByRole("option", { name: /^square/ }).click();
  await site.expect("#source .syntax-word", "square|square|square");
});

siteTest("raw tru has its codes named, by hints and by the keyboard", async (site) => {
  await site.openProgram("(1) >><< <<<", { language: "tru" });
  await site.expect(".hint", /dup.*add/);
  await site.source.press("End");
  await site.source.press("ArrowLeft");
  await site.source.press("Control+i");
  await site.expect(".hover", /add/);
});

siteTest("choosing a line marks its C, and a remark leads to its loop", async (site) => {
  await site.openProgram("0 read-integer\ndup [ swap 7 add swap 1 sub dup ] drop\nprint-integer");
  await site.showTab("C");
  await site.expect("#caption", /^Choose a line/);
  await site.page.locator("#source .cm-line").nth(2).click();
  await site.expect("#caption", /^Line 3 became/);
  assert.doesNotMatch(await site.expect(".chosen", /tru_put_number/), /tru_next_integer/);
  await site.showTab("Remarks");
  await site.expect("#remarks li", /^2:5.*formula/);
  await site.page.locator("#remarks .place").first().click();
  assert.equal(await site.page.evaluate("String(getSelection())"), "[");
});

siteTest("deep nesting fits WebAssembly's stack", async (site) => {
  for (const depth of [30, 2000]) {
    await site.openProgram(
      `read-integer\n${"dup [ 1 sub\n".repeat(depth)}${"dup ]\n".repeat(depth)}print-integer`,
    );
    await site.showTab("C");
    await site.expect("#caption", /^Choose a line|^$/);
    assert.match(String((await site.download()).bytes), /int main\(/);
  }
});

siteTest("the user's program outlasts a reload, and a look at an example", async (site) => {
  await site.open();
  await site.source.fill("6 7 mul print-integer");
  await site.menu("Example").selectOption("fizzbuzz.truasm");
  await site.open();
  await site.expect("#example :checked", "Your program");
  await site.press("Run");
  await site.expect("#output .cm-line", "42");
});

for (const colorScheme of ["light", "dark"] as const) {
  siteTest(
    `a narrow phone fits the page, in ${colorScheme}`,
    async (site) => {
      await site.open();
      for (const tab of ["C", "Remarks", "Console"]) {
        await site.showTab(tab);
        assert.equal(await site.page.evaluate("document.documentElement.scrollWidth"), 320);
      }
      const background = String(await site.page.evaluate("getComputedStyle(document.body).backgroundColor"));
      assert.equal(Number(/\d+/.exec(background)) > 128, colorScheme === "light");
    },
    { colorScheme, viewport: { width: 320, height: 640 }, hasTouch: true, isMobile: true },
  );
}

test("the whole site is under 1.5 MB compressed", (context) => {
  const sizes = readdirSync(DIST).map((file) => gzipSync(readFileSync(join(DIST, file))).length);
  const total = sizes.reduce((sum, size) => sum + size);
  context.diagnostic(`${total} bytes`);
  assert.ok(total < 1_500_000);
});
