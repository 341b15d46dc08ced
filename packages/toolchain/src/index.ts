export { fingerprintOf, type Region } from '@floe/processor';
export { bundle, type Bundle } from './bundle.ts';
export { Inspection, type Answer } from './inspection.ts';
export { ProgramError } from './program-error.ts';
