import type { Reading } from "../ports.js";

/** A module's own receiver is asked every two seconds, for a fix that may be a second old. */
const LATEST_READING_MS = 3000;

/** The time of day by the receiver. One that has stuck repeats an old time, so no single reading is the last word. */
export class ReceiverTime {
  /** Unix milliseconds at the clock's zero. */
  #epoch: number | undefined;
  /** The last time that was read lay far behind the epoch. */
  #contradicted = false;
  #fixes = 0;
  #lastFixAt = 0;

  add({ fix, time }: Reading, now: number): void {
    if (time !== undefined) this.#setEpoch(time * 1000 - now);
    if (fix) {
      this.#fixes++;
      this.#lastFixAt = now;
    }
    // A first fix that no second follows may be the last of a receiver that stuck long before it was heard.
    if (this.#fixes === 1 && now - this.#lastFixAt > LATEST_READING_MS) this.#epoch = undefined;
  }

  /** Unix seconds at that moment of the clock, once the receiver has told the time. */
  at(moment: number): number | undefined {
    return this.#epoch === undefined ? undefined : Math.floor((this.#epoch + moment) / 1000);
  }

  /**
   * A reading is never early, so one that would set the time back by a little has only come late. One that would set it back by
   * more needs a second, for it may be the last fix of a receiver that has stuck since.
   */
  #setEpoch(epoch: number): void {
    const behind = (this.#epoch ?? epoch) - epoch;
    const far = behind > LATEST_READING_MS;
    const believed = behind <= 0 || (far && this.#contradicted);
    if (believed) this.#epoch = epoch;
    this.#contradicted = far && !believed;
  }
}
