import * as z from 'zod/mini';
import { MOST_FILE_CALL_BYTES, type FileCall, type FileReply } from '@floe/processor';

export const bytesSchema = z.custom<Uint8Array>((value) => value instanceof Uint8Array);

const fd = z.int();
const path = z.string();
const position = z.nullable(z.number());
const flag = z.boolean();

export const fileCallSchema: z.ZodMiniType<FileCall> = z.discriminatedUnion('op', [
  z.object({
    op: z.literal('open'),
    path,
    read: flag,
    write: flag,
    create: flag,
    exclusive: flag,
    truncate: flag,
    append: flag,
  }),
  z.object({
    op: z.literal('read'),
    fd,
    length: z.int().check(z.gte(0), z.lte(MOST_FILE_CALL_BYTES)),
    position,
  }),
  z.object({ op: z.literal('write'), fd, data: bytesSchema, position }),
  z.object({
    op: z.literal('seek'),
    fd,
    offset: z.number(),
    from: z.enum(['start', 'here', 'end']),
  }),
  z.object({ op: z.literal('resize'), fd, size: z.number() }),
  z.object({ op: z.enum(['close', 'describe']), fd }),
  z.object({ op: z.enum(['look-up', 'unlink', 'mkdir', 'rmdir']), path }),
  z.object({ op: z.literal('rename'), path, to: path }),
]);

export const fileReplySchema: z.ZodMiniType<FileReply> = z.object({
  error: z.optional(z.string()),
  value: z.number(),
  data: z.optional(bytesSchema),
  type: z.optional(z.enum(['file', 'folder', 'stream'])),
});
