/** The program's file cannot be built or loaded. The message names the file, and the line if known. */
export class ProgramError extends Error {}
