/** Wires the HAL to the core. Every board, and every host in tools/, starts the firmware through this one function. */
import { NmeaReceiver } from "../hal/gnss/nmea.js";
import { SentenceReader } from "../hal/gnss/sentences.js";
import { PlatformClock } from "../hal/io/clock.js";
import { InputPin, OutputPin } from "../hal/io/pins.js";
import type { DigitalOptions, KeyValueOptions, SerialOptions, TimeOptions } from "../hal/io/platform.js";
import { KeyValueStore } from "../hal/io/store.js";
import { Uart } from "../hal/io/uart.js";
import { Modem } from "../hal/modem/modem.js";
import { ModemMessenger } from "../hal/sms/messenger.js";
import type { Config } from "../src/config.js";
import { feedWatchdog, Lamp, ringer } from "../src/health/indicators.js";
import type { Countries } from "../src/numbers/types.js";
import type { Bearer, Clock } from "../src/ports.js";
import { Unit } from "../src/unit.js";
import { readDialects } from "./dialects.js";
import type { Dialect } from "./dialects.js";

/** What `ims.client` of the module `redbutton/ims` returns. */
export type ImsClientMaker = (parts: {
  config: Config;
  clock: Clock;
  modem: Modem;
}) => (Bearer & { close(): void }) | undefined;

export interface Board extends TimeOptions {
  /** From `checkConfig`. */
  readonly config: Config;
  readonly modem: SerialOptions;
  /** The vendors' dialects, and the application's own. With none, every modem is driven by TS 27.007 alone. */
  readonly dialects?: readonly Dialect[];
  /** From `redbutton/countries`. Without it the unit knows a service's own number only if it is told. */
  readonly countries?: Countries;
  /** An NMEA receiver. For the module's own, set `gnss.builtIn` in the configuration. */
  readonly gnss?: SerialOptions;
  readonly ims?: ImsClientMaker;
  readonly store?: KeyValueOptions;
  /** Hears of an exception that the modem's driver has contained, so that a call could go on. It must not throw. */
  readonly onError?: (error: unknown) => void;
  readonly pins?: {
    readonly [
      name in "airbag" | "button" | "cancel" | "powerKey" | "reset" | "dtr" | "lamp" | "ring" | "mute" | "watchdog"
    ]?: DigitalOptions;
  };
}

export function start(board: Board): Unit {
  const { config, pins = {}, onError = (): void => {} } = board;
  if (!config.timers?.t2) throw new Error("config: expected the result of checkConfig");
  if (config.ims && typeof board.ims !== "function") throw new Error("ims: expected the result of ims.client");
  if (board.countries && typeof board.countries.numbersIn !== "function")
    throw new Error("countries: expected `countries` from redbutton/countries");
  const dialects = readDialects(board.dialects, config);
  const opened: { close(): void }[] = [];
  const keep = <Part extends { close(): void }>(part: Part): Part => {
    opened.push(part);
    return part;
  };
  const input = (pin: DigitalOptions | undefined): InputPin | undefined => pin && keep(new InputPin(pin));
  const output = (pin: DigitalOptions | undefined): OutputPin | undefined => pin && keep(new OutputPin(pin));

  const clock = keep(new PlatformClock(board));
  const receiver = board.gnss || config.gnss.builtIn ? new NmeaReceiver(config.gnss.notBefore) : undefined;
  const store = board.store && keep(new KeyValueStore(board.store));
  const uart = keep(new Uart(board.modem, (bytes) => modem.channel.receive(bytes), onError));
  const modem: Modem = new Modem({
    config,
    clock,
    dialects,
    store,
    onError,
    powerKey: output(pins.powerKey),
    reset: output(pins.reset),
    dtr: output(pins.dtr),
    receiver: config.gnss.builtIn ? receiver : undefined,
    write: (bytes) => uart.write(bytes),
  });
  const messenger = config.aml.length || config.contacts.length ? new ModemMessenger(modem, clock) : undefined;
  modem.start();

  if (board.gnss) {
    const sentences = new SentenceReader((sentence) => receiver?.read(sentence));
    try {
      keep(new Uart(board.gnss, (bytes) => sentences.push(bytes)));
    } catch {
      // A call does not need a position. The self-test reports the receiver's silence.
    }
  }

  const client = board.ims?.({ config, clock, modem });
  const unit = new Unit(config, {
    clock,
    card: modem.card,
    network: modem.network,
    modem,
    client: client && keep(client),
    messenger,
    countries: board.countries,
    position: receiver,
    runReceiver: (running) => modem.runReceiver(running),
    store,
    utc: board.utc,
    airbag: input(pins.airbag),
    button: input(pins.button),
    cancel: input(pins.cancel),
    close() {
      while (opened.length) opened.pop()?.close();
    },
  });

  const [lampLine, ring, mute, watchdog] = [pins.lamp, pins.ring, pins.mute, pins.watchdog].map(output);
  const lamp = lampLine && new Lamp(lampLine, clock);
  unit.listen((event) => {
    lamp?.hear(event);
    if (event.event === "audio") mute?.write(event.muted);
  });
  if (ring) unit.listen(ringer(ring));
  if (watchdog) feedWatchdog(watchdog, clock, config.watchdogMs);
  return unit;
}
