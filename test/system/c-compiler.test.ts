import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { floe, folder, passing, refusal, ROOT } from '../floe.ts';

const ONE_NODE = '--engine sim --nodes 1';
const utf16 = (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');

test('several files, headers and flags make a program, whose cache entry follows its content', async () => {
  const cwd = folder({
    'my src/Main.C': utf16(
      '#include <stdio.h>\n#include <scale.h>\n#include "../offset.h"\nint scaled(int);\n' +
        'int main(int n, char **words) { printf("%d %s %s\\n", scaled(BASE) + OFFSET, words[1], __FILE__); }\n',
    ),
    'scale.c': Buffer.from(
      '/* G\xf6del */\n#include "scale.h"\nint scaled(int x) { return x * SCALE; }',
      'latin1',
    ),
    'include/scale.h': '#pragma once\n#define SCALE 3\n',
    'offset.h': '#define OFFSET 1\n',
  });
  const command = [['my src/Main.C'], 'scale.c -I include -DBASE=5 -O1 -lm -pthread'];
  const options = { cwd, env: { FLOE_CACHE: join(cwd, 'cache') } };
  const entries = () => readdirSync(join(cwd, 'cache')).length;

  expect((await floe('cc', ...command, '-o out.wasm', options)).status).toBe(0);
  const before = entries();
  const first = await passing(...command, ONE_NODE, '--out first --', ['a b'], options);
  expect(first.stdout).toBe('16 a b my src/Main.C\n');
  expect(entries()).toBe(before);
  expect((await passing('out.wasm', ONE_NODE, '-- -x', options)).stdout).toBe(
    '16 -x my src/Main.C\n',
  );

  writeFileSync(join(cwd, 'offset.h'), '#define OFFSET 2\n');
  expect((await passing('--config first/result.json', options)).stdout).toBe(
    '17 a b my src/Main.C\n',
  );
});

test('a program is told that it is on Linux only if it does not build otherwise', async () => {
  const source = (otherwise) =>
    `#if defined(__APPLE__) || \\\n  defined(__linux__)\n#define SYSTEM "Linux"\n#else\n${otherwise}\n#endif\n` +
    '#include <stdio.h>\nint main(void) { printf(SYSTEM); }\n';
  const cwd = folder({
    'portable.c': source('#define SYSTEM "any"'),
    'fussy.c': source('#error unknown system'),
  });
  const printed = async (file) => (await passing(file, ONE_NODE, { cwd })).stdout;
  expect([await printed('portable.c'), await printed('fussy.c')]).toEqual(['any', 'Linux']);
});

test('an old program may keep times and offsets in a long, and give open a number', async () => {
  const cwd = folder({
    'digits.txt': '0123456789',
    'old.c': `
      #include <fcntl.h>
      #include <stdio.h>
      #include <time.h>
      #include <unistd.h>
      extern long lseek();
      long time();
      long times[4] = {0, -1, 86400 * 365, -1};
      int main(void) {
        time(&times[0]);
        printf("%ld %d %ld", times[1], gmtime(&times[2])->tm_year, (long)lseek(open("digits.txt", 0), -3L, SEEK_END));
        return times[0] > time(NULL) || write(open("digits.txt", 1), "x", 1) != 1;
      }`,
  });
  expect((await passing('old.c', ONE_NODE, { cwd })).stdout).toBe('-1 71 7');
});

test('freopen sends the standard streams to files, for every thread', async () => {
  const cwd = folder({
    'in.txt': '20 22',
    'add.c': `
      #include <pthread.h>
      #include <stdio.h>
      void *add(void *none) { int a, b; scanf("%d %d", &a, &b); printf("%d\\n", a + b); return none; }
      int main(void) {
        printf("before");
        if (freopen("in.txt", "r", stdin) != stdin || !freopen("first.txt", "w", stdout)) return 1;
        pthread_t thread;
        pthread_create(&thread, NULL, add, NULL);
        pthread_join(thread, NULL);
        freopen("second.txt", "w", stdout);
        printf("%d", freopen("absent.txt", "r", stdin) == NULL);
      }`,
  });
  expect((await passing('add.c --nodes 2', { cwd })).stdout).toBe('before');
  const written = ['first.txt', 'second.txt'].map((name) => readFileSync(join(cwd, name), 'utf8'));
  expect(written).toEqual(['42\n', '1']);
});

test('a compile or link error gives the place or the name', async () => {
  const cwd = folder({
    'syntax.c': '#include "inner.h"\nint main(void) {}\n',
    'inner.h': '\nint x = ;\n',
    'forks.c':
      '#include <sys/wait.h>\nint fork(void);\nint main(void) { return fork() + wait(0); }\n',
  });
  expect(await refusal('run syntax.c', { cwd })).toMatch(
    /^inner\.h:2:9: error: expected expression/m,
  );
  expect(await refusal('cc forks.c', { cwd })).toMatch(
    /forks\.c: "fork" is not defined.*not supported/,
  );
  expect(await refusal('run missing.c', { cwd })).toMatch(/missing\.c: there is no such file/);
  expect(await refusal('run forks.c 4', { cwd })).toMatch(/"4" is not a C source.*after "--"/);
  expect(await refusal('run forks.c --pressure 0.5', { cwd })).toMatch(/give --am-size/);
  expect(await refusal('run fft -O2', { cwd })).toMatch(/only C takes/);
});

test('a .wasm file that floe cc did not make, or that is damaged, is refused', async () => {
  const stored = readFileSync(join(ROOT, 'test/stored/program-1.wasm'));
  const cwd = folder({
    'text.wasm': 'hello',
    'foreign.wasm': Buffer.from([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0]),
    'cut.wasm': stored.subarray(0, -10),
    'flipped.wasm': stored.map((byte, at) => (at === 2000 ? byte ^ 1 : byte)),
    'newer.wasm': Buffer.from(
      stored.toString('latin1').replace('"format":1', '"format":9'),
      'latin1',
    ),
  });
  expect(await refusal('run text.wasm', { cwd })).toMatch(/not WebAssembly/);
  expect(await refusal('run foreign.wasm', { cwd })).toMatch(/"floe cc" did not make this file/);
  expect(await refusal('run cut.wasm', { cwd })).toMatch(/damaged/);
  expect(await refusal('run flipped.wasm', { cwd })).toMatch(/damaged/);
  expect(await refusal('run newer.wasm', { cwd })).toMatch(/needs a newer Floe/);
});

test('without m4, a PARMACS program is told to install it', async () => {
  const cwd = folder({ 'a.c': 'MAIN_ENV\nint main(void) { MAIN_END }\n' });
  expect(await refusal('run a.c', { cwd, env: { PATH: cwd } })).toMatch(
    /a\.c .*need m4; install it/,
  );
});
