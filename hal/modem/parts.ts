import type { Config } from "../../src/config.js";
import type { Calls } from "./calls.js";
import type { Capabilities } from "./capabilities.js";
import type { ModemCard } from "./card.js";
import type { ModemNetwork } from "./network.js";
import type { Pin } from "./pin.js";
import type { RadioMode } from "./radio-mode.js";
import type { Radio } from "./radio.js";
import type { Speaker } from "./speaker.js";

/** The parts of the driver that both its set-up and its upkeep work on. */
export interface Parts {
  readonly config: Config;
  readonly modem: Capabilities;
  readonly calls: Calls;
  readonly card: ModemCard;
  readonly pin: Pin;
  readonly network: ModemNetwork;
  readonly radio: Radio;
  readonly mode: RadioMode;
  readonly speaker: Speaker;
}
