/** NMEA 0183 from any talker. RMC carries all that an MSD needs, and other sentences say how good it is or stand in for it. */
import { frozen } from "../../src/frozen.js";
import type { Position, Reading } from "../../src/ports.js";
import { numeric, toFix, toMidnight, toSeconds } from "./navigation.js";
import type { Navigation } from "./navigation.js";
import { fieldsOf } from "./sentences.js";

const KINDS: readonly string[] = frozen(["RMC,", "GGA,", "GNS,", "GLL,", "ZDA,", "GST,", "VTG,"]);
/** Of the sentences with a position, only the best kind that a receiver sends is used. */
const RANK = frozen({ rmc: 0, gga: 1, gns: 2, gll: 3 });
/** An error that GST has stated holds for a fix within this time of it. */
const NEAR_SECONDS = 10;
/** From one standard deviation to 95 %, in two dimensions. */
const SIGMAS = 2.45;
const ROLLOVER_SECONDS = 1024 * 7 * 86_400;

export class NmeaReceiver implements Position {
  readonly #notBefore: number;
  readonly #listeners: ((reading: Reading) => void)[] = [];
  /** The last fix, with its time in the receiver's own words. */
  #last: { time: string | undefined; latitude: number; longitude: number } = { time: "", latitude: 0, longitude: 0 };
  /** A receiver tells of each fix in a burst of sentences. These are the best ranks in this burst and in the one before. */
  #burst: { time: string; rank: number; rankBefore: number } = { time: "none", rank: RANK.rmc, rankBefore: RANK.rmc };
  #hdop: string | undefined;
  /** From GST, with its time of day. */
  #error: { readonly seconds: number; readonly metres: number } | undefined;
  /** The time in the last ZDA, and whether the receiver has a fix, without which its date is a guess. */
  #zdaTime: string | undefined;
  #hasFix = false;
  #motion: Pick<Navigation, "knots" | "course"> = { knots: "", course: "" };
  /** The last date that was worked out. */
  #date: string | undefined;
  #midnight = NaN;

  /** A date before `notBefore` (Unix seconds) is taken to have lost the GPS week count. */
  constructor(notBefore: number) {
    this.#notBefore = notBefore;
  }

  watch(listener: (reading: Reading) => void): void {
    this.#listeners.push(listener);
  }

  /** Takes a modem's line, which may end in a sentence. */
  hear(line: string): void {
    const dollar = line.lastIndexOf("$");
    if (dollar >= 0) this.read(line.slice(dollar + 1));
  }

  /** Takes what follows a dollar sign. All but a whole sentence of a kind that is of use is passed over. */
  read(sentence: string): void {
    const kind = sentence.slice(2, 6);
    if (!KINDS.includes(kind)) return;
    if (kind === "VTG," && this.#burst.rankBefore === RANK.rmc) return; // RMC has the motion too
    const fields = fieldsOf(sentence);
    if (!fields || fields[0]?.[0] === "P") return; // a maker's own sentence
    if (kind === "RMC,") this.#rmc(fields);
    else if (kind === "GGA,") this.#gga(fields);
    else if (kind === "GNS,") this.#gns(fields);
    else if (kind === "GLL,") this.#gll(fields);
    else if (kind === "ZDA,") this.#zda(fields);
    else if (kind === "GST,") this.#gst(fields);
    else this.#motion = { course: fields[1], knots: fields[5] };
  }

  /** Undefined stands for a receiver that answers but has no fix. Its date is then a guess, often 1980. */
  report(navigation: Navigation | undefined): void {
    const found = navigation && toFix(navigation);
    // A fix whose own time has not moved on is the old one again, however often it is repeated.
    const { time, latitude, longitude } = this.#last;
    const repeated =
      !!time && navigation?.time === time && found?.latitude === latitude && found.longitude === longitude;
    const fix = repeated ? undefined : found;
    if (fix) this.#last = { time: navigation?.time, latitude: fix.latitude, longitude: fix.longitude };
    this.#tell({ fix, time: fix && navigation && this.#timeOf(navigation) });
  }

  #tell(reading: Reading): void {
    for (const listener of this.#listeners) listener(reading);
  }

  #timeOf({ time, date }: Pick<Navigation, "time" | "date">): number | undefined {
    if (date !== this.#date) this.#midnight = toMidnight((this.#date = date));
    let seconds = this.#midnight + toSeconds(time);
    while (seconds < this.#notBefore) seconds += ROLLOVER_SECONDS;
    return seconds < 2 ** 32 ? seconds : undefined;
  }

  #rmc(fields: string[]): void {
    const { 1: time, 2: status, 7: knots, 8: course, 9: date } = fields;
    // Field 12 is the mode: N no fix, M typed in, S simulated, E estimated. A V in field 13 voids nothing.
    const mode = fields[12] || "A";
    if (status !== "A" || "NMS".includes(mode)) return this.#offer(RANK.rmc, time, undefined);
    this.#offer(RANK.rmc, time, { place: fields.slice(3, 7), date, knots, course, estimated: mode === "E" });
  }

  #gga(fields: string[]): void {
    // Field 6 is the quality: 1 to 5 measured, 6 estimated.
    const quality = numeric(fields[6]) ?? 0;
    const valid = quality >= 1 && quality <= 6;
    this.#hdop = valid ? fields[8] : undefined;
    this.#offer(RANK.gga, fields[1], valid ? { place: fields.slice(2, 6), estimated: quality === 6 } : undefined);
  }

  #gns(fields: string[]): void {
    // Field 6 has a mode for each system of satellites.
    const modes = [...(fields[6] ?? "")];
    const measured = modes.some((mode) => "ADPRF".includes(mode));
    const valid = measured || modes.includes("E");
    // A line for one system alone has no position, and says nothing of the fix.
    if (fields[2]) this.#hdop = valid ? fields[8] : undefined;
    this.#offer(RANK.gns, fields[1], valid ? { place: fields.slice(2, 6), estimated: !measured } : undefined);
  }

  #gll(fields: string[]): void {
    const mode = fields[7] || "A";
    const valid = fields[6] === "A" && !"NMS".includes(mode);
    this.#offer(RANK.gll, fields[5], valid ? { place: fields.slice(1, 5), estimated: mode === "E" } : undefined);
  }

  #zda([, time, day = "", month = "", year = ""]: string[]): void {
    if (!this.#hasFix || this.#burst.rank === RANK.rmc || time === this.#zdaTime) return;
    this.#zdaTime = time;
    const date = day.padStart(2, "0") + month.padStart(2, "0") + year.slice(-2);
    this.#tell({ fix: undefined, time: this.#timeOf({ time, date }) });
  }

  #gst({ 1: time, 6: north, 7: east }: string[]): void {
    const sigma = Math.max(numeric(north) ?? 0, numeric(east) ?? 0);
    this.#error = sigma ? { seconds: toSeconds(time), metres: SIGMAS * sigma } : undefined;
  }

  /** Reports a position, unless a better kind of sentence is to be expected in the same burst. */
  #offer(rank: number, time = "", found: (Partial<Navigation> & Pick<Navigation, "place">) | undefined): void {
    const second = time.slice(0, 6);
    const burst = this.#burst;
    if (second !== burst.time || rank === burst.rank) this.#burst = { time: second, rank, rankBefore: burst.rank };
    else burst.rank = Math.min(burst.rank, rank);
    this.#hasFix = found !== undefined;
    if (!found) return this.report(undefined);
    if (rank > Math.min(this.#burst.rank, this.#burst.rankBefore)) return;
    const error = this.#error;
    const metres = error && Math.abs(toSeconds(time) - error.seconds) <= NEAR_SECONDS ? error.metres : undefined;
    this.report({ time, date: "", hdop: this.#hdop, metres, ...this.#motion, ...found });
  }
}
