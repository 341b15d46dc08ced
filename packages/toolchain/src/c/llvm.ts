/** Clang and its linker, which are themselves WebAssembly and work on files in memory. */
import { Exit, runLLVM, type Tree } from '@yowasp/clang';

export type Files = Record<string, string | Uint8Array>;

export interface Outcome {
  /** What it wrote at the top level, or nothing if it failed. */
  made: Record<string, Uint8Array> | undefined;
  messages: string;
}

export async function runTool(words: string[], files: Files): Promise<Outcome> {
  const printed: Uint8Array[] = [];
  const keep = (bytes: Uint8Array | null) => bytes && printed.push(bytes.slice());
  const options = { stdout: keep, stderr: keep, decodeASCII: false, fetchProgress() {} };
  let made;
  try {
    made = (await runLLVM(words, treeOf(files), options)) as Outcome['made'];
  } catch (error) {
    if (!(error instanceof Exit)) throw error;
  }
  return { made, messages: Buffer.concat(printed).toString().trimEnd() };
}

function treeOf(files: Files): Tree {
  const root = Object.create(null) as Tree;
  for (const [path, content] of Object.entries(files)) {
    const steps = path.split('/').filter(Boolean);
    const folder = steps
      .slice(0, -1)
      .reduce((tree, step) => (tree[step] ??= Object.create(null) as Tree) as Tree, root);
    folder[steps.at(-1)!] = content;
  }
  return root;
}
