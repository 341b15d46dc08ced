import { describe, expect, test } from 'vitest';
import { range, testbed } from '../../test/testbed.ts';
import { commandFor, Control, InterfaceChip, NEXT, Register, Send } from './interface-chip.ts';

const ON = Control.INPUT_ON | Control.OUTPUT_ON;
const thresholds = (input, output) => (input << 1) | (output << 5);
const message = (type, ...words) => ({
  type,
  words: Int32Array.from(range(5), (at) => words[at] ?? 0),
});
const sentBy = ({ outgoing }) => [outgoing.type, ...outgoing.words];

function chipWith(control, pins) {
  const chip = new InterfaceChip(pins);
  chip.store(Register.CONTROL, control);
  chip.store(Register.CODE_BASE, 0x10000);
  return chip;
}

describe('the interface chip', () => {
  test('stores and then sends, in one command', () => {
    const chip = chipWith(ON);
    expect(commandFor(Register.o0 + 4, Send.Send, 4)).toBe(0x1110 >> 2);
    chip.store(0x444, 99);
    expect(sentBy(chip)).toEqual([4, 0, 0, 0, 0, 99]);
  });

  test('replies with the words of the message that it then moves on from', () => {
    const chip = chipWith(ON);
    chip.receive(message(1, 0, 0x03000010, 7));
    chip.receive(message(2, 0, 0x05000000, 8));
    chip.store(0xa02, 55);
    expect(sentBy(chip)).toEqual([0, 0x03000010, 7, 55, 0, 0]);
    expect(chip.load(Register.i0 + 2)).toBe(8);
  });

  test('forwards words 3 and 4 unchanged, so that a third node can answer the first', () => {
    const chips = range(3).map(() => chipWith(ON));
    const trace = [];
    const carry = (from) => {
      const { outgoing } = chips[from];
      trace.push(`${from} → ${outgoing.words[0] >>> 24}`);
      chips[outgoing.words[0] >>> 24].receive(outgoing);
      chips[from].sent();
    };
    const [a, b, c] = chips;
    a.store(Register.o0, 1 << 24);
    a.store(Register.o0 + 3, 0x10);
    a.store(commandFor(Register.o0 + 4, Send.Send, 1), 7);
    carry(0);
    b.store(commandFor(Register.o0, Send.Forward, 2) | NEXT, 2 << 24);
    carry(1);
    c.store(Register.o0, c.load(Register.i0 + 3));
    c.store(commandFor(Register.o0 + 1, Send.Send, 0), c.load(Register.i0 + 4));
    carry(2);
    expect(trace).toEqual(['0 → 1', '1 → 2', '2 → 0']);
    expect([a.load(Register.INST), ...chips.map(({ outgoing }) => outgoing)]).toEqual([
      7,
      undefined,
      undefined,
      undefined,
    ]);
  });

  test.each([
    ['no message', [], 0, 0, 0x11e00],
    ['type 4', [4], 0, 0, 0x10400],
    ['type 4, with the input almost full', [4, 4, 4], 0, 0, 0x12400],
    ['type 4, with the output almost full', [4], 2, 0, 0x14400],
    ['a noted exception', [4], 0, 1, 0x11f00],
    ['an exception that is not noted', [4], 0, 2, 0x10400],
    ['type 0', [0], 0, 0, 0x777],
    ['type 0, with the input almost full', [0, 0, 0], 0, 0, 0x12000],
  ])('gives the handler for %s', (_name, types, sends, pins, inst) => {
    const noteFirstPin = 4 << Control.NOTED_EXCEPTIONS_SHIFT;
    const chip = chipWith(ON | thresholds(1, 1) | noteFirstPin, () => pins);
    for (const type of types) chip.receive(message(type, 0, 0x777));
    for (let count = 0; count < sends; count++) chip.store(commandFor(0, Send.Send, 1), 0);
    expect(chip.load(Register.INST)).toBe(inst);
  });

  test('is almost full at four queued messages when its threshold is 3', () => {
    const chip = chipWith(ON | thresholds(3, 15));
    const flags = range(6).map(
      () => (chip.receive(message(1)), (chip.load(Register.STATUS) >> 13) & 1),
    );
    // The first message is in the registers, and not in the queue.
    expect(flags).toEqual([0, 0, 0, 0, 1, 1]);
  });

  test.each([
    ['fault', Control.FAULT],
    ['stall', 0],
  ])('makes the 17th send %s, with its store and its NEXT undone', (outcome, mode) => {
    const chip = chipWith(Control.INPUT_ON | mode);
    const send = commandFor(Register.o0 + 4, Send.Send, 1);
    for (const index of range(16)) expect(chip.store(send, index)).toBe('done');
    chip.receive(message(3));
    expect(chip.store(send | NEXT, 16)).toBe(outcome);
    expect([chip.load(Register.o0 + 4), chip.current.type, chip.outgoing]).toEqual([
      15,
      3,
      undefined,
    ]);

    chip.store(Register.CONTROL, ON | mode);
    chip.sent();
    expect(chip.store(send | NEXT, 16)).toBe('done');
    expect([chip.load(Register.o0 + 4), chip.current]).toEqual([16, undefined]);
  });

  test('refuses the types that its table keeps for itself, and is emptied by a reset', () => {
    const chip = chipWith(ON);
    for (const type of [30, 31])
      expect(() => chip.store(commandFor(0, Send.Send, type), 0)).toThrow(`type ${type}`);
    chip.receive(message(1));
    chip.store(commandFor(0, Send.Send, 1), 0);
    chip.store(Register.CONTROL, ON | Control.RESET);
    expect([chip.load(Register.STATUS), chip.load(Register.CONTROL)]).toEqual([0, ON]);
  });
});

describe('active messages', () => {
  const request = (from, to, index) => ({
    how: 'send',
    type: 1,
    words: [to << 24, from << 24, 0, index, 0],
    timeNs: 0,
  });

  /** Answers each request with its argument, and lists the answers that come. */
  function serve({ activeMessages }, answers) {
    while (activeMessages.isReady) {
      const { type, words } = activeMessages.dispatch();
      if (type === 0) answers.push(words[2]);
      activeMessages.commit(
        type === 0 ? [] : [{ how: 'reply', type: 0, words: [0, 0, words[3], 0, 0], timeNs: 0 }],
      );
    }
  }

  test('an idle receiver holds 17, the rest wait upstream, and all are handled later', () => {
    const { nius, run } = testbed(2);
    let sent = 0;
    const send = () => {
      while (sent < 1000 && nius[0].activeMessages.send(request(0, 1, sent))) sent++;
      run(20_000);
    };
    range(200).forEach(send);
    expect(nius[1].activeMessages.requests.chip.held).toBe(17);
    expect(sent).toBeLessThan(500);
    const answers = [];
    while (answers.length < 1000) {
      for (const niu of nius) serve(niu, answers);
      send();
    }
    expect(answers).toEqual(range(1000));
  });

  test('two nodes that flood each other with 10,000 requests have every one answered', () => {
    const { nius, run } = testbed(2, { buffers: 3 });
    const sides = nius.map((niu, node) => ({ niu, node, sent: 0, faults: 0, answers: [] }));
    while (sides.some(({ answers }) => answers.length < 10_000)) {
      for (const side of sides) {
        const { niu, node } = side;
        while (side.sent < 10_000 && niu.activeMessages.send(request(node, 1 - node, side.sent)))
          side.sent++;
        if (side.sent < 10_000) side.faults++;
        serve(niu, side.answers);
      }
      run(100_000);
    }
    for (const { answers, faults } of sides) {
      expect(answers).toEqual(range(10_000));
      expect(faults).toBeGreaterThan(0);
    }
  });

  test('a damaged packet and a lost link show as exceptions', () => {
    const [niu] = testbed(2).nius;
    const exceptions = () => (niu.activeMessages.requests.chip.status >> 1) & 0x3f;
    expect(exceptions()).toBe(0);
    niu.transport.receive(new Uint8Array(60));
    niu.transport.detach();
    expect(exceptions()).toBe(0b1100);
  });
});
