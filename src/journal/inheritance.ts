/** Which of the records in the store are still going on. */
import type { Entry } from "./entry.js";
import type { Page } from "./page.js";
import { ARMED } from "./record.js";
import type { JournalRecord } from "./record.js";

export interface Found {
  readonly entry: Entry;
  readonly record: JournalRecord;
}

/** Orders records by their ids, and the revisions of one record with the latest first. */
export function latestFirst({ record: a }: Found, { record: b }: Found): number {
  return a.id - b.id || b.revision - a.revision;
}

/** `begun` are the emergencies that have begun since start-up, before the store could be read. */
function goesOn({ stage, ended }: JournalRecord, begun: readonly Page[]): boolean {
  if (!begun.length) return stage !== "closed";
  // What was pending is still owed a PSAP, unless one has been reached since.
  return ended === null && !begun.some(({ incident }) => incident.reached && incident.contact === null);
}

/** The newest emergency if it goes on, and then any armed trigger. */
export function inheritance(found: readonly Found[], newest: Entry | undefined, begun: readonly Page[]): Found[] {
  const last = found.filter(({ entry, record }) => entry === newest && goesOn(record, begun));
  return [...last, ...found.filter(({ record }) => record.id === ARMED)];
}
