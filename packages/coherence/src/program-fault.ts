/** Firmware has caught the program, and not the protocol, breaking a rule. */
export class ProgramFault extends Error {}
