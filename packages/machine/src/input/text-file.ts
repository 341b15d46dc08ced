/** The one place where users' files become text. */
import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readSync } from 'node:fs';
import { at, InputError } from './input-error.ts';
import { formatBytes } from './quantities.ts';

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EISDIR: 'it is a folder, not a file',
  EACCES: 'permission to read it is denied',
};

/**
 * Reads UTF-8 or UTF-16, with or without a byte-order mark, and makes every line end in `\n`. A file
 * that is neither is refused, unless there is a `fallback` encoding.
 */
export function readTextFile(path: string, limitBytes: number, fallback?: 'latin1'): string {
  return at(path, () => decodeText(readAtMost(path, limitBytes), fallback).replace(/\r\n?/g, '\n'));
}

export function readBinaryFile(path: string, limitBytes: number): Buffer {
  return at(path, () => readAtMost(path, limitBytes));
}

/** Reads in pieces, since a pipe or device has no size to check first. */
function readAtMost(path: string, limitBytes: number): Buffer {
  const pieces: Buffer[] = [];
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    for (let total = 0; total <= limitBytes;) {
      const piece = Buffer.allocUnsafe(64 * 1024);
      const length = readSync(file, piece);
      if (length === 0) return Buffer.concat(pieces);
      pieces.push(piece.subarray(0, length));
      total += length;
    }
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new InputError(REASONS[code] ?? message);
  } finally {
    if (file !== undefined) closeSync(file);
  }
  throw new InputError(`the file is larger than the limit of ${formatBytes(limitBytes)}`);
}

function encodingOf([first, second]: Buffer): string {
  // Without a mark, the zero half of a first ASCII character gives UTF-16 away.
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return 'utf-8';
}

function decodeText(bytes: Buffer, fallback: 'latin1' | undefined): string {
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(bytes).replace(/^\uFEFF+/, '');
  if (text.includes('\0')) throw new InputError('it is not a text file in UTF-8 or UTF-16');
  if (encoding === 'utf-8' && !isUtf8(bytes)) {
    if (fallback) return bytes.toString(fallback);
    const line = text.slice(0, text.indexOf('\uFFFD')).split(/\r\n?|\n/).length;
    throw new InputError(`line ${line} is not UTF-8; save the file as UTF-8 or UTF-16`);
  }
  return text;
}
