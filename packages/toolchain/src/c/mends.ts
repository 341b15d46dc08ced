/**
 * What works under gcc on 64-bit Linux and would go wrong here, read from the tools' complaints, so
 * that the program can be built again with it put right.
 */

const FIX_IT = /^fix-it:(".*"):\{(\d+):(\d+)-\2:(\d+)\}:"(.*)"$/gm;
const INTEGER_FORMAT = /^(%[^a-z]*)(ll|[ljzt]?)([diouxX])$/;
const isWide = (modifier: string | undefined) => modifier === 'll' || modifier === 'j';

export const withoutFixIts = (messages: string): string => messages.replace(/^fix-it:.*\n?/gm, '');

/**
 * `%ld` suits a `time_t` or an `int64_t` on Linux. Here it takes half of one, and the arguments after
 * it are then misread. Returns the text with each such format made to fit its argument.
 */
export function mendFormats(text: string, shown: string, messages: string): string {
  const lines = text.split('\n').map((line) => Buffer.from(line));
  const fixes = [...messages.matchAll(FIX_IT)]
    .filter(([, file]) => file === JSON.stringify(shown))
    .map(([, , line, from, to, advice]) => ({
      line: +line! - 1,
      from: +from! - 1,
      to: +to! - 1,
      advice: advice!,
    }))
    .sort((a, b) => b.from - a.from)
    .filter(
      (fix, at, all) =>
        all.findIndex(({ line, from }) => line === fix.line && from === fix.from) === at,
    );
  for (const { line, from, to, advice } of fixes) {
    const bytes = lines[line] ?? Buffer.alloc(0);
    const [, start, given, conversion] =
      INTEGER_FORMAT.exec(bytes.subarray(from, to).toString()) ?? [];
    const [, , wanted] = INTEGER_FORMAT.exec(advice) ?? [];
    if (given === undefined || wanted === undefined || isWide(given) === isWide(wanted)) continue;
    lines[line] = Buffer.concat([
      bytes.subarray(0, from),
      Buffer.from(start! + wanted + conversion!),
      bytes.subarray(to),
    ]);
  }
  return lines.join('\n');
}

/** A call with no declaration is taken to return an `int`, and WebAssembly cannot overlook it if not. */
const HEADERS: readonly [RegExp, string][] = [
  [/^(time|clock)$/, 'time.h'],
  [/^(srand(om|48)?|qsort|atoll)$/, 'stdlib.h'],
  [/^(perror|rewind|setbuf)$/, 'stdio.h'],
  [/^pthread_exit$/, 'pthread.h'],
];
const TIME_IN_LONG = /passing 'long \*' to parameter of type '(const )?time_t \*'/;

export function missingHeaders(messages: string): string[] {
  const names = [...messages.matchAll(/undeclared function '(\w+)'/g)].map(([, name]) => name!);
  const headers = HEADERS.filter(([pattern]) => names.some((name) => pattern.test(name))).map(
    ([, header]) => header,
  );
  return TIME_IN_LONG.test(messages) ? [...headers, 'floe-long-time.h'] : headers;
}

const LONG_DECLARATION = /^[ \t]*(?:extern[ \t]+)?long[ \t]+(time|clock|lseek) ?\([\w *,]*\);/gm;

/** Old programs declare these for themselves. Where a header disagrees, it is right. */
export const dropDeclarations = (text: string, messages: string): string =>
  text.replace(LONG_DECLARATION, (declaration, name: string) =>
    new RegExp(`(conflicting types for|redefinition of) '${name}'`).test(messages)
      ? ''
      : declaration,
  );

/** On Linux a program may have a `link` or a `read` of its own, and the C library still uses its. */
export const clashingNames = (linkerMessages: string): string[] =>
  [
    ...linkerMessages.matchAll(
      /(?:duplicate symbol|signature mismatch|symbol type mismatch): (\w+)/g,
    ),
  ].map(([, name]) => name!);

const LINUX_MACROS = ['__linux__', '__linux', 'linux', '__unix__', '__unix', 'unix'];

/**
 * The flags that pass for Linux, if the program asks which system it is on. They are a second resort,
 * since its portable branch is the likelier to work here.
 */
export function linuxFlags(texts: readonly string[]): string[] {
  const conditions = texts.flatMap(
    (text) => text.match(/^[ \t]*#[ \t]*(el)?if(.*\\\n)*.*/gm) ?? [],
  );
  const words = new Set(conditions.flatMap((condition) => condition.split(/\W+/)));
  return LINUX_MACROS.filter((name) => words.has(name)).map((name) => `-D${name}`);
}
