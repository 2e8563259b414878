import { frozen } from "../../src/frozen.js";
import type { Clock } from "../../src/ports.js";
import { Timers } from "../../src/timers.js";
import type { Channel } from "../at/channel.js";
import type { Dialogue } from "../at/command.js";
import type { NmeaReceiver } from "../gnss/nmea.js";
import type { OnError } from "../io/contain.js";
import type { Accessory } from "./accessory.js";
import { BuiltInReceiver } from "./built-in-receiver.js";
import { Chores } from "./chores.js";
import type { Parts } from "./parts.js";
import type { Setup } from "./setup.js";
import { Vigil } from "./vigil.js";

const WATCHFUL_CHECK_MS = 30_000;
const GNSS_POLL_MS = 2000;

type Chore = "configure" | "check" | "card" | "network" | "numbers" | "speaker" | "vigil" | "gnss";

export interface UpkeepOptions {
  readonly clock: Clock;
  readonly channel: Channel;
  readonly setup: Setup;
  /** Fed from the module's own receiver. */
  readonly receiver: NmeaReceiver | undefined;
  readonly onError: OnError;
  onReady(): void;
}

/** All that the driver does beside its calls. A call's commands go ahead of these. */
export class Upkeep {
  static {
    frozen(this);
  }

  accessory: Accessory | undefined;
  readonly #parts: Parts;
  readonly #setup: Setup;
  readonly #onReady: () => void;
  readonly #receiver: BuiltInReceiver | undefined;
  readonly #vigil: Vigil;
  readonly #chores: Chores<Chore>;
  readonly #timers: Timers<"check" | "gnss">;

  constructor(parts: Parts, { clock, channel, setup, receiver, onError, onReady }: UpkeepOptions) {
    this.#parts = parts;
    this.#setup = setup;
    this.#onReady = onReady;
    this.#receiver = receiver && new BuiltInReceiver(receiver);
    this.#vigil = new Vigil({ clock, calls: parts.calls, onDue: () => this.add("vigil") });
    this.#chores = new Chores(channel, (chore) => this.perform(chore), onError);
    this.#timers = new Timers(clock);
  }

  add(chore: Chore): void {
    this.#chores.add(chore);
  }

  /** Nothing runs until `start`. */
  suspend(): void {
    this.#timers.stopAll();
    this.#chores.suspend();
  }

  start(): void {
    this.#chores.startWith("configure");
  }

  expectCallback(seconds: number): void {
    this.#vigil.keepFor(seconds);
    if (this.#parts.config.timers.check * 1000 > WATCHFUL_CHECK_MS) this.add("check");
  }

  runReceiver(running: boolean): void {
    if (!this.#receiver || this.#receiver.wanted === running) return;
    this.#receiver.wanted = running;
    this.add("gnss");
  }

  private *perform(chore: Chore): Dialogue {
    const { modem, network, speaker } = this.#parts;
    switch (chore) {
      case "configure":
        return yield* this.configure();
      case "check":
        return yield* this.check();
      case "card":
        return yield* this.checkCard();
      case "network":
        return yield* network.refresh(false);
      case "numbers":
        return yield* network.tellNumbers();
      case "speaker":
        return yield* speaker.apply(modem.dialect);
      case "vigil":
        return yield* this.#vigil.look();
      case "gnss":
        return yield* this.pollReceiver();
    }
  }

  private *configure(): Dialogue {
    // Until this has run to its end, the idle check has it run again.
    this.#scheduleCheck();
    yield* this.#setup.run();
    if (this.accessory) yield* this.accessory.tend(true);
    this.#receiver?.doubt();
    this.add("gnss");
    this.#onReady();
    this.#parts.calls.lookAgain();
    this.add("numbers");
    this.#setup.finish();
    this.#scheduleCheck();
  }

  /** Finds what no URC reports: a dead port, a quiet restart, a card swap, a lost line. */
  private *check(): Dialogue {
    const { calls, network, radio } = this.#parts;
    this.#scheduleCheck();
    const restarted = yield* this.#setup.isLost();
    yield* radio.readPower();
    if (restarted) calls.onQuietRestart();
    if (restarted || !this.#setup.isDone) return this.add("configure");
    if (yield* this.#setup.reconsider()) this.add("configure");
    yield* this.checkCard();
    yield* network.refresh(false);
    radio.review();
    calls.look();
    if (this.accessory) yield* this.accessory.tend(false);
  }

  /** A modem may refuse settings until it has a card. */
  private *checkCard(): Dialogue {
    const { card, pin } = this.#parts;
    const before = card.value.state;
    yield* card.check(pin);
    if (before !== "ready" && card.value.state === "ready") this.add("configure");
  }

  private *pollReceiver(): Dialogue {
    const { gnss } = this.#parts.modem.dialect;
    if (!this.#receiver || !gnss) return;
    this.#timers.start("gnss", GNSS_POLL_MS, () => this.add("gnss"));
    if (this.#receiver.wanted) yield* this.#receiver.poll(gnss);
    else if (yield* this.#receiver.stop(gnss)) this.#timers.stop("gnss");
  }

  /** A long time between checks saves a battery, but not while the modem is in doubt or has work. */
  #scheduleCheck(): void {
    const { calls, config } = this.#parts;
    const atRest = this.#setup.isDone && calls.idle && !this.#vigil.kept;
    const milliseconds = Math.min(config.timers.check * 1000, atRest ? Infinity : WATCHFUL_CHECK_MS);
    this.#timers.start("check", milliseconds, () => this.add("check"));
  }
}
