// A link's fragment holds a program and its input, as JSON in zlib's format, in base64url.
// A browser sends no fragment to the server, and zlib's checksum shows any damage.

import { parseWork, type Work } from "./work";

const PREFIX = "#program=";
/** Longer addresses are cut short by some browsers, and by much else that carries them. */
const MOST_CHARACTERS = 64_000;
/** A short link could otherwise unpack to a thousand times its length. */
const MOST_BYTES = 1 << 20;

const TOO_LARGE_TO_SHARE = "This program and its input are too large for a link. Send them as files instead.";
const TOO_LARGE_TO_OPEN =
  "This link is too large to open: the limit is 64,000 characters, or 1 MiB unpacked.";
const DAMAGED = "This link is damaged, perhaps cut short when it was copied. Ask for it again.";

export async function toFragment({ text, input, language, dialect }: Work): Promise<string> {
  const json = new Blob([JSON.stringify({ text, input, language, dialect })]);
  const packed = await new Response(
    json.stream().pipeThrough(new CompressionStream("deflate")),
  ).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  const fragment = PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  if (json.size > MOST_BYTES || fragment.length > MOST_CHARACTERS) throw new Error(TOO_LARGE_TO_SHARE);
  return fragment;
}

export async function fromFragment(fragment: string): Promise<Work> {
  if (fragment.length > MOST_CHARACTERS) throw new Error(TOO_LARGE_TO_OPEN);
  if (!fragment.startsWith(PREFIX)) throw new Error(DAMAGED);
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller): void {
      size += chunk.length;
      if (size > MOST_BYTES) controller.error();
      else controller.enqueue(chunk);
    },
  });
  try {
    const binary = atob(fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/"));
    const packed = new Blob([Uint8Array.from(binary, (character) => character.charCodeAt(0))]);
    const json = packed.stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit);
    return parseWork(await new Response(json).text());
  } catch {
    throw new Error(size > MOST_BYTES ? TOO_LARGE_TO_OPEN : DAMAGED);
  }
}
