import { frozen } from "../../src/frozen.js";
import type { Clock } from "../../src/ports.js";
import { Timers } from "../../src/timers.js";
import { contain, rethrow } from "../io/contain.js";
import type { OnError } from "../io/contain.js";
import { LineReader } from "../io/lines.js";
import { nameOf } from "./command.js";
import type { Command, Dialogue } from "./command.js";
import { cmeCode, finalResult, prefixOf } from "./reply.js";
import type { Reply } from "./reply.js";
import { Resync } from "./resync.js";

/** Holds the longest card record, 255 bytes in hexadecimal, with its prefix. */
const MAX_LINE = 560;
const MAX_REPLY_LINES = 16;
const DEFAULT_TIMEOUT_MS = 3000;
/** How much longer an ordinary command may hold the channel once an urgent one waits. */
const GRACE_MS = 1000;
export const WITHDRAWN = "withdrawn";
const NOT_SENT: Reply = frozen({ result: "timeout", text: WITHDRAWN, code: undefined, lines: [] });
const CTRL_Z = "\x1a";
const ESCAPE = "\x1b";

export interface ChannelListener {
  /** Every line but echoes and final results. `solicited` ones are in the running command's reply as well. */
  onLine(line: string, solicited: boolean): void;
  /** Results can be trusted, or cannot until further notice. After a `muteDial` not one byte has come in all its time. */
  onSync(inSync: boolean, muteDial?: boolean): void;
  /** The modem echoes again after it had stopped: it has lost its settings. */
  onEcho(): void;
  /** A command is due. True says that the modem was asleep, and has to be found again first. */
  wake?(): boolean;
}

interface Task {
  readonly dialogue: Dialogue;
  readonly urgent: boolean;
  /** What it waits to send. */
  command: Command | undefined;
  cancelPause: (() => void) | undefined;
}

interface Exchange {
  readonly task: Task;
  readonly command: Command;
  readonly lines: string[];
  deadline: number;
  /** What has yet to be sent at the prompt. */
  payload: Command["payload"];
  /** A submission whose prompt is answered with an escape. */
  withdrawn: boolean;
  echoed: boolean;
}

/** Noise at power-on or at a wrong baud rate ends up in front of the next line. */
function withoutNoise(line: string): string {
  // A string compares by its first character, and this is the usual case.
  if (line >= "!" && line < "\x7f") return line.trimEnd();
  let start = 0;
  while (start < line.length && (line.charCodeAt(start) <= 0x20 || line.charCodeAt(start) > 0x7e)) start++;
  return line.slice(start).trimEnd();
}

function isOwnLine({ text, prefix }: Command, line: string): boolean {
  if (prefix === "" && !line.includes(":")) return true;
  return prefixOf(line) === (prefix || nameOf(text));
}

/** One AT command at a time (V.250), for any number of dialogues. A dialogue that throws is dropped, and the rest go on. */
export class Channel {
  readonly #clock: Clock;
  readonly #write: (bytes: string | Uint8Array) => void;
  readonly #listener: ChannelListener;
  readonly #onError: OnError;
  readonly #timers: Timers<"deadline">;
  readonly #reader = new LineReader(MAX_LINE, (line) => this.#hear(withoutNoise(line)));
  #tasks: Task[] = [];
  #exchange: Exchange | undefined;
  #resync: Resync | undefined;
  #echoOff = false;
  #deafUntil = 0;
  /** Nothing has come since the last command. */
  #mute = false;
  /** While a dialogue's own code runs, what it starts must wait for what it is about to say. */
  #advancing = 0;
  #owedBytes: number;

  /** `owedBytes` is the most of a counted payload that a modem may still be waiting for, from before the unit's reset. */
  constructor(
    clock: Clock,
    write: (bytes: string | Uint8Array) => void,
    listener: ChannelListener,
    onError: OnError = rethrow,
    owedBytes = 0,
  ) {
    this.#clock = clock;
    // A write that fails is a command that gets no reply.
    this.#write = (bytes): void => contain(onError, () => write(bytes));
    this.#onError = onError;
    this.#listener = listener;
    this.#timers = new Timers(clock);
    this.#owedBytes = owedBytes;
  }

  get idle(): boolean {
    return !this.#exchange && !this.#resync;
  }

  /** A submission has had no result, and the modem is within its rights to be silent. */
  get submitting(): boolean {
    return this.#clock.now() < this.#deafUntil;
  }

  receive(bytes: string): void {
    this.#mute = false;
    this.#reader.push(bytes);
    if (this.#exchange?.payload !== undefined && this.#answerPrompt(withoutNoise(this.#reader.partial)))
      this.#reader.clear();
  }

  /** For a listener that has just heard a line which announces raw bytes. */
  takeBytes(count: number, receive: (bytes: string) => void): void {
    this.#reader.take(count, (bytes) => contain(this.#onError, () => receive(bytes)));
  }

  /** Dialogues take turns, a command each, but an urgent one goes ahead of all that are not. */
  run(dialogue: Dialogue, urgent = false): void {
    const task: Task = { dialogue, urgent, command: undefined, cancelPause: undefined };
    this.#tasks.push(task);
    this.#advance(task, undefined);
  }

  /** Drops every dialogue and finds the modem anew. */
  restart(): void {
    for (const task of this.#tasks) task.cancelPause?.();
    this.#tasks = [];
    this.#echoOff = false;
    this.#deafUntil = 0;
    this.#resynchronise();
  }

  /** Withdraws a dial that waits its turn, or stops waiting for one that blocks: the next character aborts that (V.250 5.6.1). */
  abortDial(): void {
    if (this.#exchange?.command.dials) return this.#finish("timeout", "");
    const waiting = this.#tasks.find(({ command }) => command?.dials)?.command;
    if (waiting) this.withdraw(waiting);
  }

  /** Takes back a command that still waits its turn. Its dialogue gets a timeout whose text is `WITHDRAWN`. */
  withdraw(command: Command): void {
    const waiting = this.#tasks.find((task) => task.command === command);
    if (!waiting) return;
    waiting.command = undefined;
    this.#advance(waiting, NOT_SENT);
  }

  /** Takes back a submission whose payload has not gone, and waits at most `graceMs` more for one whose payload has. */
  makeWay(graceMs: number): void {
    const exchange = this.#exchange;
    if (exchange?.command.submission) {
      exchange.withdrawn ||= exchange.payload !== undefined;
      this.#shorten(exchange, exchange.withdrawn ? GRACE_MS : graceMs);
    }
    const waiting = this.#tasks.find(({ command }) => command?.submission)?.command;
    if (waiting) this.withdraw(waiting);
  }

  #advance(task: Task, reply: Reply | undefined): void {
    if (this.#tasks.includes(task)) {
      const { done, value } = this.#resume(task.dialogue, reply);
      // The dialogue may have restarted the channel, and so have been dropped itself.
      if (done || !this.#tasks.includes(task)) this.#tasks = this.#tasks.filter((other) => other !== task);
      else if (typeof value === "number") task.cancelPause = this.#clock.after(value, () => this.#advance(task, reply));
      else task.command = typeof value === "string" ? { text: value } : value;
    }
    this.#sendNext();
  }

  #resume(dialogue: Dialogue, reply: Reply | undefined): ReturnType<Dialogue["next"]> {
    this.#advancing++;
    try {
      return dialogue.next(reply as Reply);
    } catch (error) {
      this.#onError(error);
      return { done: true, value: undefined };
    } finally {
      this.#advancing--;
    }
  }

  /** The last command was echoed, as by a modem that has started since the unit last set it up. */
  get echoing(): boolean {
    return !this.#echoOff;
  }

  #sendNext(): void {
    if (this.#resync || this.#advancing) return;
    const urgent = this.#tasks.find((task) => task.urgent && task.command);
    if (this.#exchange) return urgent && this.#hurry(this.#exchange);
    const task = urgent ?? this.#tasks.find(({ command }) => command);
    const command = task?.command;
    if (!command) return;
    if (this.#wakeModem()) return this.#resynchronise();

    this.#mute = true;
    this.#write(`AT${command.text}\r`);
    task.command = undefined;
    this.#tasks = [...this.#tasks.filter((other) => other !== task), task];
    const { payload, timeout = DEFAULT_TIMEOUT_MS } = command;
    this.#exchange = { task, command, lines: [], deadline: 0, payload, withdrawn: false, echoed: false };
    this.#allow(this.#exchange, timeout);
  }

  #allow(exchange: Exchange, milliseconds: number): void {
    exchange.deadline = this.#clock.now() + milliseconds;
    this.#timers.start("deadline", milliseconds, () => this.#finish("timeout", ""));
  }

  #shorten(exchange: Exchange, milliseconds: number): void {
    if (exchange.deadline > this.#clock.now() + milliseconds) this.#allow(exchange, milliseconds);
  }

  #wakeModem(): boolean {
    try {
      return this.#listener.wake?.() ?? false;
    } catch (error) {
      this.#onError(error);
      return false;
    }
  }

  #hurry(exchange: Exchange): void {
    const { task, command } = exchange;
    if (!task.urgent && !command.dials && !command.submission) this.#shorten(exchange, GRACE_MS);
  }

  /** A prompt ends no line, unless a URC follows hard on it. */
  #answerPrompt(text: string): boolean {
    const exchange = this.#exchange;
    if (text !== ">" || exchange?.payload === undefined) return false;
    const { command, payload, withdrawn } = exchange;
    this.#write(withdrawn ? ESCAPE : typeof payload === "string" ? payload + CTRL_Z : payload);
    exchange.payload = undefined;
    if (command.submission && !withdrawn) {
      this.#deafUntil = this.#clock.now() + command.submission.deafMs;
      this.#allow(exchange, command.submission.waitMs);
    }
    return true;
  }

  #hear(line: string): void {
    const exchange = this.#exchange;
    if (!line || (exchange && this.#answerPrompt(line))) return;
    if (line.startsWith("AT")) {
      if (exchange) exchange.echoed = true;
      return;
    }
    const result = finalResult(line, exchange?.command.dials ?? false);
    if (result && exchange) return this.#finish(result, line);
    this.#resync?.hear(line);
    if (result) return;
    const solicited = exchange !== undefined && isOwnLine(exchange.command, line);
    const wanted = solicited && line.includes(exchange.command.only ?? "");
    if (wanted && exchange.lines.length < MAX_REPLY_LINES) exchange.lines.push(line);
    contain(this.#onError, () => this.#listener.onLine(line, solicited));
  }

  #finish(result: Reply["result"], text: string): void {
    const exchange = this.#exchange;
    if (!exchange) return;
    this.#timers.stop("deadline");
    this.#exchange = undefined;
    const echoReturned = this.#echoOff && exchange.echoed;
    if (result !== "timeout") {
      this.#echoOff = !exchange.echoed;
      this.#deafUntil = 0;
    } else {
      exchange.withdrawn ||= !!exchange.command.submission && exchange.payload !== undefined;
      // A submission is cut short at any moment, and the line that has begun may be its result.
      if (!this.submitting) this.#reader.clear();
      // A modem that counts bytes takes no escape, and would swallow the next commands as data.
      const { payload } = exchange.command;
      if (payload !== undefined) this.#write(typeof payload === "string" ? ESCAPE : new Uint8Array(payload.length));
    }
    // NO CARRIER may have been an earlier call's, in which case this dial's own result is still to come.
    if (result === "timeout" || result === "no-call") this.#resynchronise(exchange.command);
    const { task, lines, withdrawn } = exchange;
    this.#advance(task, withdrawn ? NOT_SENT : { result, text, code: cmeCode(text), lines });
    if (echoReturned) contain(this.#onError, () => this.#listener.onEcho());
  }

  /** A modem that counts bytes takes no escape, and must be given all that it waits for. */
  #leavePrompt(): void {
    if (this.#owedBytes) this.#write(new Uint8Array(this.#owedBytes));
    this.#owedBytes = 0;
    this.#write(`${ESCAPE}\r`);
  }

  /** `stale` is a command whose reply may still come. */
  #resynchronise(stale?: Command): void {
    this.#timers.stop("deadline");
    this.#exchange = undefined;
    this.#resync?.stop();
    this.#resync = new Resync({
      clock: this.#clock,
      stale: stale ? nameOf(stale.text) : "",
      onStaleResult: (line) => stale?.onLateResult?.(line),
      send: (command) => this.#write(`AT${command}\r`),
      escape: () => this.#leavePrompt(),
      done: () => {
        this.#owedBytes = 0;
        this.#resync = undefined;
        this.#deafUntil = 0;
        contain(this.#onError, () => this.#listener.onSync(true));
        this.#sendNext();
      },
    });
    contain(this.#onError, () => this.#listener.onSync(false, this.#mute && stale?.dials));
  }
}
