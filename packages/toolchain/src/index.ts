export { fingerprintOf, type Region } from '@floe/processor';
export { bundle, type Bundle } from './bundle.ts';
export { Inspection, type Answer, type LayoutQuestion, type Outline } from './inspection.ts';
export { ProgramError } from './program-error.ts';
export { compile } from './c/compile.ts';
export { Executable } from './c/executable.ts';
export { splitCompilerFlags } from './c/flags.ts';
export { isCSource } from './c/sources.ts';
