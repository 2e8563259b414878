import type { Outcome, StageName } from "../incident.js";
import type { Page } from "../journal/page.js";
import type { Conversation, Phase } from "./conversation.js";

/** Milliseconds since the trigger. Unlike the clock's time, that means the same after a reset. */
type Age = number;

/** Where an emergency stands. docs/calls.md has the diagram. */
export type Stage =
  /** The button's cancel window, or the air-bag's debounce. */
  | { readonly name: "armed"; readonly until: Age }
  /** A gap, or no bearer yet. A gap that is `forService` ends as soon as a network is back. */
  | { readonly name: "waiting"; readonly until: Age; readonly forService: boolean }
  | { readonly name: Phase; readonly call: Conversation }
  /** A reset has come in a call, and the modem has not said yet whether it still has it. */
  | { readonly name: "interrupted"; readonly phase: Phase }
  /** It is `restored` if the emergency had ended before the last reset. */
  | { readonly name: "callback"; readonly until: Age; readonly outcome: Outcome; readonly restored?: true }
  | { readonly name: "closed"; readonly outcome: Outcome };

export function storedName(stage: Stage): StageName {
  return stage.name === "interrupted" ? stage.phase : stage.name;
}

/** The stage that a record was left in. A page that has only just been begun is armed. */
export function restore(page: Page, callbackMs: number): Stage {
  const { stage: name, next, ended, incident } = page.record;
  const until = (next ?? 0) * 1000;
  const outcome = incident.outcome ?? "unknown";
  switch (name) {
    case "armed":
      // An air-bag's line has to be judged anew after a reset, so its onset gets all its time again.
      return { name, until: page.inherited && incident.trigger === "airbag" ? page.age + until : until };
    case "waiting":
      return { name, until, forService: false };
    case "callback":
      return { name, until: (ended ?? 0) * 1000 + callbackMs, outcome, restored: true };
    case "closed":
      return { name, outcome };
    default:
      return { name: "interrupted", phase: name };
  }
}
