/** What a second request adds to the emergency that is running. */
import { isEmergencyEcall, noCounts } from "../incident.js";
import type { Incident, Request } from "../incident.js";
import { mediaIn, VOICE } from "../media/media.js";

/** Whether it names a service that has not been asked for, or one that a later request has displaced from the URN. */
export function namesNewType(incident: Incident, { target }: Request): boolean {
  const { category, urn } = incident.target;
  return (target.category & ~category) !== 0 || (target.category !== 0 && target.urn !== urn);
}

export function addsMedia(incident: Incident, { media }: Request): boolean {
  return mediaIn(media).some((medium) => !incident.media[medium]);
}

/** The newest type leads, since a URN names only one. An eCall has no room for a type. */
export function mergeRequest(incident: Incident, request: Request): void {
  const { target } = request;
  if (namesNewType(incident, request) && !isEmergencyEcall(incident))
    incident.target = { ...target, category: target.category | incident.target.category };
  if (addsMedia(incident, request)) incident.media = { ...request.media, ...incident.media };
  incident.acknowledged = incident.reached = false;
  // The bounds are on automatic attempts only (TS 22.001 annex E).
  incident.counts = { ...noCounts(), failures: incident.counts.failures };
}

/** The next MSD and any redial say automatic. `age` is the incident's, in seconds. */
export function mergeCrash(incident: Incident, crash: Incident, age: number, talking: boolean): void {
  // The timestamp is the same in every MSD of one call.
  if (!(talking && incident.ecall && incident.timestamp)) incident.timestamp = crash.timestamp;
  incident.trigger = "airbag";
  incident.ecall = "automatic";
  incident.media = { ...incident.media, ...VOICE };
  incident.counts = noCounts();
  incident.acknowledged = false;
  incident.untoldCrash = age;
}
