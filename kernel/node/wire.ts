import { createHmac, randomUUID, timingSafeEqual } from 'node:crypto';
import { MAX_DEPTH, isObject, isTooDeep } from '../json.js';
import type { Content } from '../protocol/messages.js';

export const PROTOCOL_VERSION = '5.3';

/** A message's header. */
export interface Header {
  msg_id: string;
  msg_type: string;
  [field: string]: unknown;
}

/** A message that has arrived. */
export interface Message {
  /** The route back to the sender. */
  identities: Buffer[];
  header: Header;
  metadata: Content;
  content: Content;
  buffers: Buffer[];
}

/** A message to send. `json` is its content, already as text. */
export interface Outgoing {
  type: string;
  json: string;
  parent?: Message;
  buffers?: Uint8Array[];
}

const DELIMITER = Buffer.from('<IDS|MSG>');

function parseObject(frame: Buffer): Content {
  const value: unknown = JSON.parse(frame.toString());
  if (!isObject(value)) throw new Error('a part is not an object');
  if (isTooDeep(value)) throw new Error(`a part is nested more than ${MAX_DEPTH} deep`);
  return value as Content;
}

/** A message can be answered without its metadata, so it is not dropped if that is malformed. */
function parseMetadata(frame: Buffer): Content {
  try {
    return parseObject(frame);
  } catch {
    return {};
  }
}

/** Turns messages into signed ZeroMQ frames and back. An empty key turns signing off, as the protocol says. */
export class Codec {
  private readonly session = randomUUID();
  private readonly algorithm: string;

  constructor(
    private readonly key: string,
    scheme = 'hmac-sha256',
  ) {
    this.algorithm = scheme.replace(/^hmac-/, '');
    // An unknown scheme should stop the kernel now, not drop each message later.
    this.sign([]);
  }

  /** Reads a message. Throws, with the reason, if it is malformed or not signed with our key. */
  decode(frames: Buffer[]): Message {
    const at = frames.findIndex((frame) => frame.equals(DELIMITER));
    if (at < 0 || frames.length < at + 6) throw new Error('parts are missing');
    const parts = frames.slice(at + 2, at + 6);
    const [given, expected] = [frames[at + 1], Buffer.from(this.sign(parts))];
    if (this.key && !(given.length === expected.length && timingSafeEqual(given, expected))) {
      throw new Error('its signature is wrong');
    }
    const header = parseObject(parts[0]);
    if (typeof header.msg_type !== 'string') throw new Error('it has no type');
    const content = parseObject(parts[3]);
    const metadata = parseMetadata(parts[2]);
    return {
      identities: frames.slice(0, at),
      header: header as Header,
      metadata,
      content,
      buffers: frames.slice(at + 6),
    };
  }

  /** The frames of a message, from the delimiter on. */
  encode({ type, json, parent, buffers = [] }: Outgoing): Uint8Array[] {
    const header = {
      msg_id: randomUUID(),
      msg_type: type,
      session: this.session,
      username: 'thalweg',
      date: new Date().toISOString(),
      version: PROTOCOL_VERSION,
    };
    const parts = [JSON.stringify(header), JSON.stringify(parent?.header ?? {}), '{}', json].map((p) => Buffer.from(p));
    return [DELIMITER, Buffer.from(this.sign(parts)), ...parts, ...buffers];
  }

  private sign(parts: Buffer[]): string {
    if (!this.key) return '';
    return parts.reduce((hmac, part) => hmac.update(part), createHmac(this.algorithm, this.key)).digest('hex');
  }
}
