/** The socket port on a module's own IP stack. None of its commands is urgent, so a dial goes ahead of them all. */
import type { ImsConfig } from "../../../src/config.js";
import { frozen } from "../../../src/frozen.js";
import { WITHDRAWN } from "../../at/channel.js";
import type { Channel } from "../../at/channel.js";
import type { Command, Dialogue } from "../../at/command.js";
import { values } from "../../at/reply.js";
import type { Modem } from "../../modem/modem.js";
import type { SocketCommands, SocketNews } from "../../modem/socket-commands.js";
import { toBytes } from "../../io/octets.js";
import { concat } from "../support/bytes.js";
import { isAddress } from "../config.js";
import { DEFAULT_BEARER, findContext } from "./context.js";
import { MAX_BACKLOG, trusts } from "./sockets.js";
import type { Datagram, Endpoint, Link, Place, Sockets, Stream, StreamListener } from "./sockets.js";

/** On a UART that cannot keep up, older packets make way: late speech is worse than none. */
const MAX_WAITING_PACKETS = 6;
const MAX_PUSHED_BYTES = 2048;
const LOOK_MS = 100;
const ATTACH_LOOKS = 100;
const SEND_TRIES = 50;

class Socket implements Datagram, Stream {
  readonly id: number;
  /** The local port of a datagram socket; 0 for a stream. */
  readonly port: number;
  unsent: Uint8Array[] = [];
  /** A message that is whole in one command, which may still be waiting for the channel. */
  sending: { readonly message: Uint8Array; readonly command: Command } | undefined;
  peer: Endpoint | undefined;
  bulk = false;
  state: "new" | "opening" | "open" | "broken" = "new";
  listener: StreamListener | undefined;
  readonly #channel: Channel;
  readonly #wake: () => void;

  constructor(id: number, port: number, channel: Channel, wake: () => void) {
    this.#channel = channel;
    this.id = id;
    this.port = port;
    this.#wake = wake;
  }

  get backlog(): number {
    return this.unsent.reduce((sum, { length }) => sum + length, 0);
  }

  /** Video minds the backlog itself, and leaves out whole frames. */
  send(bytes: Uint8Array): boolean {
    if (!this.bulk && this.unsent.length >= MAX_WAITING_PACKETS) this.unsent.shift();
    if (this.peer) this.write(bytes);
    return true;
  }

  write(bytes: Uint8Array): void {
    if (bytes.length && this.state !== "broken") this.unsent.push(bytes);
    this.#wake();
  }

  withdraw(bytes: Uint8Array): void {
    this.unsent = this.unsent.filter((other) => other !== bytes);
    if (this.sending?.message === bytes) this.#channel.withdraw(this.sending.command);
  }

  close(): void {
    this.listener = undefined;
    this.#wake();
  }
}

/** TS 27.007 10.1.23: unless told otherwise, a modem writes an IPv6 address as sixteen dotted bytes. */
function parseAddress(text = ""): string | undefined {
  const parts = text.split(".").map(Number);
  const groups = parts.flatMap((high, i) => (i % 2 ? [] : (high * 256 + (parts[i + 1] ?? 0)).toString(16)));
  const address = parts.length === 16 ? groups.join(":") : text;
  return isAddress(address) && parts.some((part) => part !== 0) ? address : undefined;
}

export class AtSockets implements Sockets {
  static {
    frozen(this);
  }

  readonly #modem: Modem;
  readonly #config: ImsConfig;
  #sockets: Socket[] = [];
  #attaching: { readonly proxy: Place | undefined; done(link: Link | string): void }[] = [];
  #attached: boolean | undefined;
  #context = DEFAULT_BEARER;
  #from: Endpoint | undefined;
  #working = false;

  constructor(modem: Modem, config: ImsConfig) {
    this.#modem = modem;
    this.#config = config;
    modem.watch(() => {
      if (modem.value.state === "starting" || modem.value.state === "silent") this.#forget();
    });
  }

  /** Bringing the link up can hold the AT channel for minutes with no packet service, so it is not tried then. */
  get available(): boolean {
    return !!this.#dialect && this.#modem.value.state === "ready" && this.#modem.network.value.ps === "registered";
  }

  get #dialect(): SocketCommands | undefined {
    return this.#modem.dialect.sockets;
  }

  watch(listener: () => void): void {
    this.#modem.watch(listener);
    this.#modem.network.watch(listener);
  }

  attach(proxy: Place | undefined, done: (link: Link | string) => void): void {
    this.#attaching.push({ proxy, done });
    this.#wake();
  }

  bind(port: number, onData: (bytes: Uint8Array) => void): Datagram {
    if (this.#sockets.some((socket) => socket.port === port)) throw new RangeError("port in use");
    return this.#add(port, undefined, { onOpen() {}, onData, onClose() {} });
  }

  connect(to: Endpoint, tlsHost: string | undefined, listener: StreamListener): Stream {
    if (tlsHost) throw new RangeError("no TLS on a module's sockets");
    return this.#add(0, to, listener);
  }

  /** Says whether the line was about sockets. */
  hear(line: string): boolean {
    const news = this.#dialect?.read(line);
    if (!news) return false;
    if (news.type === "data") this.#expect(news);
    else if ("id" in news) {
      const socket = this.#sockets.find(({ id }) => id === news.id);
      if (news.type === "unsent" && socket?.port) return true; // a lost datagram, and no more
      if (socket && news.type !== "opened") this.#break(socket);
      else if (socket?.state === "opening") {
        socket.state = "open";
        socket.listener?.onOpen();
      }
    } else {
      this.#attached = news.type === "attached";
      if (!this.#attached) for (const socket of this.#sockets) this.#break(socket);
    }
    this.#wake();
    return true;
  }

  #expect({ id, from = this.#from, count }: Extract<SocketNews, { type: "data" }>): void {
    this.#from = count === undefined ? from : undefined;
    if (count === undefined || count > MAX_PUSHED_BYTES) return;
    const fromPeer = (socket: Socket): boolean => (from ? trusts(socket, from) : !socket.port && id !== undefined);
    const candidates = this.#sockets.filter(
      (other) => other.listener && other.id === (id ?? other.id) && fromPeer(other),
    );
    // Where the module names no link, SIP's two sockets have the same peer. Once it has moved to TCP it stays there.
    const socket =
      candidates.find(({ port, state }) => !port && state === "open") ??
      candidates.find(({ port, peer }) => port && peer?.port === from?.port);
    // From a port that no socket sends to, it may be for any of them. Each drops what is not of its own protocol and formats.
    const takers = socket ? [socket] : candidates.filter(({ port }) => port);
    this.#modem.channel.takeBytes(count, (octets) =>
      takers.forEach(({ listener }) => listener?.onData(toBytes(octets))),
    );
  }

  #add(port: number, peer: Endpoint | undefined, listener: StreamListener): Socket {
    const id = this.#freeId() ?? this.#reclaimId();
    if (id === undefined) throw new RangeError("no socket left");
    const socket = Object.assign(new Socket(id, port, this.#modem.channel, () => this.#wake()), { peer, listener });
    this.#sockets.push(socket);
    this.#wake();
    return socket;
  }

  /** One that is closed and has nothing left to send gives up its id: the module is told to close it before any opens. */
  #freeId(): number | undefined {
    let id = 0;
    while (this.#sockets.some((socket) => socket.id === id && (socket.listener || socket.unsent.length))) id++;
    return id < (this.#dialect?.count ?? 0) ? id : undefined;
  }

  /** A new medium matters more than the last datagrams of one that has ended. */
  #reclaimId(): number | undefined {
    for (const socket of this.#sockets) if (socket.port && !socket.listener) socket.unsent = [];
    return this.#freeId();
  }

  #break(socket: Socket): void {
    const { listener } = socket;
    socket.state = "broken";
    socket.listener = undefined;
    listener?.onClose();
  }

  /** The modem has restarted, and the channel has dropped this adapter's dialogue. */
  #forget(): void {
    const sockets = this.#sockets;
    this.#sockets = [];
    this.#working = false;
    for (const socket of sockets) this.#break(socket);
    for (const { done } of this.#attaching.splice(0)) done("the modem has restarted");
  }

  #wake(): void {
    const dialect = this.#dialect;
    if (this.#working || !dialect) return;
    this.#working = true;
    this.#modem.channel.run(this.work(dialect));
  }

  private *work(dialect: SocketCommands): Dialogue {
    yield 0;
    for (let more = true; more;) {
      try {
        more = yield* this.step(dialect);
      } catch (error) {
        this.#modem.onError(error);
        yield LOOK_MS; // a step that always throws must not spin
      }
    }
    this.#working = false;
  }

  /** Does the most pressing thing. False when there was none. */
  private *step(dialect: SocketCommands): Dialogue<boolean> {
    const sockets = this.#sockets;
    for (const socket of sockets) if (!socket.port && socket.backlog > MAX_BACKLOG) this.#break(socket);
    const spent = sockets.find(({ listener, state, unsent }) => !listener && (state !== "open" || !unsent.length));
    const fresh = sockets.find(({ state }) => state === "new");
    const waiting = sockets.filter(({ state, unsent }) => state === "open" && unsent.length);
    const busy = waiting.find(({ bulk }) => !bulk) ?? waiting[0];
    const [asked] = this.#attaching;
    if (asked) {
      const { proxy } = asked;
      const link = yield* this.bringUp(dialect, proxy);
      const served = this.#attaching.filter(
        (other) => other.proxy?.host === proxy?.host && other.proxy?.port === proxy?.port,
      );
      this.#attaching = this.#attaching.filter((other) => !served.includes(other));
      for (const { done } of served) done(link);
    } else if (spent) {
      if (spent.state !== "new") yield dialect.close(spent.id);
      this.#sockets = this.#sockets.filter((socket) => socket !== spent);
    } else if (fresh) yield* this.open(dialect, fresh);
    else if (busy) {
      this.#sockets = [...sockets.filter((socket) => socket !== busy), busy]; // they take turns
      yield* this.send(dialect, busy);
    } else return false;
    return true;
  }

  private *bringUp(dialect: SocketCommands, proxy: Place | undefined): Dialogue<Link | string> {
    const context = yield* findContext(dialect, this.#config.apn ?? "");
    const settled = yield* this.activate(dialect, context);
    const link = yield* this.readLink(proxy);
    if (typeof link !== "string" || !settled || context === DEFAULT_BEARER) return link;
    // A network may refuse the access point, or any second connection. The proxy may be in reach all the same.
    yield* this.activate(dialect, DEFAULT_BEARER);
    return yield* this.readLink(proxy);
  }

  /** False when the module has not said how it went, and may still be at it. */
  private *activate(dialect: SocketCommands, context: number): Dialogue<boolean> {
    let result;
    this.#context = context;
    this.#attached = undefined;
    for (const command of dialect.attach(context)) ({ result } = yield command);
    if (!dialect.attachesLater || result !== "ok") return result !== "timeout";
    for (let look = 0; this.#attached === undefined && look < ATTACH_LOOKS; look++) yield LOOK_MS;
    return this.#attached !== undefined;
  }

  private *readLink(proxy: Place | undefined): Dialogue<Link | string> {
    const context = this.#context;
    // TS 27.007 10.1.23: the eighth value is the first P-CSCF.
    const reported = proxy ? [] : (yield `+CGCONTRDP=${context}`).lines.map((line) => parseAddress(values(line)[7]));
    const host = proxy?.host ?? reported.find(Boolean);
    if (!host) return "the modem reports no proxy";
    const own = values((yield `+CGPADDR=${context}`).lines[0])
      .slice(1)
      .map((text) => parseAddress(text));
    const address = own.find((candidate) => candidate?.includes(":") === host.includes(":"));
    return address ? { address, proxy: { address: host, port: proxy?.port ?? 5060 } } : "no IP address";
  }

  private *open(dialect: SocketCommands, socket: Socket): Dialogue {
    const { id, port, peer } = socket;
    const command = port || !peer ? dialect.bind(id, port, this.#context) : dialect.connect(id, peer, this.#context);
    // A module that has outlived a reset of the unit still has the old socket of this number.
    yield dialect.close(id);
    socket.state = "opening";
    if ((yield command).result !== "ok") this.#break(socket);
  }

  private *send(dialect: SocketCommands, socket: Socket): Dialogue {
    const { id, port, peer, unsent } = socket;
    const message = unsent[0] as Uint8Array;
    const whole = port ? (unsent.shift() as Uint8Array) : concat(unsent.splice(0));
    const payload = whole.subarray(0, dialect.largestSend);
    if (payload.length < whole.length) {
      if (port) return;
      unsent.push(whole.subarray(payload.length));
    }
    const text = dialect.send(id, payload.length) + (port ? `,"${peer?.address}",${peer?.port}` : "");
    const command = { text, payload };
    for (let tries = 1; ; tries++) {
      if (payload.length === message.length) socket.sending = { message, command };
      const reply = yield command;
      socket.sending = undefined;
      if (reply.text === WITHDRAWN) return;
      if (port || reply.result === "ok") return socket.listener?.onDrain?.();
      if (reply.text !== "SEND FAIL" || tries === SEND_TRIES) return this.#break(socket);
      yield LOOK_MS; // the module's buffer is full
    }
  }
}
