// What became of each loop, and why.

import { button, capitalised, element, prose } from "../dom";
import { label } from "../editor/places";
import type { Remark, Span } from "../engine/protocol";

/** A word's loops are listed once for each use, which could be millions of times. */
export const MOST_REMARKS = 500;

export function renderRemarks(remarks: Remark[], select: (span: Span) => void): HTMLElement[] {
  const place = (span: Span): HTMLElement => button("place", () => select(span), label(span));
  const detail = (...parts: (Node | string)[]): HTMLElement => element("span", "detail", ...parts);
  return remarks.slice(0, MOST_REMARKS).map(({ span, headline, uses, reason, culprit, help }) => {
    const body = element("span", "", element("strong", "", ...prose(capitalised(headline))));
    body.append(...uses.map(([use, name]) => detail(...prose(`in \`${name}\`, used at `), place(use))));
    if (reason) body.append(detail(...(culprit ? [place(culprit), " "] : []), ...prose(reason)));
    if (help) body.append(detail(...prose(`help: ${help}`)));
    return element("li", help ? "slow" : "", place(span), body);
  });
}
