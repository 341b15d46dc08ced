/** Which event a message is, given the marks of the entry that it reaches. */
import type { DirectoryContext } from './directory-actions.ts';
import { confirmedChildren, isLocked } from './entry.ts';

export const directoryEvents = {
  FindAtLock: 'FindForRead from an invalid child of a locked entry',
  FindAtRead:
    'FindForRead meets a read under way: a valid child or, if locked, no copy but a combined reader',
  FindAtCopy: 'FindForRead, and another child is confirmed',
  FindAtLastCopy: "FindForRead from the only confirmed child, which is then the writer's",
  FindAtWriter: "FindForRead from the writer's child, and no child is confirmed",
  FindAtNothing: 'Any other FindForRead',
  RedirectAtCopy: 'RedirectRead, and a child is confirmed',
  RedirectAtNothing: 'RedirectRead, and none is',
  ReadFromOutside: 'ReadBelow at an apex, for a reader that is not below it',
  ReadAtCopy: 'ReadBelow, and a child is confirmed',
  ReadAtNothing: 'ReadBelow, and none is',
  Confirm: 'A copy has reached a child',
  ReadData: 'The block comes from above, for a combined reader',
  Unconfirm: 'A child has lost its copies, but is not empty',
  ThrowingAway: 'A child has dropped its last copy, and is empty',
  FindForWrite: 'FindForWrite, for a writer below',
  FindForOutsider: 'FindForWrite that a leaf below has sent for a test-and-set elsewhere',
  LockOnPath: 'LockBelow, for a writer below',
  LockOffPath: 'LockBelow, for a writer elsewhere',
  Ack: 'A child is empty',
  WriterAck: "The writer's child has nothing else below it",
  Cleared: "No child is left, except a writer's that has acknowledged",
  WriteOk: 'Every other copy has gone',
  TestAtCopy: 'FindForTest, RedirectTest or TestBelow, and a child is confirmed',
  TestAtNothing: 'The same, and none is',
};

export type DirectoryEvent = keyof typeof directoryEvents;

export function eventOf(context: DirectoryContext): DirectoryEvent {
  const { host, tree, entry, message, requester, hadCopy } = context;
  const onPath = tree.shareDirectory(host.node, requester, entry.level);
  switch (message.kind) {
    case 'FindForRead':
      return findOf(context);
    case 'RedirectRead':
      return hadCopy ? 'RedirectAtCopy' : 'RedirectAtNothing';
    case 'ReadBelow':
      if (!onPath && (entry.state === 'Apex' || entry.state === 'ApexAcked'))
        return 'ReadFromOutside';
      return hadCopy ? 'ReadAtCopy' : 'ReadAtNothing';
    case 'FindForWrite':
      return onPath ? 'FindForWrite' : 'FindForOutsider';
    case 'LockBelow':
      return onPath ? 'LockOnPath' : 'LockOffPath';
    case 'FindForTest':
    case 'RedirectTest':
    case 'TestBelow':
      return hadCopy ? 'TestAtCopy' : 'TestAtNothing';
    case 'ReadDataBelow':
      return 'ReadData';
    case 'WriteOkBelow':
      return 'WriteOk';
    default:
      return message.kind;
  }
}

function findOf({ entry, sender, hadCopy }: DirectoryContext): DirectoryEvent {
  if (!isLocked(entry)) {
    // Wallach found that combining pays even when there is a copy to ask.
    if (entry.marks.includes('valid')) return 'FindAtRead';
    return hadCopy ? 'FindAtCopy' : 'FindAtNothing';
  }
  if (entry.marks[sender] === 'invalid') return 'FindAtLock';
  if (confirmedChildren(entry).some((child) => child !== sender)) return 'FindAtCopy';
  if (hadCopy) return 'FindAtLastCopy';
  if (entry.readers.length > 0) return 'FindAtRead';
  return sender === entry.locker ? 'FindAtWriter' : 'FindAtNothing';
}
