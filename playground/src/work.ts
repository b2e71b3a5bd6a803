// A program with its input: what an example, a link and the browser's storage each hold.

import type { Dialect, Language, Program } from "./engine/protocol";
import { LANGUAGES } from "./languages";

export interface Work extends Program {
  input: string;
}

export interface Example extends Work {
  file: string;
}

const STORAGE_KEY = "tru2c-playground";

/** Checks what came from outside the page. */
export function parseWork(json: string): Work {
  const { text, input, language, dialect }: Record<string, unknown> = JSON.parse(json);
  const isIn = (table: object, key: unknown): boolean => typeof key === "string" && Object.hasOwn(table, key);
  if (typeof text !== "string" || typeof input !== "string") throw new TypeError("no program");
  if (!isIn(LANGUAGES, language) || !isIn(LANGUAGES[language as Language].dialects, dialect)) {
    throw new TypeError("no such language");
  }
  return { text, input, language: language as Language, dialect: dialect as Dialect };
}

export function loadDraft(): Work | undefined {
  try {
    return parseWork(localStorage.getItem(STORAGE_KEY) ?? "");
  } catch {
    return undefined;
  }
}

/** A browser may refuse to store it, or have no room. */
export function saveDraft(work: Work): boolean {
  try {
    localStorage.setItem(STORAGE_KEY, JSON.stringify(work));
    return true;
  } catch {
    return false;
  }
}
