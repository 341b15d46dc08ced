/** The program did what a real processor or kernel would stop it for. */
export class Fault extends Error {}

export const hex = (address: number): string => `0x${(address >>> 0).toString(16)}`;

/** The program's 4 GiB are used up. */
export class OutOfAddresses extends Error {}
