import { readFileSync } from 'node:fs';
import { Publisher, Router } from 'zeromq';
import { log } from './log.js';
import { Codec, type Message, type Outgoing } from './wire.js';

/** One of the kernel's sockets. */
export class Channel {
  /** zeromq refuses a send while another waits, so each follows the one before. */
  private sent: Promise<void> = Promise.resolve();

  constructor(
    private readonly socket: Router | Publisher,
    private readonly codec: Codec,
  ) {}

  /** Sends a message: to everyone on IOPub, else to the sender of its parent. */
  send(message: Outgoing): Promise<void> {
    const route = this.socket instanceof Publisher ? [message.type] : message.parent!.identities;
    const frames = [...route, ...this.codec.encode(message)];
    this.sent = this.sent
      .then(() => this.socket.send(frames))
      .catch((error) => void (this.socket.closed || log(`Could not send ${message.type}: ${error}`)));
    return this.sent;
  }

  /** Hands over each valid message that arrives, until the socket is closed. */
  async listen(receive: (message: Message) => void): Promise<void> {
    for await (const frames of this.socket as Router) {
      try {
        receive(this.codec.decode(frames));
      } catch (error) {
        log(`Dropped a message: ${(error as Error).message}.`);
      }
    }
  }
}

/** The kernel's sockets. The heartbeat is not listed, since it is answered here. */
export interface Sockets {
  shell: Channel;
  control: Channel;
  stdin: Channel;
  iopub: Channel;
  close(): void;
}

async function echo(socket: Router): Promise<void> {
  for await (const frames of socket) await socket.send(frames);
}

/** Binds the sockets that a connection file describes. */
export async function openSockets(connectionFile: string): Promise<Sockets> {
  const connection = JSON.parse(readFileSync(connectionFile, 'utf8'));
  const { transport = 'tcp', ip } = connection;
  const codec = new Codec(connection.key ?? '', connection.signature_scheme || undefined);
  // With no high-water mark, ZeroMQ keeps what a slow client has not read. It would drop it otherwise.
  const options = { linger: 500, sendHighWaterMark: 0, ipv6: transport === 'tcp' && ip.includes(':') };
  const router = (): Router => new Router({ ...options, handover: true });
  const sockets = { shell: router(), control: router(), stdin: router(), hb: router(), iopub: new Publisher(options) };
  for (const [name, socket] of Object.entries(sockets)) {
    await socket.bind(`${transport}://${ip}${transport === 'tcp' ? ':' : '-'}${connection[`${name}_port`]}`);
  }
  void echo(sockets.hb);
  return {
    shell: new Channel(sockets.shell, codec),
    control: new Channel(sockets.control, codec),
    stdin: new Channel(sockets.stdin, codec),
    iopub: new Channel(sockets.iopub, codec),
    close: () => Object.values(sockets).forEach((socket) => socket.close()),
  };
}
