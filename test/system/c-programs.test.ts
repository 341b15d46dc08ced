import { test } from 'vitest';
import { example, expectNativeOutput, own } from '../c-native.ts';

test.each([
  ['lock-free-stack', own, '--nodes 4 --block-size 16KiB', '--nodes 1'],
  ['synchronisation', own, '--nodes 1', '--nodes 3 --block-size 128'],
  ['memory', own, '--nodes 3 --block-size 32', '--nodes 4'],
  ['habits', own, '--nodes 4', '--nodes 3'],
  ['thread-pool', example, '--nodes 3', '--nodes 4 --block-size 256'],
])('%s prints what its native build prints, on both engines and under loss', expectNativeOutput);
