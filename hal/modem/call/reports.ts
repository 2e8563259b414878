import { frozen } from "../../../src/frozen.js";
import type { Dialogue } from "../../at/command.js";
import { afterColon } from "../../at/reply.js";
import { causeAfterAnswer, causeOutOfSight } from "../causes.js";
import type { Capabilities } from "../capabilities.js";
import type { ModemCall } from "./call.js";

/** As many as the redials of one emergency whose every call drops in the same way. */
const REPEATS = 7;

/** Why a network has refused one call does not explain the end of another that it has put through. */
function fitsAnsweredCall(report: string): boolean {
  return causeOutOfSight(report) === "unknown";
}

/**
 * What `+CEER` says (TS 27.007 6.10). No command clears it, so a report that a call has left unchanged may be stale, or
 * may be a second end of the same kind. It is believed a few times, and only if the modem was seen to write it.
 */
export class Reports {
  static {
    frozen(this);
  }

  readonly #modem: Capabilities;
  #last: string | undefined;
  /** How many more calls the last report may explain. */
  #repeats = 0;
  /** A call has ended since the last reading, and may have written the report. */
  #unreadEnd = false;
  #readDuring: ModemCall | undefined;

  constructor(modem: Capabilities) {
    this.#modem = modem;
  }

  onUnreadEnd(): void {
    this.#unreadEnd = true;
  }

  isDue(call: ModemCall): boolean {
    return call.answered && call.forHelp && call !== this.#readDuring;
  }

  /** Learns what the report is before the call's end can have changed it. */
  *readDuring(call: ModemCall): Dialogue {
    this.#readDuring = call;
    const report = yield* this.read();
    if (!report || call.hints.state === "ended") return;
    // Only a call leaves a clearing, but a failed attach or a lost context leaves a fault as well.
    const newClearing = this.#last !== undefined && causeAfterAnswer(report) === "cleared";
    if (report !== this.#last) this.#note(report, newClearing || (this.#unreadEnd && fitsAnsweredCall(report)));
    this.#unreadEnd = false;
  }

  /** The report is empty if the modem gives none. It is `stale` if it must not be taken for this call's. */
  *readAfter({ answered, forHelp }: ModemCall): Dialogue<{ report: string; stale: boolean }> {
    const report = yield* this.read();
    this.#unreadEnd = !report;
    if (report && report !== this.#last) this.#note(report, answered || fitsAnsweredCall(report));
    else if (report && answered && forHelp) return { report, stale: !this.#believeAgain(report) };
    return { report, stale: false };
  }

  #note(report: string, written: boolean): void {
    this.#last = report;
    this.#repeats = written ? REPEATS : 0;
  }

  #believeAgain(report: string): boolean {
    if (this.#repeats-- > 0) return true;
    // A sound modem has the same words for every clearing, so doubt of one must cost the PSAP no more than one call.
    this.#note(report, causeAfterAnswer(report) === "cleared");
    return false;
  }

  private *read(): Dialogue<string> {
    const { lines } = yield "+CEER";
    return lines.map((line) => this.#modem.dialect.explain(afterColon(line))).join("; ");
  }
}
