// Builds the page's parts from nodes and text. Nothing is ever parsed as HTML.

type Child = Node | string;

export function find<Found extends HTMLElement>(id: string, kind: new () => Found): Found {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no #${id}`);
  return found;
}

export function element(
  tag: keyof HTMLElementTagNameMap,
  className: string,
  ...children: Child[]
): HTMLElement {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

export function button(className: string, act: () => void, ...children: Child[]): HTMLElement {
  const made = element("button", className, ...children);
  made.addEventListener("click", act);
  return made;
}

/** The compiler's messages mark code with backticks. */
export function prose(text: string): Child[] {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? element("code", "", part) : part));
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function download(name: string, contents: BlobPart): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([contents], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** A line at the top of the page, until it is dismissed. No text hides it. */
export function notify(text: string, kind: "error" | "news" = "error"): void {
  const notice = find("notice", HTMLElement);
  notice.hidden = text === "";
  notice.className = kind;
  find("notice-text", HTMLElement).textContent = text;
}
