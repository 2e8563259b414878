/** A record's body, in format 2, and how one in format 1 is read. docs/journal.md describes each key. */
import type { Location } from "../ecall/msd.js";
import { CRASH, newIncident, STAGES } from "../incident.js";
import type { Incident, StageName } from "../incident.js";
import type { Cbor } from "./cbor.js";

/** The id of a record whose trigger is only armed. It takes no emergency's place, and is erased if nothing comes of it. */
export const ARMED = 0;

export interface JournalRecord {
  /** Counts emergencies from 1, or is `ARMED`. */
  id: number;
  /** Counts writes of this record: the highest is the current one. */
  revision: number;
  readonly lab: boolean;
  stage: StageName;
  /** Seconds from the trigger to the next dial, while the unit is armed or waits. */
  next: number | null;
  /** Unix seconds at which the unit was last known to be alive. */
  alive: number | null;
  /** Unix seconds of the trigger, once a clock has told. */
  started: number | null;
  /** Seconds since the trigger, as far as the unit could know when it wrote this. */
  age: number;
  /** Seconds from the trigger to the last time that help was asked for. */
  asked: number;
  /** Seconds from the trigger to the outcome. */
  ended: number | null;
  /** Seconds since the trigger, and what happened. */
  readonly log: [number, string][];
  readonly incident: Incident;
}

type PackedLocation = [boolean, number, number, number, number, number, number, number];

function packLocation(location: Location): PackedLocation {
  const { recentVehicleLocationN1: n1, recentVehicleLocationN2: n2 } = location;
  // prettier-ignore
  return [
    location.positionCanBeTrusted, location.positionLatitude, location.positionLongitude, location.vehicleDirection,
    n1?.latitudeDelta ?? 0, n1?.longitudeDelta ?? 0, n2?.latitudeDelta ?? 0, n2?.longitudeDelta ?? 0,
  ];
}

function unpackLocation(packed: PackedLocation): Location {
  return {
    positionCanBeTrusted: packed[0],
    positionLatitude: packed[1],
    positionLongitude: packed[2],
    vehicleDirection: packed[3],
    recentVehicleLocationN1: { latitudeDelta: packed[4], longitudeDelta: packed[5] },
    recentVehicleLocationN2: { latitudeDelta: packed[6], longitudeDelta: packed[7] },
  };
}

type Body = Omit<JournalRecord, "incident"> &
  Omit<Incident, "target" | "location" | "messageIdentifier" | "counts" | "contact"> & {
    /** Left out when the PSAP is called. */
    readonly contact?: number;
    readonly to: [string, number, string, Incident["target"]["routing"], mcc?: string, spent?: boolean];
    readonly place: PackedLocation | null;
    readonly msdId: number;
    readonly counts: [failures: number, resets: number, answered: number, brief: number, unexplained?: number];
  };

/**
 * The short form of an air-bag's armed record. A whole one takes the chip 35 ms to write, and in that time it would not
 * see the line that it has to time.
 */
type Onset = [
  lab: boolean,
  discreet: boolean,
  timestamp: number,
  started: number | null,
  next: number | null,
  place: PackedLocation | null,
];

function fromOnset([lab, discreet, timestamp, started, next, place]: Onset): JournalRecord {
  if (!Number.isInteger(timestamp)) throw new TypeError("it is no onset");
  const incident = { ...newIncident(CRASH), discreet, timestamp, location: place && unpackLocation(place) };
  const times = { next, alive: started, started, age: 0, asked: 0, ended: null };
  return { id: ARMED, revision: 1, lab, stage: "armed", ...times, log: [[0, "armed"]], incident };
}

export function packRecord(record: JournalRecord): Cbor {
  const { lab, stage, started, next, incident } = record;
  if (stage !== "armed" || incident.trigger !== "airbag") return packWhole(record);
  const { discreet, timestamp, location } = incident;
  return [lab, discreet, timestamp, started, next, location && packLocation(location)] satisfies Onset;
}

function packWhole({ incident, ...record }: JournalRecord): Cbor {
  const { target, location, messageIdentifier, counts, contact, ...rest } = incident;
  const national = target.national ? ([target.national.mcc, target.national.spent] as const) : ([] as const);
  const body: Body = {
    ...record,
    ...rest,
    ...(contact === null ? {} : { contact }),
    to: [target.number, target.category, target.urn, target.routing, ...national],
    place: location && packLocation(location),
    msdId: messageIdentifier,
    counts: [counts.failures, counts.resets, counts.answered, counts.brief, counts.unexplained],
  };
  return body as unknown as Cbor;
}

/** Format 1 has no stage. A pending record is taken to have been in a call, and its caller to be out of a PSAP's reach. */
function fromFormat1(body: Body): Body {
  const { age, attempts, msd, outcome, reached, started } = body;
  const pending = attempts ? "dialling" : "waiting";
  const finished = attempts && outcome !== "expired" ? "callback" : "closed";
  return {
    ...body,
    stage: outcome === null ? pending : finished,
    next: null,
    alive: started === null ? null : started + age,
    counts: [0, 0, 0, 0],
    rung: reached,
    acknowledged: msd === "acknowledged",
    reachable: false,
    untoldCrash: null,
  };
}

/** The body has passed its checksum, so it is what a unit wrote. Throws if it is not even that shape. */
export function unpackRecord(value: unknown, format: number): JournalRecord {
  if (Array.isArray(value)) return fromOnset(value as Onset);
  const body = format === 1 ? fromFormat1(value as Body) : (value as Body);
  const { id, revision, lab, stage, next, alive, started, age, asked, ended, log, to, place, msdId, counts, ...rest } =
    body;
  const numbers = [id, revision, age, rest.timestamp, msdId, rest.attempts];
  if (!numbers.every(Number.isInteger) || !Array.isArray(log) || !rest.media || !STAGES.includes(stage)) {
    throw new TypeError("it lacks a key that every record has");
  }
  const [number, category, urn, routing, mcc, spent = false] = to;
  const [failures, resets, answered, brief, unexplained = 0] = counts;
  const incident = {
    ...rest,
    contact: rest.contact ?? null,
    target: { number, category, urn, routing, ...(mcc && { national: { mcc, spent } }) },
    location: place && unpackLocation(place),
    messageIdentifier: msdId,
    counts: { failures, resets, answered, brief, unexplained },
  };
  return { id, revision, lab, stage, next, alive, started, age, asked, ended, log, incident };
}
