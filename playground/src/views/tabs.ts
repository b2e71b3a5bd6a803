// A row of tabs, with the arrow keys that a tab list is expected to have.

import { find } from "../dom";

export type Tab = "run" | "c" | "tru" | "ir" | "remarks";

export class Tabs {
  selected: Tab = "run";
  private readonly list = find("tabs", HTMLElement);
  private readonly buttons = [...this.list.querySelectorAll("button")];

  constructor(private readonly onSelect: () => void) {
    for (const button of this.buttons) button.onclick = () => this.select(button.value as Tab);
    this.list.onkeydown = (event): void => {
      const shown = this.buttons.filter((button) => !button.hidden);
      const index = shown.findIndex((button) => button.value === this.selected);
      const target = { ArrowLeft: index - 1, ArrowRight: (index + 1) % shown.length, Home: 0, End: -1 }[
        event.key
      ];
      if (target === undefined) return;
      event.preventDefault();
      shown.at(target)?.focus();
      shown.at(target)?.click();
    };
  }

  select(tab: Tab): void {
    this.selected = tab;
    for (const button of this.buttons) {
      button.ariaSelected = String(button.value === tab);
      button.tabIndex = button.value === tab ? 0 : -1;
    }
    find("run-panel", HTMLElement).hidden = tab !== "run";
    find("view-panel", HTMLElement).hidden = tab === "run";
    find("view-panel", HTMLElement).setAttribute("aria-labelledby", `tab-${tab}`);
    this.onSelect();
  }

  hide(tabs: Tab[]): void {
    for (const button of this.buttons) button.hidden = tabs.includes(button.value as Tab);
    if (tabs.includes(this.selected)) this.select("run");
  }
}
