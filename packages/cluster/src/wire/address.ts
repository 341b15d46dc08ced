import { isIPv6 } from 'node:net';
import { InputError, quoted } from '@floe/machine';
import type { Credentials } from './credentials.ts';

export const LOOPBACK = '127.0.0.1';

export function addressOf(host: string, port: number, { cert }: Pick<Credentials, 'cert'>): string {
  return `${cert ? 'wss' : 'ws'}://${isIPv6(host) ? `[${host}]` : host}:${port}`;
}

/** Where a browser on this host finds the dashboard. */
export const pageAddressOf: typeof addressOf = (host, port, credentials) =>
  `${addressOf(isWildcard(host) ? LOOPBACK : host, port, credentials).replace('ws', 'http')}/`;

export const isWildcard = (host: string): boolean => host === '0.0.0.0' || host === '::';

/** Takes `ws://host:port` or `wss://host:port`, and also `http://…` or a bare `host:port`. */
export function parseAddress(text: string): string {
  const url = URL.parse(text.includes('://') ? text.replace(/^http/i, 'ws') : `ws://${text}`);
  if (url && ['ws:', 'wss:'].includes(url.protocol) && !url.username && !url.password)
    return url.origin;
  throw new InputError(
    `${quoted(text.replace(/\/\/.*@/, '//…@'))} is not an address such as ws://host:7070`,
  );
}
