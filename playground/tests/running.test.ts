import assert from "node:assert/strict";
import { type Site, siteTest, useBrowser } from "./site";

const OUTPUT = "#output .cm-line";

async function expectStacks(site: Site, first: string, second: string, selected: number): Promise<void> {
  await site.expect("#cells-0 li", first);
  await site.expect("#cells-1 li", second);
  assert.equal(await site.page.locator(".stack[aria-current=true]").getAttribute("id"), `stack-${selected}`);
}

useBrowser();

siteTest("steps go forwards and back, with the word, both stacks and the output", async (site) => {
  await site.openProgram(": park move ;\nread-integer 6 over mul\npark 1 select dup print-integer", {
    input: "7",
  });
  const words = ["read-integer", "6", "over", "mul", "move", "1", "select", "dup", "print-integer"];
  for (const word of words) {
    await site.press("Step");
    await site.expect(".current", word);
    await site.expect(".caller", word === "move" ? "park" : "");
  }
  await expectStacks(site, "7", "42|42", 1);
  await site.press("Step");
  await site.expect("#status", "Ended after 9 steps");
  await site.expect(OUTPUT, "42");
  for (const word of words.toReversed().slice(0, 6)) {
    await site.press("Back");
    await site.expect(".current", word);
  }
  await expectStacks(site, "7|6|7", "", 0);
  await site.expect(OUTPUT, "Nothing has been printed.");
});

siteTest("a breakpoint stops each round, follows its line, and can be taken away", async (site) => {
  await site.openProgram("3 dup [\n  dup print-integer\n  1 sub\ndup ]");
  await site.page.locator("#source .cm-gutterElement", { hasText: /^3$/ }).click();
  await site.source.press("Control+Home");
  await site.source.press("Enter");
  await site.expect(".breakpoint", "4");
  await site.press("Run");
  await site.expect("#status", "At a breakpoint after 5 steps");
  await site.press("Continue");
  await site.expect("#status", "At a breakpoint after 11 steps");
  await expectStacks(site, "2", "", 0);
  await site.page.locator(".breakpoint").click();
  await site.press("Continue");
  await site.expect("#status", /^Ended/);
  await site.expect(OUTPUT, "321");
});

siteTest("a run-time error is marked, and can be stepped back from", async (site) => {
  await site.openProgram("(1) (2) <<< <<<", { language: "tru" });
  await site.press("Run");
  await site.expect("#status", /^Error at 1:13: stack underflow/);
  await site.expect(".current.failed", "<<<");
  await site.press("Back");
  await site.press("Back");
  await expectStacks(site, "1|2", "", 0);
});

siteTest("the dialect decides what a code reads", async (site) => {
  await site.openProgram("<><>< <><>><>", { language: "tru", input: "7" });
  await site.press("Run");
  await site.expect(OUTPUT, "55");
  await site.menu("Dialect").selectOption("pytru");
  await site.press("Run");
  await site.expect(OUTPUT, "input: 7");
});

siteTest("an endless loop can be paused, stepped back in and stopped", async (site) => {
  await site.openProgram("0 1 [ 1 add 1 ]");
  await site.press("Run");
  await site.expect("#status", /^Running: [\d,]{9}/);
  await site.press("Pause");
  const steps = Number((await site.expect("#status", /^Paused/)).replace(/\D/g, ""));
  await site.press("Back");
  await site.expect("#status", `Paused after ${(steps - 1).toLocaleString("en")} steps`);
  await site.press("Continue");
  await site.showTab("C");
  await site.expect("#listing", /tru_program|tru_region/);
  await site.press("Stop");
  await site.expect("#status", "Stopped");
  await site.source.fill('"again"');
  await site.press("Run");
  await site.expect(OUTPUT, "again");
});

siteTest("another language shows its output while it loops, and stops", async (site) => {
  await site.openProgram("inc 65 wrt inc 1 wrt lop pol", { language: "trng" });
  await site.press("Run");
  await site.expect(OUTPUT, "AB");
  await site.expect("#status", "Running");
  await site.press("Stop");
  await site.expect("#status", "Stopped");
});

siteTest("endless output and endless growth end with a message", async (site) => {
  for (const [text, language, message] of [
    ['1 [ "again and again\\n" 1 ]', "truasm", /^The output is over the limit of 4 MiB$/],
    ["inc 65 lop wrt pol", "trng", /^The output is over the limit of 4 MiB$/],
    ["1 [ 1 1 ]", "truasm", /^Error at 1:7: the stack is full/],
  ] as const) {
    await site.openProgram(text, { language });
    await site.press("Run");
    await site.expect("#status", message);
  }
});

siteTest("the keyboard alone sets a breakpoint, runs, steps and changes tabs", async (site) => {
  const { keyboard } = site.page;
  const tabTo = async (name: string): Promise<void> => {
    for (let presses = 0; !(await site.page.locator(`${name}:focus`).count()); presses++) {
      assert.ok(presses < 30, `Tab never reaches ${name}`);
      await keyboard.press("Tab");
    }
  };
  await site.openProgram("1\n2\n3");
  await tabTo("#source .cm-content");
  for (const key of ["ArrowDown", "F9", "Control+Enter"]) await keyboard.press(key);
  await site.expect("#status", "At a breakpoint after 1 step");
  await keyboard.press("Control+.");
  await site.expect(".current", "3");
  await keyboard.press("Control+,");
  await site.expect(".current", "2");
  await keyboard.press("Control+Shift+Enter");
  await site.expect("#status", "Stopped");
  await tabTo("[role=tab]");
  await keyboard.press("ArrowRight");
  await site.expect("[role=tab][aria-selected=true]", "C");
  await tabTo("#save-view");
});
