import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '@floe/machine';
import { parseLitmus } from './parser.ts';

const parse = (text) => parseLitmus('t.litmus', text);
const oneThread = (code, { arch = 'X86_64', initial = '', ending = 'exists x=1' } = {}) =>
  `${arch} T\n{ ${initial} }\nP0 ;\n${code} ;\n${ending}\n`;

/** The code with names for indices, one string for each instruction. */
function listing({ variables, threads }) {
  const name = (index) => variables[index].name;
  const source = (from) => ('value' in from ? from.value : name(from.register));
  return threads.map((instructions) =>
    instructions.map(({ kind, register, location, source: from }) => {
      if (kind === 'load') return `${name(register)} <- ${name(location)}`;
      if (kind === 'exchange') return `${name(register)} <> ${name(location)}`;
      return `${name(kind === 'store' ? location : register)} <- ${source(from)}`;
    }),
  );
}

function formula({ variables, condition }) {
  const show = ({ kind, variable, value, operand, operands }) =>
    kind === 'equals'
      ? `${variables[variable].name}=${value}`
      : `${kind}(${(operands ?? [operand]).map(show).join(', ')})`;
  return `${condition.quantifier} ${show(condition.proposition)}`;
}

const observedIn = ({ variables, observed }) => observed.map((index) => variables[index].name);

test('reads every part of a test', () => {
  const parsed = parse(String.raw`(* before (* nested *) the title *)
X86_64 Whole+test (alias)
"A description with { and (* in it"
Prefetch=0:x=F,1:y=T
{ uint64_t x = 3; int y; [z]=0x10; uint64_t 1:rbx = 7; P0:%rcx=2 }
 P0             | P1                   ;
 movl $1,(x)    | lock; xchgq %rbx,(y) ; # to the end of the line
 mfence         |                      ;
 movq %rcx,(y)  | movl (x),%eax        ; // likewise
 movq $9,%r8    | movq %rax,%rdx       ;
locations [z; [y]; 0:r8;]
~exists (1:rax=0 /\ [x]=1)
<< show 0 >>`);
  expect(parsed.name).toBe('Whole+test');
  expect(listing(parsed)).toEqual([
    ['x <- 1', 'y <- 0:rcx', '0:r8 <- 9'],
    ['1:rbx <> y', '1:rax <- x', '1:rdx <- 1:rax'],
  ]);
  const initial = parsed.variables.filter(({ initial }) => initial !== 0);
  expect(initial.map(({ name, initial }) => `${name}=${initial}`).join(' ')).toBe(
    'x=3 z=16 1:rbx=7 0:rcx=2',
  );
  expect(observedIn(parsed)).toEqual(['0:r8', '1:rax', 'x', 'y', 'z']);
  expect(formula(parsed)).toBe('~exists and(1:rax=0, x=1)');
});

test("Intel's syntax puts the destination first, and a register keeps the condition's name", () => {
  const code = 'MOV [x],$1; MOV dword ptr [x], -2; MOV EAX,[x]; XCHG EAX,[y]; XCHG [y],EAX';
  const parsed = parse(oneThread(code, { arch: 'X86', ending: 'exists 0:EAX=1' }));
  expect(listing(parsed)).toEqual([
    ['x <- 1', 'x <- -2', '0:eax <- x', '0:eax <> y', '0:eax <> y'],
  ]);
});

test.each([
  [String.raw`exists x=1 \/ y=2 /\ ~z=3`, 'exists or(x=1, and(y=2, not(z=3)))'],
  [String.raw`forall not (x=1 \/ y=2) /\ true;`, 'forall and(not(or(x=1, y=2)), and())'],
  ['~ exists (x != 1 => false)', '~exists or(not(not(x=1)), not(and()))'],
  ['locations [x]', 'forall and()'],
])('reads the condition %s', (ending, expected) => {
  expect(formula(parse(oneThread('nop', { ending })))).toBe(expected);
});

test.each([
  ['', /:1: a litmus test begins with/],
  ['\nAArch64 MP\n{}', /:2: unsupported architecture "AArch64"; use X86_64 or X86/],
  ['X86 T\nP0;', /:2: the initial values are missing/],
  ['X86 T\n{ x=1;\nP0;', /:2: the "{" .* never closed/],
  ['X86 T\n{}\n(* (* *)\nP0;', /:3: the comment .* never closed/],
  ['X86 T\n{}\nP0 | P2;\nexists x=1', /:3: .*has "P2" for P1/],
  ['X86 T\n{}\nP0 | P1;\nMFENCE;\nexists x=1', /:4: this row has 1 column, but .* 2 threads/],
  [oneThread('nop;\nlock addq $1,(x)'), /:5: unsupported instruction "lock addq \$1,\(x\)"/],
  [oneThread('movq (%rbx),%rax'), /:4: unsupported instruction .* named locations/],
  [oneThread('MOV EAX,[EBX]', { arch: 'X86' }), /:4: unsupported instruction/],
  [oneThread('movq (x),(y)'), /:4: unsupported instruction/],
  [oneThread('xchgq $1,(y)'), /:4: unsupported instruction/],
  [oneThread('movq $0x100000000,(x)'), /:4: .* limit of -2147483648 to 2147483647/],
  [oneThread('movb (x),%al', { initial: 'x=256' }), /:2: .* limit of -128 to 127/],
  [oneThread('movl $-1,(x); movq (x),%rax'), /:4: .* mixes operand sizes/],
  [oneThread('nop', { initial: '0:rax=x' }), /:2: "x" is not a whole number/],
  [oneThread('nop', { initial: 'int t[2]={1,2}' }), /:2: arrays are not supported/],
  [oneThread('nop', { initial: 'x=1; x=2' }), /:2: x is given two initial values/],
  [oneThread('nop', { initial: 'x=0; X=0' }), /:2: x and X differ only in case/],
  [oneThread('nop', { ending: '' }), /the test needs a condition/],
  [oneThread('nop', { ending: 'exists\n1:rax=0' }), /:6: there is no P1/],
  [oneThread('nop', { ending: 'exists 0:cs=0' }), /:5: unsupported register "cs"/],
  [oneThread('nop', { ending: 'exists (x=1' }), /:5: the condition ends where it needs/],
  [oneThread('nop', { ending: 'exists x=1 y=1' }), /:5: the condition has "y"/],
  [oneThread('nop', { ending: 'filter x=1\nexists x=1' }), /:5: the condition has "filter"/],
  [oneThread('nop', { ending: `exists ${'('.repeat(9999)}` }), /limit of 200/],
  [oneThread('movq $1,(x);'.repeat(129)), /limit of 128 instructions/],
  [`X86 T\n{}\n${'P0|'.repeat(17)};`, /limit of 16 threads/],
  [
    oneThread('nop', { initial: Array.from({ length: 33 }, (_, n) => `x${n};`).join('') }),
    /limit of 32 locations/,
  ],
])('refuses bad test %#', (text, message) => {
  expect(() => parse(text)).toThrow(InputError);
  expect(() => parse(text)).toThrow(message);
});

describe('any test', () => {
  const settings = { seed: 1, numRuns: 200 };
  const location = fc.constantFrom('x', 'y', 'flag_2').map((name) => ({ location: name }));
  const register = fc.constantFrom('ax', 'bx', 'si').map((name) => ({ register: name }));
  const number = fc.integer().map((value) => ({ value }));
  const instruction = fc.oneof(
    fc.tuple(fc.constant('mov'), register, fc.oneof(location, register, number)),
    fc.tuple(fc.constant('mov'), location, fc.oneof(register, number)),
    fc.tuple(fc.constant('xchg'), register, location),
  );
  const programs = fc.array(fc.array(instruction, { maxLength: 4 }), {
    minLength: 1,
    maxLength: 4,
  });
  const gaps = fc.array(fc.constantFrom(' ', '\t', ' \n', ' (* ; | (* { *) *) ', ' # | ;\n'), {
    minLength: 1,
  });

  function write(threads, intel, gaps) {
    const operand = ({ location, register, value }) => {
      if (location) return intel ? `[${location}]` : `(${location})`;
      return register ? `${intel ? 'e' : '%r'}${register}` : `$${value}`;
    };
    const cell = ([mnemonic, to, from]) =>
      intel
        ? [mnemonic, operand(to), ',', operand(from)]
        : [`${mnemonic}q`, operand(from), ',', operand(to)];
    const row = (cells) => [...cells.flatMap((words) => ['|', ...words]).slice(1), ';'];
    const words = [
      ...['{', 'x', '=', '5', ';', '}'],
      ...row(threads.map((_, thread) => [`P${thread}`])),
      ...[0, 1, 2, 3].flatMap((step) =>
        row(threads.map((own) => (own[step] ? cell(own[step]) : []))),
      ),
      ...['exists', '(', 'x', '=', '1', '\\/', '0:rax', '=', '-2', ')'],
    ];
    const body = words.map((word, index) => word + gaps[index % gaps.length]).join('');
    return `${intel ? 'X86' : 'X86_64'} T\n${body}`;
  }

  test('reads back as written, in either syntax and case, however it is spaced', () => {
    const property = (threads, intel, upper, gaps) => {
      const text = write(threads, intel, gaps);
      const parsed = parse(upper ? text.toUpperCase() : text);
      const expected = threads.map((own, thread) => {
        const name = ({ location, register, value }) =>
          location ?? value ?? `${thread}:r${register}`;
        return own.map(
          ([op, to, from]) => `${name(to)} ${op === 'mov' ? '<-' : '<>'} ${name(from)}`,
        );
      });
      expect(listing(parsed)).toEqual(expected);
      expect(formula(parsed)).toBe('exists or(x=1, 0:rax=-2)');
      expect(parsed.variables[0]).toEqual({ name: 'x', thread: null, initial: 5 });
    };
    fc.assert(fc.property(programs, fc.boolean(), fc.boolean(), gaps, property), settings);
  });

  test('once damaged, is read or is refused with one of its lines', () => {
    let refusals = 0;
    const damage = fc.tuple(fc.nat(), fc.nat(20), fc.string({ maxLength: 4 }));
    const property = (threads, intel, gaps, [place, length, insertion]) => {
      const whole = write(threads, intel, gaps);
      const at = place % whole.length;
      const text = whole.slice(0, at) + insertion + whole.slice(at + length);
      try {
        parse(text);
      } catch (error) {
        refusals++;
        expect(error).toBeInstanceOf(InputError);
        const line = Number(/^t\.litmus:(\d+): /.exec(error.message)[1]);
        expect(line).toBeLessThanOrEqual(text.split('\n').length);
      }
    };
    fc.assert(fc.property(programs, fc.boolean(), gaps, damage, property), settings);
    expect(refusals).toBeGreaterThan(50);
  });
});
