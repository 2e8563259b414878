import type { Health } from "../health/health.js";
import type { Store } from "../ports.js";
import { decodeCbor, encodeCbor } from "./cbor.js";
import { frame, MAX_BODY_BYTES, unframe } from "./frame.js";
import { packRecord, unpackRecord } from "./record.js";
import type { JournalRecord } from "./record.js";

export const SLOT_COUNT = 8;
const PROBE = Object.freeze([0x55, 0xaa]);

/** `foreign` holds a newer format, and is left as it is. `stale` should be free, but could not be erased yet. */
type Use = "unread" | "free" | "taken" | "foreign" | "stale";

export function slotKey(slot: number): string {
  return `j${slot}`;
}

/** Drops entries from the middle of the log until the record fits, so its first and its last ones stay. */
function encode(record: JournalRecord): Uint8Array | undefined {
  for (;;) {
    try {
      return frame(encodeCbor(packRecord(record), MAX_BODY_BYTES));
    } catch {
      if (!record.log.splice(record.log.length >> 1, 1).length) return undefined;
    }
  }
}

function decode(bytes: Uint8Array): JournalRecord | "damaged" | "newer" {
  const unframed = unframe(bytes);
  if (unframed.state !== "whole") return unframed.state;
  try {
    return unpackRecord(decodeCbor(unframed.body), unframed.version);
  } catch {
    return "damaged";
  }
}

function wordsOf(bytes: Uint8Array): Int32Array {
  const padded = new Uint8Array(4 * Math.ceil(bytes.length / 4));
  padded.set(bytes);
  return new Int32Array(padded.buffer);
}

/** Four bytes at a time, because a dial may be waiting, and each turn of a loop costs the chip about 30 µs. */
function areSame(some: Uint8Array, others: Uint8Array): boolean {
  if (some.length !== others.length) return false;
  const words = wordsOf(some);
  const otherWords = wordsOf(others);
  for (let i = words.length; i--;) if (words[i] !== otherWords[i]) return false;
  return true;
}

/** The store as numbered slots that hold a record each. Nothing here throws: a failing store is a fault, no more. */
export class Slots {
  readonly #store: Store;
  readonly #health: Health;
  readonly #uses: Use[] = Array<Use>(SLOT_COUNT).fill("unread");
  /** Slots are written in turn, to spread the wear. */
  #turn = 0;

  constructor(store: Store, health: Health) {
    this.#store = store;
    this.#health = health;
  }

  /** Every slot has been read, and none waits to be erased. */
  get inOrder(): boolean {
    return !this.#uses.includes("unread") && !this.#uses.includes("stale");
  }

  /** Reads the slots that have not been read yet, and hands over each record in them. */
  scan(found: (slot: number, record: JournalRecord) => void): void {
    for (let slot = 0; slot < SLOT_COUNT; slot++) {
      if (this.#uses[slot] !== "unread") continue;
      const content = this.read(slot);
      if (content === "empty") this.#uses[slot] = "free";
      else if (content === "newer") this.#uses[slot] = "foreign";
      // What a cut write left may hold a position, and has no date by which to erase it later.
      else if (content === "damaged") this.release(slot);
      else if (content !== "unreadable") {
        this.#uses[slot] = "taken";
        this.#turn = slot + 1;
        found(slot, content);
      }
    }
  }

  read(slot: number): JournalRecord | "empty" | "damaged" | "newer" | "unreadable" {
    let bytes: Uint8Array | undefined;
    if (!this.#try(() => (bytes = this.#store.read(slotKey(slot))))) return "unreadable";
    return bytes ? decode(bytes) : "empty";
  }

  /** Returns the slot that has taken it, if any has. */
  put(record: JournalRecord): number | undefined {
    const bytes = encode(record);
    if (!bytes) return undefined;
    for (const slot of this.#free()) {
      this.#turn = slot + 1;
      if (this.#write(slot, bytes)) {
        this.#uses[slot] = "taken";
        return slot;
      }
      this.release(slot);
    }
    return undefined;
  }

  release(slot: number): void {
    this.#uses[slot] = this.#erase(slot) ? "free" : "stale";
  }

  /** Tries again to erase what could not be erased. */
  sweep(): void {
    for (let slot = 0; slot < SLOT_COUNT; slot++) if (this.#uses[slot] === "stale") this.release(slot);
  }

  /** The self-test, on a slot that is free, or else on one more key beyond them. */
  test(): void {
    const slot = this.#free()[0] ?? SLOT_COUNT;
    this.#health.report("store", !(this.#write(slot, Uint8Array.from(PROBE)) && this.#erase(slot)));
  }

  #free(): number[] {
    return this.#uses.map((_, i) => (this.#turn + i) % SLOT_COUNT).filter((slot) => this.#uses[slot] === "free");
  }

  /** Reads it back, for worn flash takes a write without complaint. */
  #write(slot: number, bytes: Uint8Array): boolean {
    return this.#try(() => {
      this.#store.write(slotKey(slot), bytes);
      const stored = this.#store.read(slotKey(slot));
      if (!stored || !areSame(stored, bytes)) throw new Error("read back differently");
    });
  }

  #erase(slot: number): boolean {
    return this.#try(() => this.#store.delete(slotKey(slot)));
  }

  #try(action: () => void): boolean {
    try {
      action();
      return true;
    } catch {
      this.#health.report("store", true);
      return false;
    }
  }
}
