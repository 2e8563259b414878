import type { Config } from "../config.js";
import type { Incident } from "../incident.js";
import type { Clock } from "../ports.js";
import { Timers } from "../timers.js";
import { Entry } from "./entry.js";
import type { Time } from "./entry.js";
import { inheritance, latestFirst } from "./inheritance.js";
import type { Found } from "./inheritance.js";
import { Page } from "./page.js";
import { ARMED } from "./record.js";
import type { JournalRecord } from "./record.js";
import { SLOT_COUNT } from "./slots.js";
import type { Slots } from "./slots.js";

/** Two slots stay free, for a new revision and for a trigger that is armed. */
const MAX_RECORDS = SLOT_COUNT - 2;
/** Without a date a record's age is counted in running time, of which a reset loses this much at most. */
const CHECKPOINT_SECONDS = 900;
const SELF_TEST_SECONDS = 86_400;
/** A store that fails is tried again soon, and then less often, for it may be worn out. */
const RETRY = Object.freeze({ quickMs: 1000, quickTries: 60, slowMs: 30_000 });

export interface JournalParts {
  readonly config: Config;
  readonly clock: Clock;
  /** Undefined on a board with no store, where records only keep their time. */
  readonly slots: Slots | undefined;
  utc(): number | undefined;
}

function isSpentTrigger({ entry, record }: Page): boolean {
  return entry.id === ARMED && record.stage === "closed";
}

/**
 * The stored record of each emergency, which is also what a reset resumes from. A new revision goes to a free slot
 * before the old one is erased, so a power cut loses at most the write that it interrupts.
 */
export class Journal {
  /** A store that could not be read at start-up has turned out to hold something for `takeInherited`. */
  onFound: (() => void) | undefined;
  readonly #config: Config;
  readonly #slots: Slots | undefined;
  readonly #time: Time;
  readonly #timers: Timers<"review" | "retry" | "found">;
  /** Every emergency that is kept, oldest first. */
  #entries: Entry[] = [];
  /** The records that are not closed, or not stored yet. */
  #pages: Page[] = [];
  #inherited: Page[] = [];
  #retries = 0;
  #nextTest = 0;

  constructor({ config, clock, slots, utc }: JournalParts) {
    this.#config = config;
    this.#slots = slots;
    this.#time = { now: () => clock.now(), utc };
    this.#timers = new Timers(clock);
    this.#load();
    this.#retryIfNeeded();
    this.review();
  }

  /** Nothing is stored until the page is flushed. */
  begin(incident: Incident): Page {
    const lab = this.#config.mode === "lab";
    const times = { next: null, alive: null, started: null, age: 0, asked: 0, ended: null };
    const record: JournalRecord = { id: ARMED, revision: 0, lab, stage: "armed", ...times, log: [], incident };
    return this.#open(record, new Entry(this.#time, record));
  }

  /** What was going on before the reset: the last emergency unless it was closed, and then any armed trigger. */
  takeInherited(): Page[] {
    return this.#inherited.splice(0);
  }

  /** Milliseconds since the last emergency that made a call was over, as far as the store knows. */
  get sinceLastCall(): number {
    return Math.min(
      ...this.#entries.map(({ age, callEnded }) => (callEnded === null ? Infinity : age - callEnded * 1000)),
    );
  }

  /** Erases what is due, dates what has no date, and tests the store. It runs by itself, and when the date becomes known. */
  review(): void {
    const slots = this.#slots;
    if (!slots) return;
    for (const entry of this.#entries) {
      if (this.#secondsLeft(entry) <= 0) this.#forget(entry);
      else if (entry.slot !== undefined && entry.isOutdated(CHECKPOINT_SECONDS)) {
        const record = this.#pageOf(entry)?.record ?? slots.read(entry.slot);
        if (typeof record === "object") this.#write(entry, record);
      }
    }
    if (this.#time.now() >= this.#nextTest) {
      this.#nextTest = this.#time.now() + SELF_TEST_SECONDS * 1000;
      slots.test();
    }
    this.#scheduleReview();
    this.#retryIfNeeded();
  }

  #scheduleReview(): void {
    const longest = this.#entries.length ? CHECKPOINT_SECONDS : SELF_TEST_SECONDS;
    const seconds = Math.min(longest, ...this.#entries.map((entry) => this.#secondsLeft(entry)));
    this.#timers.start("review", Math.max(0, seconds) * 1000, () => this.review());
  }

  /** A pending emergency is kept however old it is. */
  #secondsLeft(entry: Entry): number {
    if (this.#pageOf(entry)?.incident.outcome === null) return Infinity;
    return this.#config.journal.keepHours * 3600 - entry.age / 1000;
  }

  #pageOf(entry: Entry): Page | undefined {
    return this.#pages.find((page) => page.entry === entry);
  }

  #open(record: JournalRecord, entry: Entry): Page {
    const page: Page = new Page(record, entry, this.#time, () => this.#store(page));
    if (this.#slots) this.#pages.push(page);
    return page;
  }

  #store(page: Page): void {
    if (!this.#pages.includes(page)) return; // its record has been erased
    if (!this.#slots?.inOrder) this.#mend();
    if (isSpentTrigger(page)) page.dirty = false;
    else this.#revise(page);
    for (const other of this.#pages) if (isSpentTrigger(other) && !this.#standsIn(other)) this.#forget(other.entry);
    this.#retryIfNeeded();
  }

  #revise(page: Page): void {
    const { entry, record } = page;
    const pending = record.ended === null;
    // A reset resumes only the newest.
    const misplaced = entry.id === ARMED || (pending && entry !== this.#entries.at(-1));
    if (misplaced && record.stage !== "armed") this.#admit(entry);
    page.dirty = !this.#write(entry, record);
    if (pending) return;
    // Better no record at all than one that says "pending" and calls the PSAP again after the next reset.
    if (page.dirty && !this.#standsIn(page)) this.#vacate(entry);
    if (!page.dirty && record.stage === "closed") this.#pages = this.#pages.filter((other) => other !== page);
    this.#scheduleReview();
  }

  /** It has joined an emergency that could not be stored yet, so what the store has of it is all that a reset would find. */
  #standsIn({ incident }: Page): boolean {
    const unstored = ({ entry, record }: Page): boolean =>
      entry.slot === undefined && record.stage !== "armed" && record.ended === null;
    return incident.outcome === "superseded" && this.#pages.some(unstored);
  }

  /** Makes it the newest emergency. */
  #admit(entry: Entry): void {
    const others = this.#entries.filter((other) => other !== entry);
    entry.id = (others.at(-1)?.id ?? 0) + 1;
    this.#entries = [...others, entry];
    for (const oldest of this.#entries.slice(0, -MAX_RECORDS)) this.#forget(oldest);
    this.#scheduleReview();
  }

  #write(entry: Entry, record: JournalRecord): boolean {
    entry.stamp(record);
    const slot = this.#slots?.put(record);
    if (slot === undefined) return false;
    this.#vacate(entry);
    entry.slot = slot;
    return true;
  }

  #vacate(entry: Entry): void {
    if (entry.slot !== undefined) this.#slots?.release(entry.slot);
    entry.slot = undefined;
  }

  #forget(entry: Entry): void {
    this.#vacate(entry);
    this.#entries = this.#entries.filter((other) => other !== entry);
    this.#pages = this.#pages.filter((page) => page.entry !== entry);
  }

  #retryIfNeeded(): void {
    if (!this.#slots || (this.#slots.inOrder && !this.#pages.some(({ dirty }) => dirty))) {
      this.#retries = 0;
      return this.#timers.stop("retry");
    }
    if (this.#timers.isRunning("retry")) return;
    this.#timers.start("retry", this.#retries++ < RETRY.quickTries ? RETRY.quickMs : RETRY.slowMs, () => {
      this.#mend();
      for (const page of this.#pages) page.flush();
      this.#retryIfNeeded();
    });
  }

  /** Catches up with what a failing store has left undone. */
  #mend(): void {
    this.#slots?.sweep();
    this.#load();
    if (this.#inherited.length) this.#timers.start("found", 0, () => this.onFound?.());
  }

  /** Takes in the slots that have not been read yet. A store that failed at start-up is read late, after pages have been begun. */
  #load(): void {
    const found: Found[] = [];
    this.#slots?.scan((slot, record) => found.push({ entry: new Entry(this.#time, record, slot), record }));
    if (!found.length) return;
    found.sort(latestFirst);
    // These were numbered in ignorance of what has been found, so they are taken out and admitted again as the newest.
    const begun = this.#pages.filter(({ entry, inherited }) => !inherited && entry.id !== ARMED);
    this.#entries = this.#entries.filter((entry) => !begun.some((page) => page.entry === entry));
    for (const { entry } of found) if (entry.id !== ARMED) this.#insert(entry);
    const left = inheritance(found, this.#entries.at(-1), begun);
    for (const page of begun) {
      this.#admit(page.entry);
      page.dirty = true;
    }
    for (const { entry, record } of left) this.#inherited.push(this.#open(record, entry));
    this.#scheduleReview();
  }

  /** A cut between a write and its erase leaves two revisions, of which the one that is inserted first counts. */
  #insert(entry: Entry): void {
    if (this.#entries.some(({ id }) => id === entry.id)) return this.#vacate(entry);
    this.#entries.push(entry);
    this.#entries.sort((a, b) => a.id - b.id);
  }
}
