import type { AirbagConfig } from "../config.js";
import type { Health } from "../health/health.js";
import type { Clock, InputLine } from "../ports.js";
import { Timers } from "../timers.js";

/** A level line that stays asserted this long is stuck, whether or not a crash began it. */
const STUCK_MS = 5000;
/** A pulse line is broken when this many idle periods pass with no period that makes sense. */
const MISSED_PERIODS = 10;
/** Each onset costs a write to flash. A chattering line gets a few, and then one every ten minutes. */
const ONSETS = Object.freeze({ burst: 8, everyMs: 600_000 });
/** For a contact that bounces. An onset's time is long enough for any signal that begins this soon after it. */
const SPARE_MS = 1000;

type Signal<Kind> = Extract<AirbagConfig, { signal: Kind }>;

export interface AirbagParts {
  readonly line: InputLine;
  readonly clock: Clock;
  readonly health: Health;
  /** The store is known to say that a crash signal had begun just before the reset. */
  wasInterrupted(): boolean;
  /** What may be a crash signal has begun. If it is one, `onCrash` follows within `confirmationMs`. */
  onOnset(): void;
  onCrash(): void;
}

interface WatchParts extends AirbagParts {
  /** The line has shown a crash too soon after start-up to be believed by itself. Says whether it has been taken for one. */
  onDoubtful(): boolean;
}

export function confirmationMs(config: AirbagConfig): number {
  return SPARE_MS + (config.signal === "level" ? config.debounceMs : 2 * config.crashPulses * config.crashPeriodMs);
}

/** The line must rest for `settleMs` before it is believed: at power-up, and again after each crash. */
function watchLevel(config: Signal<"level">, { line, clock, health, onDoubtful, onOnset, onCrash }: WatchParts): void {
  const timers = new Timers<"doubtful" | "steady" | "stuck">(clock);
  let believed = false;
  let starting = true;
  const doubt = (): void => {
    believed = false;
    timers.start("stuck", config.settleMs + STUCK_MS, () => health.report("airbag", true));
  };
  const believe = (): void => {
    believed = true;
    starting = false;
    timers.stop("stuck");
    health.report("airbag", false);
  };
  const fire = (): void => {
    if (!line.read()) return;
    onCrash();
    doubt();
  };
  const look = (): void => {
    if (starting && line.read()) timers.start("doubtful", config.debounceMs, onDoubtful);
    else timers.stop("doubtful");
    if (line.read() !== believed) return timers.stop("steady");
    if (!believed) return timers.start("steady", config.settleMs, believe);
    timers.start("steady", config.debounceMs, fire);
    onOnset();
  };
  line.watch(look);
  doubt();
  look();
}

/** A heartbeat at one period shows that the line is whole, and `crashPulses` periods of another in a row are a crash. */
function watchPulses(config: Signal<"pulses">, parts: WatchParts): void {
  const { line, clock, health, onDoubtful, onOnset, onCrash } = parts;
  const timers = new Timers<"broken">(clock);
  const settled = clock.now() + config.settleMs;
  const near = (period: number, nominal: number): boolean => Math.abs(period - nominal) <= nominal * config.tolerance;
  const shortest = Math.min(config.idlePeriodMs, config.crashPeriodMs) * (1 - config.tolerance);
  const patience = MISSED_PERIODS * Math.max(config.idlePeriodMs, config.crashPeriodMs);
  const broken = (): void => health.report("airbag", true);
  let rose: number | undefined;
  let previous: number | undefined;
  let crashPeriods = 0;
  /** The crash periods with no other since start-up, and one more for an onset before it. */
  let leading = 1;

  timers.start("broken", config.settleMs + patience, broken);
  line.watch(() => {
    const now = clock.now();
    if (line.read()) return void (rose ??= now);
    const start = rose;
    rose = undefined;
    // A pulse counts when it ends, so that a spike can be told from it by its width.
    if (start === undefined || now - start < shortest / 8) return;
    const before = previous;
    previous = start;
    if (before === undefined) return;
    const isCrash = near(start - before, config.crashPeriodMs);
    leading = isCrash ? leading + 1 : Infinity;
    if (leading === config.crashPulses && onDoubtful()) crashPeriods = Infinity;
    if (before < settled) return;
    crashPeriods = isCrash ? crashPeriods + 1 : 0;
    if (crashPeriods === 1) onOnset();
    if (crashPeriods === config.crashPulses) onCrash();
    if (!crashPeriods && !near(start - before, config.idlePeriodMs)) return;
    health.report("airbag", false);
    timers.start("broken", patience, broken);
  });
}

/** Passes on each onset that the last one does not stand for, and no more than `ONSETS` allows. */
function rationed(onOnset: () => void, clock: Clock): () => void {
  let last = -Infinity;
  /** When the onsets so far will have been paid for. */
  let paidAt = 0;
  return () => {
    const now = clock.now();
    if (now - last < SPARE_MS || paidAt - now >= ONSETS.burst * ONSETS.everyMs) return;
    last = now;
    paidAt = Math.max(paidAt, now) + ONSETS.everyMs;
    onOnset();
  };
}

/** Returns what to call when `wasInterrupted` may have changed, as it does when a store is read late. */
export function watchAirbag(config: AirbagConfig, given: AirbagParts): () => void {
  let doubtful = false;
  const onCrash = (): void => {
    doubtful = false;
    given.onCrash();
  };
  const reconsider = (): boolean => {
    const sure = doubtful && given.wasInterrupted();
    if (sure) onCrash();
    return sure;
  };
  const onDoubtful = (): boolean => {
    doubtful = true;
    return reconsider();
  };
  const onOnset = rationed(given.onOnset, given.clock);
  const parts = { ...given, onCrash, onDoubtful, onOnset };
  if (config.signal === "level") watchLevel(config, parts);
  else watchPulses(config, parts);
  return reconsider;
}
