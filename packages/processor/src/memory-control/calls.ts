/** What a program asks of its attraction memory. */
export type MemoryCall = { kind: 'describe' };
