/** The faults that `npm run sabotage` plants. Those marked `quick` are caught within a few schedules, and CI runs them. */
import type { Plant } from "./bundle.js";
import type { Plot } from "./plots.js";

interface Listed extends Plant {
  /** CI runs it. */
  readonly quick?: true;
  /** Only this kind of schedule is likely to show it, so the others are skipped. */
  readonly plot?: Plot;
}

export const PLANTS: readonly Listed[] = [
  // Triggers.
  { name: "the air-bag is disconnected", file: "src/unit.ts", find: "if (!airbag)", replace: "if (true)", quick: true },
  { name: "the button is disconnected", file: "src/unit.ts", find: "if (button)", replace: "if (false)", quick: true },
  {
    name: "the cancel key is disconnected",
    plot: "false alarm",
    file: "src/unit.ts",
    find: "if (cancel)",
    replace: "if (false)",
  },
  {
    name: "a touch of the button calls",
    file: "src/ecall/button.ts",
    find: 'timers.start("hold", holdMs,',
    replace: 'timers.start("hold", holdMs / 4,',
  },
  {
    name: "a spike on the air-bag's line calls",
    file: "src/ecall/airbag.ts",
    find: '"steady", config.debounceMs,',
    replace: '"steady", 1,',
  },
  {
    name: "an air-bag line that is up at power-on calls",
    file: "src/ecall/airbag.ts",
    find: "doubtful && given.wasInterrupted()",
    replace: "doubtful",
  },
  {
    name: "a train of crash pulses is not counted",
    file: "src/ecall/airbag.ts",
    find: "? crashPeriods + 1 : 0",
    replace: "? 1 : 0",
  },

  // What a reset must not forget.
  {
    name: "the journal never writes",
    file: "src/journal/page.ts",
    find: "    this.#store();",
    replace: "",
    quick: true,
  },
  {
    name: "a write that failed is not tried again",
    plot: "aftermath",
    file: "src/journal/journal.ts",
    find: "for (const page of this.#pages) page.flush();",
    replace: "",
  },
  {
    name: "a crash's first edge is not stored",
    plot: "jolt",
    file: "src/session/switchboard.ts",
    find: "else (this.#onset",
    replace: "else if (false) (this.#onset",
  },
  {
    name: "an armed trigger is not resumed",
    file: "src/journal/inheritance.ts",
    find: "[...last, ...found.filter(({ record }) => record.id === ARMED)]",
    replace: "last",
    quick: true,
  },
  {
    name: "an emergency expires after a tenth of its time",
    plot: "long haul",
    file: "src/session/emergency.ts",
    find: "resumeMinutes * 60_000",
    replace: "resumeMinutes * 6000",
  },
  {
    name: "an emergency never expires",
    plot: "long haul",
    file: "src/session/emergency.ts",
    find: "page.deadMs >= config.journal.resumeMinutes * 60_000",
    replace: "false",
  },
  {
    name: "an emergency's end is not stored",
    file: "src/session/emergency.ts",
    find: 'if (stage.name !== "waiting" || stage.until > page.age)',
    replace: 'if (!("outcome" in stage))',
    quick: true,
  },
  {
    name: "each reset dials at once",
    plot: "relapse",
    file: "src/session/gaps.ts",
    find: "return counts.resets++ ?",
    replace: "return false ?",
  },

  // Trying, and stopping.
  {
    name: "a round that fails is the last",
    file: "src/session/endings.ts",
    find: '{ answered: false },                            next: "retry"',
    replace: '{ answered: false }, next: "callback"',
    quick: true,
  },
  {
    name: "a call that drops is not made again",
    file: "src/session/endings.ts",
    find: '?? "redial"',
    replace: '?? "callback"',
  },
  {
    name: "a call that is cleared at once is not made again",
    file: "src/session/verdict.ts",
    find: "BRIEF_MS = 2000",
    replace: "BRIEF_MS = 0",
  },
  {
    name: "a call that the PSAP has cleared is made again",
    file: "src/session/verdict.ts",
    find: 'cleared: "cleared",',
    replace: "",
    quick: true,
  },
  {
    name: "a PSAP that has the MSD is called again after a drop",
    plot: "aftermath",
    file: "src/session/verdict.ts",
    find: "incident.reachable && !rules.afterAcknowledgement",
    replace: "false",
  },
  {
    name: "a unit with no card waits for a call-back",
    plot: "aftermath",
    file: "src/session/verdict.ts",
    find: "incident.reachable && !rules.afterAcknowledgement",
    replace: "true",
  },
  {
    name: "answered calls are not bounded",
    plot: "relapse",
    file: "src/session/verdict.ts",
    find: "MOST_ANSWERED = 8",
    replace: "MOST_ANSWERED = 80",
  },
  {
    name: "a crash in another call is never told",
    plot: "aftermath",
    file: "src/session/merge.ts",
    find: "incident.untoldCrash = age;",
    replace: "",
  },
  {
    name: "the unit leaves the PSAP's queue",
    plot: "queue",
    file: "src/session/conversation.ts",
    find: 'this.#parts.config.timers[contact ? "contact" : "answer"]',
    replace: "180",
  },
  {
    name: "a stranger's call holds the trying up for good",
    file: "src/session/emergency.ts",
    find: "INCOMING_MS = 180_000",
    replace: "INCOMING_MS = 18_000_000",
  },

  // What arrives.
  {
    name: "every position is 0°, 0°",
    file: "src/ecall/track.ts",
    find: "positionLatitude: fix.latitude,\n      positionLongitude: fix.longitude,",
    replace: "positionLatitude: 0, positionLongitude: 0,",
    quick: true,
  },
  {
    name: "a position stays trusted for good",
    plot: "wilderness",
    file: "src/ecall/track.ts",
    find: "this.#clock.now() > this.#trustedUntil",
    replace: "false",
  },
  { name: "no position is trusted", file: "src/ecall/track.ts", find: "!fix.doubtful", replace: "false" },
  {
    name: "a stored position is trusted after a reset",
    plot: "wilderness",
    file: "src/ecall/track.ts",
    find: "{ ...stored, positionCanBeTrusted: false }",
    replace: "stored",
  },
  {
    name: "the position of the trigger is sent for good",
    file: "src/ecall/track.ts",
    find: "this.#latest || !stored ?",
    replace: "!stored ?",
  },
  {
    name: "the MSD's time is a minute out",
    file: "src/ecall/msd-writer.ts",
    find: "timestamp: incident.timestamp,",
    replace: "timestamp: incident.timestamp + 60,",
    quick: true,
  },
  {
    name: "the MSD mistakes its trigger",
    file: "src/ecall/msd-writer.ts",
    find: 'incident.ecall === "automatic"',
    replace: 'incident.ecall === "manual"',
  },
  {
    name: "a rehearsal's MSD is not marked as a test",
    file: "src/ecall/msd-writer.ts",
    find: "this.#lab || ",
    replace: "",
  },
  {
    name: "the INVITE has no position",
    file: "src/session/dialler.ts",
    find: 'domain === "own" && !withhold',
    replace: "false",
  },
  {
    name: "the type of emergency is dropped",
    file: "src/session/switchboard.ts",
    find: "this.#parts.numbers.byType(type)",
    replace: "GENERAL",
    quick: true,
  },
  {
    name: "a second request's type is dropped",
    plot: "wilderness",
    file: "src/session/merge.ts",
    find: "if (namesNewType(incident, request) && !isEmergencyEcall(incident))",
    replace: "if (false)",
  },
  {
    name: "a country's number is not dialled where the modem cannot send a type",
    plot: "abroad",
    file: "src/session/planner.ts",
    find: 'losesType || routing === "normal" ?',
    replace: 'routing === "normal" ?',
  },
  {
    name: "a reset gives a country's number a second try",
    plot: "abroad",
    file: "src/journal/record.ts",
    find: "{ national: { mcc, spent } }",
    replace: "{ national: { mcc, spent: false } }",
  },
  {
    name: "a country's number is tried again after it has failed",
    plot: "abroad",
    file: "src/session/dialler.ts",
    find: "spent: true",
    replace: "spent: incident.attempts > 1",
  },
  {
    name: "a country's helplines are taken for emergency numbers",
    plot: "abroad",
    file: "src/numbers/countries/index.ts",
    find: "[row.general, ...",
    replace: "[row.general, row.helplines, ...",
  },

  // Call-backs, and the other rules.
  {
    name: "a call-back is not answered",
    file: "src/session/switchboard.ts",
    find: "if (offer.ringing && page) single.conversation.answer();",
    replace: "",
    quick: true,
  },
  {
    name: "a reset forgets the call-back window",
    plot: "aftermath",
    file: "src/session/stage.ts",
    find: "(ended ?? 0) * 1000 + callbackMs",
    replace: "0",
  },
  {
    name: "lab mode calls the PSAP",
    file: "src/session/guard.ts",
    find: "if (!this.lab)",
    replace: "if (true)",
    quick: true,
  },
  {
    name: "discreet mode is ignored",
    file: "src/unit.ts",
    find: "discretion.set(config.discreet);",
    replace: "",
    quick: true,
  },
  {
    name: "a dial is announced as a connection",
    file: "src/session/dialler.ts",
    find: '{ event: "calling", ...kind, number, types,',
    replace: '{ event: "connected", ...kind, number, types,',
  },
  {
    name: "close leaves the timers running",
    file: "boards/assemble.ts",
    find: "keep(new PlatformClock(board))",
    replace: "new PlatformClock(board)",
  },

  // Texts and contacts.
  {
    name: "no text is sent",
    file: "src/alerts/alerts.ts",
    find: "if (sending) this.#courier.offer(letters);",
    replace: "",
    quick: true,
  },
  {
    name: "a text has its latitude for a longitude",
    file: "src/alerts/wording.ts",
    find: "degrees(where.place.longitude)",
    replace: "degrees(where.place.latitude)",
  },
  {
    name: "an AML text drops the minus sign",
    file: "src/alerts/aml.ts",
    find: 'text.startsWith("-") ? text :',
    replace: 'text.startsWith("-") ? `+${text.slice(1)}` :',
  },
  {
    name: "an AML text goes to the first country's number",
    file: "src/alerts/aml.ts",
    find: "({ country }) => country === mcc",
    replace: "() => true",
  },
  {
    name: "a text that was sent is owed still",
    file: "src/alerts/letters.ts",
    find: "void (recipient.told = told)",
    replace: "undefined",
  },
  {
    name: "a refused text is taken for sent",
    file: "src/alerts/courier.ts",
    find: 'if (fate === "sent") {',
    replace: "if (true) {",
  },
  {
    name: "a reset forgets the texts that are owed",
    file: "src/alerts/alerts.ts",
    find: "this.#store.load()",
    replace: "undefined",
  },
  {
    name: "lab mode texts the contacts",
    file: "src/session/guard.ts",
    find: "to: this.addressOf(sms.to)",
    replace: "to: sms.to",
  },
  {
    name: "a contact's voicemail ends the search",
    plot: "family",
    file: "src/session/emergency.ts",
    find: "byKey: contacts.hearsKeys",
    replace: "byKey: false",
  },
  {
    name: "every second contact is skipped",
    plot: "family",
    file: "src/session/contacts.ts",
    find: "incident.contact++",
    replace: "incident.contact += 2",
  },
  {
    name: "a contact's key is not heard",
    plot: "family",
    file: "src/session/conversation.ts",
    find: 'contact?.byKey && this.#phase !== "talking"',
    replace: "false",
  },
  {
    name: "a crash is left to the contacts",
    plot: "family",
    file: "src/session/emergency.ts",
    find: "if (this.incident.contact === null) return;",
    replace: "return;",
  },
  // Queues and holds.
  {
    name: "a hold is offered back to the centre that lifts it",
    plot: "switchboard",
    file: "src/media/session.ts",
    find: "this.#respond(this.#consented);",
    replace: "this.#call.respond(this.established);",
    quick: true,
  },
  {
    name: "a silent hold is taken for lost coverage",
    plot: "switchboard",
    file: "hal/ims/dialogs/renegotiation.ts",
    find: "return this.#options.negotiator.held;",
    replace: "return false;",
  },
  {
    name: "what is typed on hold is dropped",
    plot: "switchboard",
    file: "src/media/session.ts",
    find: "|| this.#held.includes(medium) ||",
    replace: "||",
  },
];
