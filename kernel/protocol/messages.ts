/** A message's content. It comes from outside, so no field can be relied on. */
export type Content = Record<string, unknown>;

/** What a message asks, without its header. */
export interface Request {
  type: string;
  content: Content;
  buffers: Uint8Array[];
}
