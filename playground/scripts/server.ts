import { context } from "esbuild";
import { DIST } from "./paths";

export interface Server {
  url: string;
  close(): Promise<void>;
}

/** Serves `dist` to this machine alone. */
export async function serve(port?: number): Promise<Server> {
  const esbuild = await context({ logLevel: "warning" });
  const served = await esbuild.serve({
    servedir: DIST,
    host: "127.0.0.1",
    ...(port !== undefined && { port }),
  });
  return { url: `http://127.0.0.1:${served.port}/`, close: () => esbuild.dispose() };
}
