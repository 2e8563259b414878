/** Finds out why a call that the modem no longer has came to its end. */
import { frozen } from "../../../src/frozen.js";
import type { EndCause } from "../../../src/ports.js";
import type { Dialogue } from "../../at/command.js";
import { causeAfterAnswer, causeBeforeAnswer, causeOutOfSight } from "../causes.js";
import type { ModemCall } from "./call.js";
import type { Reports } from "./reports.js";
import type { Ending } from "./stage.js";

/** What the unit saw for itself counts for more than a report, which may be an earlier call's. */
function causeOf({ answered, handle, hazards }: ModemCall, detail: string, outOfSight: boolean): EndCause {
  if (!answered) return outOfSight ? causeOutOfSight(detail) : causeBeforeAnswer(detail);
  if (hazards.handingOver) return "handover-failed";
  if (detail.startsWith("SIP 200")) return "cleared"; // it is this call's own, and only a BYE is answered so
  if (hazards.imsLost && handle.byUri) return "coverage-lost";
  return hazards.serviceLost || hazards.restarted ? "dropped" : causeAfterAnswer(detail);
}

/** `outOfSight` says that an answer could have come and gone with no list showing it. */
export function* explainEnd(call: ModemCall, reports: Reports, wording: string, outOfSight: boolean): Dialogue<Ending> {
  const explained = wording.includes("ERROR") || wording.startsWith("SIP");
  const ending = (detail: string, trusted = detail): Ending => ({ cause: causeOf(call, trusted, outOfSight), detail });
  // The report after a command that was refused outright would be the last call's.
  if (explained && !call.answered) {
    reports.onUnreadEnd();
    return ending(wording);
  }
  // What an answered call leaves is worth knowing even when it is not needed, as the next may end in the same words.
  const { report, stale } = yield* reports.readAfter(call);
  if (explained) return ending(wording);
  const detail = [wording, stale ? `${report}, as before the call` : report].filter(Boolean).join("; ");
  return ending(detail, stale ? wording : detail);
}

frozen([explainEnd]);
