// What became of each loop, and why.

import { button, capitalised, element, prose } from "../dom";
import { label } from "../editor/places";
import type { Remark, Span } from "../engine/protocol";

/** A word's loops are listed once for each use, which could be millions of times. */
export const MOST_REMARKS = 500;

export function renderRemarks(remarks: Remark[], select: (span: Span) => void): HTMLElement[] {
  const place = (span: Span): HTMLElement => button("place", () => select(span), label(span));
  const detail = (text: string, span: Span | null): HTMLElement =>
    element("span", "detail", ...prose(text), ...(span ? [" ", place(span)] : []));
  return remarks.slice(0, MOST_REMARKS).map(({ span, headline, uses, reason, culprit, help }) => {
    const body = element("span", "", element("strong", "", ...prose(capitalised(headline))));
    body.append(...uses.map(([use, name]) => detail(`in \`${name}\`, used at`, use)));
    if (reason) body.append(detail(reason, culprit));
    if (help) body.append(detail(`help: ${help}`, null));
    return element("li", help ? "slow" : "", place(span), body);
  });
}
