import { InputError } from '@floe/machine';
import { MAX_CONTROL_FRAME_BYTES } from '../wire/channel.ts';
import { tlsFromEnvironment, tokenFromEnvironment } from '../wire/credentials.ts';
import type { DialOptions } from '../wire/dial.ts';

/** How a client dials the standing cluster at `address`. */
export function clientOptions(address: string): DialOptions {
  const token = tokenFromEnvironment();
  if (!token)
    throw new InputError(
      `set FLOE_TOKEN, or FLOE_TOKEN_FILE to a file that exists, to the token of ${address}`,
    );
  return { token, ...tlsFromEnvironment(), maxFrameBytes: MAX_CONTROL_FRAME_BYTES };
}
