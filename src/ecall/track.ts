import { frozen } from "../frozen.js";
import type { Clock, Fix, Reading } from "../ports.js";
import { UNKNOWN_DIRECTION, UNKNOWN_POSITION } from "./msd.js";
import type { Delta, Location } from "./msd.js";
import type { Whereabouts } from "./place.js";
import { ReceiverTime } from "./receiver-time.js";

/** EN 15722: the three positions span 15 s at most, and a trusted one is within 150 m. */
const SPAN_MS = 15_000;
const TRUSTED_METRES = 150;
/** However slowly the vehicle went, it may have been moved since. */
const TRUSTED_MS = 10_000;
/** Below walking pace a receiver's course is noise, or a zero that only looks like north. */
const MOVING_METRES_A_SECOND = 1;
const HALF_TURN = 648_000_000;

const NO_DELTA = frozen({ latitudeDelta: 0, longitudeDelta: 0 });

const NOWHERE: Location = frozen({
  positionCanBeTrusted: false,
  positionLatitude: UNKNOWN_POSITION,
  positionLongitude: UNKNOWN_POSITION,
  vehicleDirection: UNKNOWN_DIRECTION,
  recentVehicleLocationN1: NO_DELTA,
  recentVehicleLocationN2: NO_DELTA,
});

interface Point {
  readonly fix: Fix;
  readonly at: number;
  readonly time: number | undefined;
}

function step(milliarcseconds: number): number {
  const short = Math.abs(milliarcseconds) > HALF_TURN;
  const distance = short ? milliarcseconds - Math.sign(milliarcseconds) * 2 * HALF_TURN : milliarcseconds;
  return Math.max(-512, Math.min(511, Math.round(distance / 100))) | 0;
}

function delta(to: Point | undefined, from: Point | undefined): Delta {
  if (!to || !from) return NO_DELTA;
  return {
    latitudeDelta: step(to.fix.latitude - from.fix.latitude),
    longitudeDelta: step(to.fix.longitude - from.fix.longitude),
  };
}

/** Where the vehicle is and has just been. It holds three positions at most (Regulation 2017/78), in RAM only. */
export class Track {
  readonly #clock: Clock;
  readonly #time = new ReceiverTime();
  #latest: Point | undefined;
  #n1: Point | undefined;
  #n2: Point | undefined;
  #location = NOWHERE;
  #trustedUntil = 0;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** The sums are done here, as readings come, to keep them out from between a crash and its dial. */
  add(reading: Reading): void {
    const { fix, time } = reading;
    const at = this.#clock.now();
    this.#time.add(reading, at);
    if (!fix) return;

    // Uneven spacing, so that the speed at the trigger cannot be worked out from the deltas (EN 15722).
    const spacing = 2000 + 1000 * (fix.latitude & 3);
    if (this.#latest && (!this.#n1 || this.#latest.at - this.#n1.at >= spacing)) {
      this.#n2 = this.#n1;
      this.#n1 = this.#latest;
    }
    this.#latest = { fix, at, time };
    if (this.#n1 && at - this.#n1.at > SPAN_MS) this.#n1 = undefined;
    if (this.#n2 && at - this.#n2.at > SPAN_MS) this.#n2 = undefined;

    const speed = fix.speed ?? 0;
    const course = speed >= MOVING_METRES_A_SECOND ? fix.course : undefined;
    this.#trustedUntil = at + Math.floor(Math.min(TRUSTED_MS, (1000 * TRUSTED_METRES) / speed));
    this.#location = {
      positionCanBeTrusted: !fix.doubtful,
      positionLatitude: fix.latitude,
      positionLongitude: fix.longitude,
      vehicleDirection: course === undefined ? this.#location.vehicleDirection : Math.round(course / 2) % 180,
      recentVehicleLocationN1: delta(this.#n1, this.#latest),
      recentVehicleLocationN2: delta(this.#n2, this.#n1),
    };
  }

  /** The last good fix, however old: a stale position is marked as untrusted, but beats none. */
  get location(): Location {
    if (this.#location.positionCanBeTrusted && this.#clock.now() > this.#trustedUntil) {
      this.#location = { ...this.#location, positionCanBeTrusted: false };
    }
    return this.#location;
  }

  /** The last good fix, with its own time and accuracy. */
  get whereabouts(): Whereabouts | undefined {
    if (!this.#latest) return undefined;
    const { fix, at } = this.#latest;
    const { latitude, longitude, radius } = fix;
    const time = this.#latest.time ?? this.#time.at(at) ?? null;
    const ageSeconds = Math.floor((this.#clock.now() - at) / 1000);
    return { place: { latitude, longitude, radius, time }, ageSeconds, fresh: this.location.positionCanBeTrusted };
  }

  /** The location, or with no fix since start-up the position that was stored before. The unit may have been moved since. */
  locate(stored: Location | null): Location {
    return this.#latest || !stored ? this.location : { ...stored, positionCanBeTrusted: false };
  }

  /** Unix seconds, once the receiver has told the time. */
  get time(): number | undefined {
    return this.#time.at(this.#clock.now());
  }
}
