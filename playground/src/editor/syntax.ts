// Colours for what the compiler does not colour itself, and each language's comments.

import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { c } from "@codemirror/legacy-modes/mode/clike";
import { simpleMode } from "@codemirror/legacy-modes/mode/simple-mode";
import { EditorState, type Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";
import type { Language } from "../engine/protocol";

export const colouring: Extension = syntaxHighlighting(
  HighlightStyle.define([
    { tag: tags.comment, class: "syntax-comment" },
    { tag: [tags.number, tags.atom], class: "syntax-number" },
    { tag: tags.string, class: "syntax-text" },
    { tag: tags.keyword, class: "syntax-control" },
    { tag: [tags.typeName, tags.meta], class: "syntax-standard" },
  ]),
);

function patterns(tokens: Record<string, RegExp>): Extension {
  const rules = Object.entries(tokens).map(([token, regex]) => ({ token, regex }));
  return StreamLanguage.define(simpleMode({ start: [...rules, { regex: /\w+/, token: null }] }));
}

function comments(commentTokens: object): Extension {
  return EditorState.languageData.of(() => [{ commentTokens }]);
}

const hashComments = comments({ line: "#" });

export const SOURCE_SYNTAX: Record<Language, Extension> = {
  tru: hashComments,
  truasm: hashComments,
  trng: patterns({ keyword: /(?:lop|pol)\b/i, number: /-?\d[\d.]*/ }),
  truth: [hashComments, patterns({ comment: /#.*/, keyword: /\d+:/, number: /[01?]{4}\b/ })],
  turi: [
    comments({ block: { open: "[", close: "]" } }),
    patterns({ comment: /\[[^\]]*\]?/, keyword: /(?!ip\b)[a-z]+/i }),
  ],
};

export const VIEW_SYNTAX = {
  c: StreamLanguage.define(c),
  tru: patterns({ comment: /#.*/, number: /\(-?\d+\)/, keyword: /[[\]]/ }),
  ir: patterns({
    comment: /\d+:\d+/,
    string: /"(?:[^"\\]|\\.)*"/,
    keyword: /(?:region|loop|repeat|if|else|end|yield|guard|exit|halt|while)\b/,
    number: /-?\d+/,
  }),
};
