// Draws both stacks as rows of cells, with the top on the right, as in a stack comment.

import { counted, element, find } from "../dom";
import type { Stack, State } from "../engine/protocol";

const EMPTY: Stack = { depth: 0, values: [] };
/** A longer number loses its middle, and is whole in its tooltip. */
const MOST_DIGITS = 24;

export function showStacks(state: State | undefined): void {
  for (const side of [0, 1]) {
    const { depth, values } = state?.stacks[side] ?? EMPTY;
    const row = find(`stack-${side}`, HTMLElement);
    row.ariaCurrent = String(side === (state?.selected ?? 0));
    const hidden =
      depth > values.length ? [element("li", "more", `${counted(depth - values.length, "value")} …`)] : [];
    const cells = find(`cells-${side}`, HTMLElement);
    cells.replaceChildren(...hidden, ...values.map(cell));
    cells.scrollLeft = cells.scrollWidth;
    find(`depth-${side}`, HTMLElement).textContent = depth === 0 ? "empty" : counted(depth, "value");
  }
}

function cell(value: string): HTMLElement {
  const made = element(
    "li",
    "cell",
    value.length > MOST_DIGITS ? `${value.slice(0, 10)}…${value.slice(-10)}` : value,
  );
  const code = Number(value);
  made.title = code > 32 && code < 127 ? `${value}, the character ${String.fromCharCode(code)}` : value;
  return made;
}
