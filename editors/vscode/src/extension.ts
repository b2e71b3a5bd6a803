// Starts `tru2c --lsp`, which does everything but the colouring of the grammars.

import { execFile } from "node:child_process";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { ExecuteCommandRequest, LanguageClient } from "vscode-languageclient/node";

const LANGUAGES: readonly string[] = ["tru", "truasm", "trng", "truth", "turi"];

let client: LanguageClient | undefined;
/** Restarts wait for each other, so that only one server runs. */
let restarted: Promise<void> = Promise.resolve();

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("tru2c", { log: true });
  const restart = (): void => {
    restarted = restarted
      .then(deactivate)
      .then(() => start(log))
      .catch((error: unknown) => log.error(reason(error)));
  };
  context.subscriptions.push(
    log,
    vscode.commands.registerCommand("tru2c.restart", restart),
    vscode.commands.registerTextEditorCommand("tru2c.convertFile", (editor) => void convert(editor.document)),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("tru2c.path")) restart();
    }),
  );
  restart();
}

export async function deactivate(): Promise<void> {
  const old = client;
  client = undefined;
  if (old?.isRunning()) await old.dispose();
}

async function start(log: vscode.LogOutputChannel): Promise<void> {
  const settings = vscode.workspace.getConfiguration("tru2c");
  const command = settings.get<string>("path") || "tru2c";
  try {
    // The client's own message for a missing command says nothing of what to do.
    await promisify(execFile)(command, ["--lsp", "--version"]);
  } catch (error: unknown) {
    log.error(reason(error));
    void offerSettings(`Cannot start \`${command} --lsp\`. Install or update tru2c, or set its path.`);
    return;
  }
  client = new LanguageClient(
    "tru2c",
    "tru2c",
    { command, args: ["--lsp"] },
    {
      documentSelector: LANGUAGES.map((language) => ({ language })),
      initializationOptions: { dialect: settings.get<string>("dialect") },
      synchronize: { configurationSection: "tru2c" },
      outputChannel: log,
    },
  );
  await client.start();
}

async function offerSettings(message: string): Promise<void> {
  if (await vscode.window.showErrorMessage(message, "Open Settings")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "tru2c.path");
  }
}

async function convert(document: vscode.TextDocument): Promise<void> {
  try {
    await restarted;
    if (!client) throw new Error("The language server is not running.");
    const uri = client.code2ProtocolConverter.asUri(document.uri);
    await client.sendRequest(ExecuteCommandRequest.type, { command: "tru2c.convert", arguments: [uri] });
  } catch (error: unknown) {
    await vscode.window.showErrorMessage(reason(error));
  }
}

function reason(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
