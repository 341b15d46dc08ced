/**
 * PHD's messages, each with the thesis's short name. One that travels down the tree has two kinds,
 * since only its last step, to a leaf, has to wait for the processor to stand still.
 */
import type { Message, MessageKind } from '../message.ts';
import type { Host } from '../protocol.ts';
import type { Tree } from './tree.ts';

const request = (description: string): MessageKind => ({ role: 'request', description });
const reply = (description: string): MessageKind => ({ role: 'reply', description });

const upwards = {
  FindForRead: request('`flcfr`: climbs to the nearest directory that knows a copy'),
  RedirectRead: request('`rflcfr`: a read climbs again, since the copy had gone'),
  Confirm: reply('`cv`: there is a copy below. Carries the block, for combined reads'),
  Unconfirm: request('`uncv`: no copy is left below, but something is under way there'),
  ThrowingAway: request('`ta`: the last copy below has been dropped'),
  FindForWrite: request('`flcfw`: climbs to the lowest directory over the writer and every copy'),
  Ack: reply('`a`: nothing is left below'),
  WriterAck: reply('`a1`: only the writer is left below'),
  FindForTest: request('`flcft`: a test-and-set climbs to the nearest directory that knows a copy'),
  RedirectTest: request('`rflcft`: a test-and-set climbs again, since the copy had gone'),
};

const downwards = {
  ReadBelow: request('`r`, to a directory'),
  ReadDataBelow: reply('`rd`, to a directory on the way to a combined reader'),
  LockBelow: request('`l`, to a directory'),
  WriteOkBelow: reply('`wo`, to a directory'),
  TestBelow: request('`rt`, to a directory'),
};

export const toDirectory = { ...upwards, ...downwards };

export const toLeaf = {
  Read: request('`r`: asks for the block on behalf of a reader'),
  ReadData: reply('`rd`: carries the block to a reader'),
  Lock: request('`l`: names a writer, for whom every other leaf gives up its copy'),
  Ownership: reply('`swo`: carries the block, and its ownership, straight to the writer'),
  WriteOk: reply('`wo`: every other copy has gone'),
  Test: request('`rt`: asks a leaf to test a word on behalf of a test-and-set'),
  TestFailed: reply('`tf`: carries the word, which was not zero'),
  TakeOver: request("Asks the root's node to write the block, and so relieve its owner"),
};

export type Upward = keyof typeof upwards;
export type Downward = 'Read' | 'ReadData' | 'Lock' | 'WriteOk' | 'Test';

/**
 * A message to a directory has that directory's level as its first field. The last field of a
 * test-and-set's messages is where the word is in its block or, in `TestFailed`, the word itself.
 */
export type DirectoryMessage = Message<keyof typeof toDirectory>;
export type LeafMessage = Message<keyof typeof toLeaf>;

export const isForDirectory = (kind: string): boolean => kind in toDirectory;

/** A leaf or a directory entry at work on one event. */
export interface Place {
  host: Host;
  tree: Tree;
  block: number;
  level: number;
  /** Whom the event serves. */
  requester: number;
}

type Contents = Partial<Pick<Message, 'requester' | 'fields' | 'data'>>;

export function send(
  { host, block, requester }: Place,
  kind: (DirectoryMessage | LeafMessage)['kind'],
  destination: number,
  contents?: Contents,
): void {
  if (destination === host.node) host.counters.selfAddressed!++;
  host.send({ kind, source: host.node, destination, block, requester, ...contents });
}

export function sendUp(place: Place, kind: Upward, contents?: Contents): void {
  const { host, tree, block, level } = place;
  send(place, kind, tree.hostOf(host.node, level + 1, block), toLevel(level + 1, contents));
}

export function sendDown(place: Place, child: number, kind: Downward, contents?: Contents): void {
  const { host, tree, block, level } = place;
  const destination = tree.hostOfChild(host.node, level, child, block);
  if (level === 1) send(place, kind, destination, contents);
  else send(place, `${kind}Below`, destination, toLevel(level - 1, contents));
}

const toLevel = (level: number, contents: Contents = {}): Contents => ({
  ...contents,
  fields: [level, ...(contents.fields ?? [])],
});
