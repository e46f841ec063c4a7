import { isIP } from 'node:net';
import type { RedisOptions } from 'ioredis';
import { ThalwegError } from '../../errors.js';

/** A Redis server, as read from the URL that the user gave. */
export interface RedisAddress {
  /** The URL without its user name and password. */
  readonly url: string;
  /** The address as messages show it, with nothing secret. */
  readonly label: string;
  readonly options: Pick<RedisOptions, 'username' | 'password' | 'tls'>;
}

/** People paste passwords as they are. So the password runs up to the last `@` that is not in a `?name=value` query. */
const PARTS = /^(rediss?:\/\/)(?:((?:(?!\?\w+=).)*)@)?(.*)$/i;

/** Text that is not valid percent-encoding, such as `50%off`, is meant as it stands. */
function decodeIfEncoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export function parseAddress(given: unknown): RedisAddress {
  const [, scheme = '', credentials = '', rest = ''] = (typeof given === 'string' && PARTS.exec(given.trim())) || [];
  const url = URL.canParse(scheme + rest) ? new URL(scheme + rest) : undefined;
  if (!url?.hostname || url.username || url.password || !/^\/?\d*$/.test(url.pathname)) {
    throw new ThalwegError(
      'bad-option',
      'The queue must be the address of a Redis server, such as redis://10.0.0.5:6379 or redis://:password@10.0.0.5/1.',
    );
  }
  const [username, password] = /^([^:]*):?(.*)$/.exec(credentials)!.slice(1).map(decodeIfEncoded);
  const hostname = url.hostname.replace(/^\[|\]$/g, '');
  // A server that hosts several databases picks one by this name (SNI). TLS does not allow an IP address there.
  const tls = isIP(hostname) ? {} : { servername: hostname };
  return {
    url: url.href,
    label: `${url.protocol}//${url.host}${url.pathname}`,
    options: { ...(credentials && { username, password }), ...(url.protocol === 'rediss:' && { tls }) },
  };
}
