import type { Result } from '@floe/machine';

export const ExitStatus = { pass: 0, fail: 1, usage: 2, aborted: 3, interrupted: 130 } as const;

export function exitStatusOf({ verdict, error }: Result): number {
  return error?.kind === 'interrupted' ? ExitStatus.interrupted : ExitStatus[verdict];
}
