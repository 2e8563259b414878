import type { Config } from "../../src/config.js";
import { frozen } from "../../src/frozen.js";
import { Latch } from "../../src/journal/latch.js";
import type {
  Bearer,
  BearerFacts,
  Call,
  CallRequest,
  Clock,
  Domain,
  Offer,
  OutputLine,
  Store,
} from "../../src/ports.js";
import { startsWithAny } from "../../src/text.js";
import { Channel } from "../at/channel.js";
import type { ChannelListener } from "../at/channel.js";
import type { Dialogue } from "../at/command.js";
import { prefixOf } from "../at/reply.js";
import type { NmeaReceiver } from "../gnss/nmea.js";
import type { OnError } from "../io/contain.js";
import { Reported } from "../io/reported.js";
import type { Accessory } from "./accessory.js";
import { Calls } from "./calls.js";
import { nothingKnown, VOICE_ONLY } from "./capabilities.js";
import { ModemCard } from "./card.js";
import type { Dialect } from "./dialect.js";
import { generic } from "./dialects/generic.js";
import { ModemNetwork } from "./network.js";
import type { Parts } from "./parts.js";
import { Pin } from "./pin.js";
import { RadioMode } from "./radio-mode.js";
import { Radio } from "./radio.js";
import { Setup } from "./setup.js";
import { Sleep } from "./sleep.js";
import { Speaker } from "./speaker.js";
import { Supervisor } from "./supervisor.js";
import { Upkeep } from "./upkeep.js";

const NO_DOMAINS: readonly Domain[] = frozen([]);
const MODEMS_CHOICE: readonly Domain[] = frozen(["any"]);

export interface ModemOptions {
  readonly config: Config;
  readonly clock: Clock;
  /** Those that `"auto"` can recognise and a configuration can name. `generic` is always there. */
  readonly dialects: readonly Dialect[];
  readonly store: Store | undefined;
  readonly powerKey: OutputLine | undefined;
  readonly reset: OutputLine | undefined;
  readonly dtr: OutputLine | undefined;
  /** Fed from the module's own receiver. */
  readonly receiver: NmeaReceiver | undefined;
  write(bytes: string | Uint8Array): void;
  /** Hears of each exception that the driver has caught and carried on from. It must not throw. */
  readonly onError?: OnError | undefined;
}

/** The largest send of any dialect's sockets, if they are in use. A module that is left at a prompt cannot say which it is. */
function mostOwedBytes({ config, dialects }: ModemOptions): number {
  return config.ims?.apn ? Math.max(0, ...dialects.map(({ sockets }) => sockets?.largestSend ?? 0)) : 0;
}

/** A TS 27.007 modem as the core's bearer, card and network. It joins the driver's parts, and says which hears which line. */
export class Modem extends Reported<BearerFacts> implements Bearer, ChannelListener {
  static {
    frozen(this);
  }

  readonly channel: Channel;
  readonly card: ModemCard;
  readonly network: ModemNetwork;
  readonly onError: OnError;
  /** Hears each line first, and says whether it was its own. For the sockets of the unit's IMS client. */
  eavesdropper: ((line: string) => boolean) | undefined;
  readonly #parts: Parts;
  readonly #setup: Setup;
  readonly #upkeep: Upkeep;
  readonly #supervisor: Supervisor;
  readonly #sleep: Sleep | undefined;
  #onOffer: ((offer: Offer) => void) | undefined;

  constructor(options: ModemOptions) {
    const { onError = (): void => {} } = options;
    super({ state: "starting", domains: NO_DOMAINS, ecall: false, msd: false, media: VOICE_ONLY }, onError);
    const { config, clock, dialects, dtr, powerKey, receiver, reset, store, write } = options;
    const dialect = dialects.find(({ name }) => name === config.modem) ?? generic;
    const modem = nothingKnown(dialect);
    const channel = new Channel(clock, write, this, onError, mostOwedBytes(options));
    const card = new ModemCard(onError);
    const network = new ModemNetwork(
      {
        clock,
        modem,
        onMoved: () => upkeep.add("network"),
        onNumbers: () => upkeep.add("numbers"),
        setDormant: (dormant) => radio.setDormant(dormant),
      },
      onError,
    );
    const onStuck = (command?: string): void => this.#supervisor.forceReset(command);
    const mode = new RadioMode({
      clock,
      modem,
      allowed: config.network.steering,
      restarts: config.network.steeringRestarts,
      confinedNote: new Latch(store, "confined"),
      onRestart: () => this.#expectBoot(),
    });
    const radio: Radio = new Radio({
      clock,
      modem,
      mode,
      network,
      callbackMs: Math.max(config.timers.t9, config.timers.callback) * 1000,
      onUnsettled: () => calls.wake(),
      onStuck,
    });
    const calls: Calls = new Calls({
      clock,
      channel,
      modem,
      radio,
      card,
      network,
      queueMs: (config.timers.setup + config.timers.answer) * 1000,
      modemText: config.media.modemText,
      onOffer: (offer) => this.#onOffer?.(offer),
      onFree: () => card.value.state === "locked" && upkeep.add("card"),
      onStuck,
      onError,
    });
    const pin = new Pin({
      pin: config.card.pin,
      store,
      modem,
      isFree: () => calls.free,
      onUnlocked: () => upkeep.add("configure"),
    });
    const parts = { config, modem, calls, card, pin, network, radio, mode, speaker: new Speaker() };
    const setup = new Setup(parts, { dialects, wired: !!(powerKey ?? reset ?? dtr), sleeps: !!dtr });
    const onReady = (): void => this.report({ state: "ready", ...setup.abilities });
    const upkeep: Upkeep = new Upkeep(parts, { clock, channel, setup, receiver, onError, onReady });
    this.#supervisor = new Supervisor({
      clock,
      modem,
      powerKey,
      reset,
      inCall: () => calls.connected && !calls.pressed,
      isExcused: () => channel.submitting && !calls.pressed,
      softReset: (command) => write(`AT${command}\r`),
      onSilent: () => this.start("silent"),
    });
    this.channel = channel;
    this.card = card;
    this.network = network;
    this.onError = onError;
    this.#parts = parts;
    this.#setup = setup;
    this.#upkeep = upkeep;
    this.#sleep = dtr && new Sleep(clock, dtr, () => !!modem.dialect.sleep && channel.idle && calls.idle);
  }

  /** Forgets all that a restart would make untrue, and begins again. */
  start(state: "starting" | "silent" = "starting"): void {
    this.#upkeep.suspend();
    this.#setup.onRestart();
    this.wake();
    this.channel.restart();
    this.#upkeep.accessory?.onRestart();
    this.report({ state, domains: NO_DOMAINS });
    this.#parts.calls.reset();
    this.card.doubt(); // a reading of its files may have been cut short
    this.network.forget();
    this.channel.run(this.startUp(), true);
  }

  dial(request: CallRequest): Call {
    return this.#parts.calls.dial(request);
  }

  onOffer(listener: (offer: Offer) => void): void {
    this.#onOffer = listener;
  }

  attach(accessory: Accessory): void {
    this.#upkeep.accessory = accessory;
    if (this.value.state === "ready") this.#upkeep.add("check");
  }

  /** Call control can do without the modem for some seconds. */
  get hasTimeToSpare(): boolean {
    return this.value.state === "ready" && this.#parts.calls.steady;
  }

  get dialect(): Dialect {
    return this.#parts.modem.dialect;
  }

  expectCallback(seconds: number): void {
    this.#sleep?.stayAwake(seconds);
    this.#parts.radio.expectCallback(seconds);
    this.#upkeep.expectCallback(seconds);
  }

  wake(): boolean {
    return this.#sleep?.wake() ?? false;
  }

  /** Switches the module's own receiver. */
  runReceiver(running: boolean): void {
    this.#upkeep.runReceiver(running);
  }

  setSilent(silent: boolean): void {
    const { speaker } = this.#parts;
    if (silent === speaker.silent) return;
    speaker.silent = silent;
    this.#upkeep.add("speaker");
  }

  onLine(line: string, solicited: boolean): void {
    const prefix = prefixOf(line);
    if (this.#upkeep.accessory?.hear(line, prefix) || this.eavesdropper?.(line)) return;
    const { calls, modem, speaker } = this.#parts;
    const { dialect } = modem;
    const { value: before, hasCell } = this.network;
    if (this.network.hear(line, solicited, prefix)) {
      const { ps, ems } = this.network.value;
      if ((ps === "none" && before.ps !== ps) || (before.ems && !ems)) calls.onImsLost();
      if (hasCell === this.network.hasCell) return;
      calls.onServiceLost(hasCell);
      if (hasCell) this.#upkeep.add("card"); // a card that is pulled out may give no other sign
    } else if (solicited) {
      return;
    } else if (dialect.banners.includes(prefix)) {
      this.start();
    } else if (prefix === "+CPIN" || dialect.cardLines.includes(prefix)) {
      this.card.doubt();
      this.#upkeep.add("card");
    } else {
      if (speaker.silent && startsWithAny(line, dialect.connectedLines)) this.#upkeep.add("speaker");
      calls.hear(line, prefix);
      this.#supervisor.hear(line, prefix);
    }
  }

  onSync(inSync: boolean, muteDial = false): void {
    this.#supervisor.onSync(inSync, muteDial);
  }

  /** A restart with no banner. */
  onEcho(): void {
    this.#parts.mode.onBoot();
    this.#parts.calls.onQuietRestart();
    this.#upkeep.add("configure");
    this.#upkeep.add("check"); // a radio that was off is on again
  }

  #expectBoot(): void {
    this.#supervisor.expectBoot();
    this.network.forget();
    this.#upkeep.add("configure");
  }

  /** Only what a dial cannot do without. The card and the network are read afterwards, or beside the call. */
  private *startUp(): Dialogue {
    const { calls, mode, radio } = this.#parts;
    for (const step of [this.#setup.recognise(), radio.readPower(), calls.start()]) {
      try {
        yield* step;
      } catch (error) {
        this.onError(error);
      }
    }
    if (this.channel.echoing) mode.onBoot();
    this.report({ state: "usable", domains: MODEMS_CHOICE });
    this.#upkeep.start();
  }
}
