export const directoryStates = {
  Invalid: 'I: no copy below',
  Exclusive: 'E: no copy anywhere else',
  Shared: 'S: a copy below, and there may be others elsewhere',
  Reading: 'R: has passed a read up',
  Waiting: 'W: has passed an erase up',
  Answering: 'A: has promised to answer a read',
  Leaving: 'L: has been selected to carry out a leave',
  ReplacingExclusive: 'E, and has sent a leave to free the entry',
  ReplacingShared: 'S, and has sent a leave to free the entry',
  Erasing: 'I, but what comes from below is out of date until its own erase is echoed',
};

export type DirectoryState = keyof typeof directoryStates;
