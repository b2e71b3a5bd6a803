// Reads the project's examples, each with the input and flags of its test case.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { extname, join, parse as parsePath } from "node:path";
import { parse } from "smol-toml";
import type { Dialect, Language } from "../src/engine/protocol";
import { LANGUAGES } from "../src/languages";
import type { Example } from "../src/work";
import { PROJECT } from "./paths";

/** The page opens with the first of these, and each leads its language's menu. */
const FIRST = ["fizzbuzz.truasm", "hello.tru"];

export function readExamples(): Example[] {
  const files = readdirSync(join(PROJECT, "examples")).filter((file) =>
    Object.hasOwn(LANGUAGES, extname(file).slice(1)),
  );
  return [...new Set([...FIRST, ...files.sort()])].map((file) => {
    const { name, ext } = parsePath(file);
    const language = ext.slice(1) as Language;
    const path = join(PROJECT, "tests", "cases", language, `example-${name}.toml`);
    const { stdin = "", flags = "" } = existsSync(path) ? parse(readFileSync(path, "utf8")) : {};
    const dialect = /\b(pytru|packed)\b/.exec(String(flags))?.[1] ?? "standard";
    const text = readFileSync(join(PROJECT, "examples", file), "utf8");
    return { file, text, language, dialect: dialect as Dialect, input: String(stdin) };
  });
}
