// The languages and their dialects, as the menus name them.

import type { Dialect, Language } from "./engine/protocol";

interface About {
  name: string;
  dialects: Partial<Record<Dialect, string>>;
}

const TRU_DIALECTS = { standard: "Spec", pytru: "pytru" };
const ONE_DIALECT = { standard: "Standard" };

export const LANGUAGES: Record<Language, About> = {
  truasm: { name: "truasm", dialects: TRU_DIALECTS },
  tru: { name: "tru", dialects: TRU_DIALECTS },
  trng: { name: "TRNG", dialects: ONE_DIALECT },
  truth: { name: "Truth", dialects: { standard: "Text bits", packed: "Packed bits" } },
  turi: { name: "Turi ip ip ip", dialects: ONE_DIALECT },
};

/** Only tru, in either spelling, has two stacks to step through, and remarks. */
export function isTru(language: Language): boolean {
  return language === "tru" || language === "truasm";
}
