/** The bytes of a block that an access wanted, packed into one word for the mailbox. */

export const packSpan = (offset: number, bytes: number): number => (bytes << 16) | offset;

export const spanOf = (span: number): { offset: number; bytes: number } => ({
  offset: span & 0xffff,
  bytes: span >>> 16,
});

/** What the blocks of locks, barriers and bells use. */
export const HEAD_OF_BLOCK = packSpan(0, 16);
