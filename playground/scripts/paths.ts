import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const PLAYGROUND = fileURLToPath(new URL("..", import.meta.url));
export const PROJECT = join(PLAYGROUND, "..");
export const DIST = join(PLAYGROUND, "dist");
