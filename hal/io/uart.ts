import { contain, rethrow } from "./contain.js";
import type { OnError } from "./contain.js";
import { toBytes, toOctets } from "./octets.js";
import type { Serial, SerialOptions } from "./platform.js";

/** Bounds the heap that one read takes. */
const READ_PIECE = 512;

/** A serial port that speaks octets. */
export class Uart {
  readonly #serial: Serial;
  #room = 0;
  readonly #unsent: Uint8Array[] = [];

  /** `onError` hears of a port that throws at bytes which had to wait. They are offered again with the next ones. */
  constructor(options: SerialOptions, receive: (bytes: string) => void, onError: OnError = rethrow) {
    const onReadable = (count: number): void => {
      for (; count > 0; count -= READ_PIECE) {
        const buffer = this.#serial.read(Math.min(count, READ_PIECE));
        if (buffer) receive(toOctets(new Uint8Array(buffer)));
      }
    };
    const onWritable = (room: number): void => {
      this.#room = room;
      if (this.#unsent.length) contain(onError, () => this.#drain());
    };
    this.#serial = new options.io({ ...options, format: "buffer", onReadable, onWritable } as never);
  }

  /** The port takes 128 bytes at most and throws at more, so the rest waits for `onWritable`. */
  write(bytes: string | Uint8Array): void {
    this.#unsent.push(typeof bytes === "string" ? toBytes(bytes) : bytes);
    this.#drain();
  }

  #drain(): void {
    for (let next = this.#unsent[0]; next && this.#room; next = this.#unsent[0]) {
      const room = this.#room;
      const { length } = next;
      this.#serial.write(length <= room ? next : next.subarray(0, room));
      this.#room = Math.max(0, room - length);
      if (length <= room) this.#unsent.shift();
      else this.#unsent[0] = next.subarray(room);
    }
  }

  close(): void {
    this.#serial.close();
  }
}
