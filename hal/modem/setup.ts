import { frozen } from "../../src/frozen.js";
import type { BearerFacts, Domain } from "../../src/ports.js";
import type { Dialogue } from "../at/command.js";
import { identify, imsInDoubt, ownEcall, probeEcall, probeIms, probeOwnEcall } from "./capabilities.js";
import type { Dialect } from "./dialect.js";
import { generic } from "./dialects/generic.js";
import { NETWORK_SETTINGS } from "./network.js";
import type { Parts } from "./parts.js";
import { detectKeys, errorFormat, isDefinite, routeUrcs, SETTINGS } from "./settings.js";

/** TS 27.007 7.12. It asks only for the line, and leaves the subscription's service as it is. */
const SHOW_WAITING = "+CCWA=1";

export interface SetupOptions {
  /** Those that `"auto"` can recognise. */
  readonly dialects: readonly Dialect[];
  /** The board drives one of the module's pins, so its port is the module's UART. */
  readonly wired: boolean;
  /** The board can wake the module. */
  readonly sleeps: boolean;
}

/** Finds out which module it is and what it can do, and gives it its settings. */
export class Setup {
  static {
    frozen(this);
  }

  readonly #parts: Parts;
  readonly #options: SetupOptions;
  #progress: "wanting" | "begun" | "done" = "wanting";
  #numericErrors = false;
  #hearsKeys = false;

  constructor(parts: Parts, options: SetupOptions) {
    this.#parts = parts;
    this.#options = options;
  }

  /** Every setting has had a definite answer, with the card as it is now. */
  get isDone(): boolean {
    return this.#progress === "done";
  }

  /** What the core may ask of the modem, as far as `run` has found out. */
  get abilities(): Omit<BearerFacts, "state"> {
    const { mode, modem } = this.#parts;
    const steering = mode.cost;
    const steered: Domain[] = steering === "impossible" ? ["any"] : ["any", "cs"];
    const domains: Domain[] = modem.uriDial ? ["any", "cs", "ims"] : steered;
    const ecall = modem.ecall || !!ownEcall(modem);
    const typedIn: Domain[] = modem.dialect.categoryDial ? domains : modem.urnDial ? ["ims"] : [];
    return { domains, typedIn, steering, ecall, msd: ecall, media: modem.media, hearsKeys: this.#hearsKeys };
  }

  onRestart(): void {
    this.#numericErrors = false;
  }

  /** As much as a dial must know. */
  *recognise(): Dialogue {
    const { modem } = this.#parts;
    yield* this.chooseDialect();
    if (!modem.dialect.ecall) modem.ecall ||= yield* probeEcall();
  }

  /** It counts as done only after `finish`. */
  *run(): Dialogue {
    const { card, config, mode, modem, network, pin, speaker } = this.#parts;
    const { sleeps, wired } = this.#options;
    this.#progress = "begun";
    yield* speaker.apply(modem.dialect);
    yield* this.apply(SETTINGS);
    this.#numericErrors = (yield* errorFormat()) === "1";
    yield* this.recognise(); // once more, for a modem that was too busy at first
    const { dialect } = modem;
    if (!(yield* routeUrcs(dialect, wired))) this.#progress = "wanting";
    yield* this.apply(dialect.settings);
    if (sleeps && dialect.sleep) yield* this.apply([dialect.sleep]);
    yield* card.check(pin);
    yield* probeOwnEcall(modem);
    yield* this.apply([...NETWORK_SETTINGS, ...(ownEcall(modem)?.settings(config.timers) ?? [])]);

    modem.imsProbes = 0;
    yield* probeIms(modem, config.media.modemText);
    if (modem.uriDial) yield* this.apply(["+CMCCS=2"]);
    yield* mode.read();
    yield* network.refresh(true);
    yield* this.apply([SHOW_WAITING]);
    const hearsKeys = yield* detectKeys(modem.dialect);
    if (hearsKeys === undefined) this.#progress = "wanting";
    this.#hearsKeys = hearsKeys ?? false;
  }

  finish(): void {
    if (this.#progress === "begun") this.#progress = "done";
  }

  /** Says whether the modem has lost a setting that it had, as it does at a restart with no banner. */
  *isLost(): Dialogue<boolean> {
    const errors = yield* errorFormat();
    const lost = this.#numericErrors && errors !== undefined && errors !== "1";
    this.#numericErrors = errors === "1";
    return lost;
  }

  /**
   * Noise can spoil a probe. So this settles in idle time which module it is, what a call-back would wait for, and what
   * an MSD needs. It says whether any of that has changed.
   */
  *reconsider(): Dialogue<boolean> {
    const { config, modem } = this.#parts;
    const { dialect, uriDial, lacksOwnEcall } = modem;
    yield* this.chooseDialect();
    if (imsInDoubt(modem)) yield* probeIms(modem, config.media.modemText);
    if (lacksOwnEcall) yield* probeOwnEcall(modem);
    return modem.dialect !== dialect || modem.uriDial !== uriDial || modem.lacksOwnEcall !== lacksOwnEcall;
  }

  /** A name that is not known may be a known one that noise has damaged, so such a module is asked each time. */
  private *chooseDialect(): Dialogue {
    const { config, modem } = this.#parts;
    if (config.modem === "auto" && modem.dialect === generic)
      modem.dialect = (yield* identify(this.#options.dialects)) ?? generic;
  }

  private *apply(settings: readonly string[]): Dialogue {
    for (const setting of settings) if (!isDefinite(yield setting)) this.#progress = "wanting";
  }
}
