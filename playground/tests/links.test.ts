import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { deflateSync } from "node:zlib";
import { siteTest, useBrowser } from "./site";

const WORK = { text: "1 2", input: "", language: "truasm", dialect: "standard" };

function fragment(contents: unknown): string {
  return `#program=${deflateSync(JSON.stringify(contents)).toString("base64url")}`;
}

useBrowser();

siteTest(
  "a link holds the program and its input, as text, and runs nothing until asked",
  async (site) => {
    const markup = "<b id=bold>é 🌍</b> &amp; %41 #";
    await site.open();
    await site.menu("Dialect").selectOption("pytru");
    await site.source.fill(`"${markup}" read-integer print-integer # ${markup}`);
    await site.page.getByLabel("Input").fill(`42\n${markup}`);
    await site.press("Copy link");
    await site.expect("#notice-text", /copied/);
    const link = String(await site.page.evaluate("navigator.clipboard.readText()"));
    await site.page.evaluate("localStorage.clear()");

    await site.open(new URL(link).hash);
    await site.expect("#source .syntax-comment", `# ${markup}`);
    assert.equal(await site.page.getByLabel("Input").inputValue(), `42\n${markup}`);
    await site.expect("#status, #output .cm-line", "Ready|Nothing has been printed.");
    assert.equal(site.page.url(), link);
    await site.press("Run");
    await site.expect("#output .cm-line", `${markup}input: 42`);
    assert.equal(await site.page.locator("#bold").count(), 0);

    await site.source.press("Space");
    assert.equal(new URL(site.page.url()).hash, "");
  },
  { permissions: ["clipboard-read", "clipboard-write"] },
);

siteTest("a damaged or oversized link gets a message, and the page still works", async (site) => {
  const good = fragment(WORK);
  const changed = good.slice(0, 30) + (good[30] === "A" ? "B" : "A") + good.slice(31);
  const damaged = [good.slice(0, -3), changed, "#program=", "#program=%%", "#other"];
  damaged.push(
    ...[null, { ...WORK, text: 1 }, { ...WORK, language: "constructor" }, { ...WORK, dialect: "packed" }].map(
      fragment,
    ),
  );
  const oversized = [fragment({ ...WORK, text: " ".repeat(2 << 20) }), `#program=${"A".repeat(70_000)}`];
  await site.open(good.slice(0, -8));
  await site.expect("#notice-text", /damaged/);
  for (const link of [...damaged, ...oversized]) {
    await site.press("Dismiss");
    await site.page.goto(site.url + link);
    await site.expect(
      "#notice-text",
      damaged.includes(link) ? /^This link is damaged/ : /^This link is too large/,
    );
  }
  await site.page.goto(site.url + good);
  await site.expect("#notice-text", "");
  await site.press("Run");
  await site.expect("#cells-0 li", "1|2");
});

siteTest("a program that no link could hold is refused", async (site) => {
  await site.open();
  await site.page.getByLabel("Input").fill(randomBytes(60_000).toString("base64"));
  await site.press("Copy link");
  await site.expect("#notice-text", /too large for a link/);
  assert.equal(new URL(site.page.url()).hash, "");
});
