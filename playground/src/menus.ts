// The menus of languages, dialects and examples.

import { find } from "./dom";
import type { Dialect, Language } from "./engine/protocol";
import { LANGUAGES } from "./languages";
import type { Example, Work } from "./work";

/** Where the work in hand came from: an example's file name, or one of these. */
export const DRAFT = "draft";
export const LINK = "link";

export interface Listener {
  choseLanguage(language: Language): void;
  choseDialect(dialect: Dialect): void;
  choseOrigin(origin: string): void;
}

export class Menus {
  private readonly language = find("language", HTMLSelectElement);
  private readonly dialect = find("dialect", HTMLSelectElement);
  private readonly example = find("example", HTMLSelectElement);

  constructor(
    private readonly examples: Example[],
    listener: Listener,
  ) {
    fill(
      this.language,
      Object.entries(LANGUAGES).map(([language, { name }]) => [language, name]),
    );
    this.language.onchange = () => listener.choseLanguage(this.language.value as Language);
    this.dialect.onchange = () => listener.choseDialect(this.dialect.value as Dialect);
    this.example.onchange = () => listener.choseOrigin(this.example.value);
  }

  show({ language, dialect }: Work, origin: string, hasDraft: boolean): void {
    this.language.value = language;
    fill(this.dialect, Object.entries(LANGUAGES[language].dialects));
    this.dialect.value = dialect;
    this.dialect.disabled = this.dialect.length < 2;
    const entries = this.examples
      .filter((it) => it.language === language)
      .map(({ file }): Entry => [file, file]);
    if (hasDraft) entries.unshift([DRAFT, "Your program"]);
    if (origin === LINK) entries.unshift([LINK, "From the link"]);
    fill(this.example, entries);
    this.example.value = origin;
  }
}

type Entry = [value: string, name: string];

function fill(menu: HTMLSelectElement, entries: Entry[]): void {
  menu.replaceChildren(...entries.map(([value, name]) => new Option(name, value)));
}
