// Drives the built site in Chromium, as a user would: by the names of its controls.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { delimiter, join } from "node:path";
import { after, before, test } from "node:test";
import { type Browser, type BrowserContextOptions, chromium, type Locator, type Page } from "playwright-core";
import { type Server, serve } from "../scripts/server";
import { toFragment } from "../src/link";
import type { Work } from "../src/work";

/** Generous, as nothing here measures speed. */
const PATIENCE_MS = 90_000;

export function launch(): Promise<Browser> {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const found = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
  const executablePath = process.env.CHROMIUM ?? found.find((path) => existsSync(path));
  assert.ok(executablePath, "put chromium on PATH, or its path in CHROMIUM");
  return chromium.launch({ executablePath });
}

export class Site {
  constructor(
    readonly page: Page,
    readonly url: string,
  ) {}

  async open(fragment = ""): Promise<void> {
    await this.page.goto("about:blank");
    await this.page.goto(this.url + fragment);
    await this.page.locator("body:not(.loading)").waitFor();
  }

  async openProgram(text: string, rest: Partial<Work> = {}): Promise<void> {
    await this.open(await toFragment({ text, language: "truasm", dialect: "standard", input: "", ...rest }));
  }

  get source(): Locator {
    return this.page.getByRole("textbox", { name: "Source" });
  }

  menu(name: string): Locator {
    return this.page.getByRole("combobox", { name });
  }

  press(name: string): Promise<void> {
    return this.page.getByRole("button", { name, exact: true }).click();
  }

  showTab(name: string): Promise<void> {
    return this.page.getByRole("tab", { name, exact: true }).click();
  }

  /** Waits until the matching elements' texts, joined by `|`, are as expected. */
  async expect(selector: string, expected: string | RegExp): Promise<string> {
    for (const deadline = Date.now() + PATIENCE_MS; ; await this.page.waitForTimeout(20)) {
      const text = (await this.page.locator(selector).allTextContents()).join("|");
      if (typeof expected === "string" ? text === expected : expected.test(text)) return text;
      assert.ok(Date.now() < deadline, `${selector} is ${JSON.stringify(text)}, and not ${expected}`);
    }
  }

  /** Presses the Download button in sight. */
  async download(): Promise<{ name: string; bytes: Buffer }> {
    const [file] = await Promise.all([this.page.waitForEvent("download"), this.press("Download")]);
    return { name: file.suggestedFilename(), bytes: await readFile(await file.path()) };
  }
}

let browser: Browser;
let server: Server;

export function useBrowser(): void {
  before(async () => {
    [browser, server] = [await launch(), await serve(0)];
  });
  after(() => Promise.all([browser.close(), server.close()]));
}

/** A test in a new browser profile. It also fails if the page has an error, or asks for anything from elsewhere. */
export function siteTest(
  name: string,
  body: (site: Site) => Promise<void>,
  options: BrowserContextOptions = {},
): void {
  test(name, async () => {
    const context = await browser.newContext(options);
    const page = await context.newPage();
    const faults: string[] = [];
    page.setDefaultTimeout(PATIENCE_MS);
    page.on("pageerror", (error) => faults.push(String(error)));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    context.on("request", (request) => request.url().startsWith(server.url) || faults.push(request.url()));
    try {
      await body(new Site(page, server.url));
      assert.deepEqual(faults, []);
    } finally {
      await context.close();
    }
  });
}
