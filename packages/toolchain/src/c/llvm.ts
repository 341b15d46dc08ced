/** Clang and its linker, which are themselves WebAssembly and work on files in memory. */
import { Exit, runLLVM, type Tree } from '@yowasp/clang';

export type Files = Record<string, string | Uint8Array>;

export interface Outcome {
  /** What it wrote on standard output, or nothing if it failed. */
  output: Uint8Array | undefined;
  /** The files that it wrote at the top level. */
  made: Record<string, Uint8Array>;
  messages: string;
}

/** Ask for anything large on standard output: a file is copied whole at each write of 4 KiB. */
export async function runTool(words: string[], files: Files): Promise<Outcome> {
  const [stdout, stderr] = [[], []] as [Uint8Array[], Uint8Array[]];
  const keepIn = (pieces: Uint8Array[]) => (bytes: Uint8Array | null) =>
    bytes && pieces.push(bytes.slice());
  const options = {
    stdout: keepIn(stdout),
    stderr: keepIn(stderr),
    decodeASCII: false,
    fetchProgress() {},
  };
  let made;
  try {
    made = (await runLLVM(words, treeOf(files), options)) as Outcome['made'];
  } catch (error) {
    if (!(error instanceof Exit)) throw error;
  }
  return {
    output: made && Buffer.concat(stdout),
    made: made ?? {},
    messages: Buffer.concat(stderr).toString().trimEnd(),
  };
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
