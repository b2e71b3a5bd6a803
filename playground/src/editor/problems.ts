// The list of messages under the source, which a keyboard or a finger can reach without hovering.

import { button, element, find, prose } from "../dom";
import type { Message, Span } from "../engine/protocol";
import { details } from "./analysis";
import { label } from "./places";

export function showProblems(messages: Message[], select: (span: Span) => void): void {
  const items = messages.map((message) => {
    const { severity, span, text } = message;
    const place = span ? [button("place", () => select(span), label(span))] : [];
    const body = element("span", "", ...prose(text), ...details(message));
    return element("li", severity, element("strong", "", severity), ...place, body);
  });
  find("problems", HTMLElement).replaceChildren(...items);
}
