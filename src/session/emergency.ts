import type { Contact } from "../alerts/config.js";
import type { Announcer } from "../announcer.js";
import type { Config } from "../config.js";
import type { EndReason } from "../events.js";
import { isEmergency, isEmergencyEcall } from "../incident.js";
import type { Incident, Outcome } from "../incident.js";
import { HEARTBEAT_MS } from "../journal/page.js";
import type { Page } from "../journal/page.js";
import { mediaIn, VOICE } from "../media/media.js";
import type { Permitted } from "../media/rules.js";
import type { Clock, Offer } from "../ports.js";
import { Timers } from "../timers.js";
import type { Contacts } from "./contacts.js";
import type { Conversation, ConversationOwner, Phase, Report } from "./conversation.js";
import type { Dialler } from "./dialler.js";
import { whatFollows } from "./endings.js";
import type { Facts, Next } from "./endings.js";
import { gapAfterAnswer, gapAfterFailure } from "./gaps.js";
import { addsMedia, mergeCrash, mergeRequest, namesNewType } from "./merge.js";
import type { Planner } from "./planner.js";
import { Rounds } from "./rounds.js";
import type { Situation } from "./situation.js";
import { restore, storedName } from "./stage.js";
import type { Stage } from "./stage.js";
import { factsOf, isUnexplained } from "./verdict.js";
import type { Cause } from "./verdict.js";

/** How long the own client gives a modem that is starting. */
const MODEM_GRACE_MS = 3000;
/** While no PSAP has answered, a call that comes in may be a stranger's. It holds up the trying for this long at most. */
const INCOMING_MS = 180_000;
/** Further impacts within this time are the same crash. So a line that keeps pulsing cannot wear the flash out. */
const SAME_CRASH_MS = 60_000;
const FIRST_HEARTBEAT_MS = 2000;
const CONTACT_RECHECK_MS = 1000;

type Failure = Pick<Report, "ending" | "detail">;

export interface EmergencyParts {
  readonly config: Config;
  readonly clock: Clock;
  readonly events: Announcer;
  readonly contacts: Contacts;
  readonly dialler: Dialler;
  readonly planner: Planner;
  readonly permitted: Permitted;
  readonly situation: Situation;
}

export interface EmergencyOwner {
  onArmedTimeUp(emergency: Emergency): void;
  /** It has entered `callback` or `closed`. */
  onOver(emergency: Emergency): void;
}

/**
 * The promise itself: attempts, round after round, until a PSAP has been reached and has finished with the caller.
 * All its state is its stage and its incident. Only `#enter` changes the stage, and endings.ts says to which.
 */
export class Emergency implements ConversationOwner {
  readonly page: Page;
  readonly incident: Incident;
  readonly #parts: EmergencyParts;
  readonly #owner: EmergencyOwner;
  readonly #rounds: Rounds;
  /** `stage` runs to the stage's `until`. */
  readonly #timers: Timers<"stage" | "grace" | "heartbeat">;
  /** On the clock. Undefined for a trigger from before the reset. */
  #triggeredAt: number | undefined;
  #stage: Stage;

  constructor(parts: EmergencyParts, page: Page, owner: EmergencyOwner) {
    this.page = page;
    this.incident = page.incident;
    this.#parts = parts;
    this.#owner = owner;
    this.#rounds = new Rounds(parts.planner, parts.permitted, this.incident);
    this.#timers = new Timers(parts.clock);
    this.#triggeredAt = page.inherited ? undefined : parts.clock.now();
    this.#stage = restore(page, this.#callbackMs);
  }

  get stage(): Stage {
    return this.#stage;
  }

  get conversation(): Conversation | undefined {
    return "call" in this.#stage ? this.#stage.call : undefined;
  }

  /** It is from before a time without power that was too long, or from the other mode, which it must never cross into. */
  get isStale(): boolean {
    const { config } = this.#parts;
    const { page } = this;
    if (!page.inherited) return false;
    const otherMode = page.record.lab !== (config.mode === "lab");
    return otherMode || !isEmergency(this.incident) || page.deadMs >= config.journal.resumeMinutes * 60_000;
  }

  /** The user has ended it since start-up, so a call that the modem still has for it is not wanted. */
  get isWithdrawn(): boolean {
    const stage = this.#stage;
    return stage.name === "callback" && !stage.restored && ["cancelled", "hung-up"].includes(stage.outcome);
  }

  arm(milliseconds: number): void {
    this.#enter({ name: "armed", until: this.page.age + milliseconds }, "armed");
  }

  /** Keeps an onset armed for a further signal. That needs no write, because a reset gives it all its time again. */
  prolong(milliseconds: number): void {
    this.#timers.start("stage", milliseconds, () => this.#onTimeUp());
  }

  /** Lets the stage that it was stored in run on. */
  resume(): void {
    this.#runTimers();
  }

  /** It has been given the line: an armed emergency dials, and one from before a reset picks up its stage. */
  start(): void {
    if (this.#stage.name === "armed" && whatFollows(this.#factsOf("due")) === "dial") return this.#dial();
    this.resume();
    this.proceed();
  }

  /** Ends it, on the user's word or the switchboard's. An armed one has not been announced, and nor is its end. */
  end(reason: EndReason): void {
    if (this.#stage.name === "callback") return this.#enter({ name: "closed", outcome: this.#stage.outcome }, "closed");
    this.conversation?.hangUp();
    const next = whatFollows(this.#factsOf(reason));
    if (this.#stage.name === "armed") this.#leave(reason, next);
    else this.#finish(reason, next);
  }

  /** To be called whenever a bearer, the card or the network changes. */
  proceed(): void {
    const { planner, situation } = this.#parts;
    const stage = this.#stage;
    if (stage.name === "waiting" && !this.#timers.isRunning("stage")) this.#dial();
    else if (stage.name === "interrupted") {
      // A modem tells of a call that it has kept before it says that it is usable.
      if (planner.modemStarting && (!planner.hasClient || this.#withinGrace())) return;
      this.onEnded({ ending: "reset", detail: "", phase: stage.phase });
    } else if ("call" in stage && !this.incident.reachable && situation.canBeCalled) {
      this.incident.reachable = true;
      if (this.incident.acknowledged) this.page.touch();
    }
  }

  onServiceGained(): void {
    if (this.#stage.name === "waiting" && this.#stage.forService) this.#dial();
  }

  /** The date has become known, and with it how long the unit was without power. A call that a PSAP may have seen goes on. */
  onDateKnown(): void {
    if (this.incident.outcome === null && !this.conversation && this.isStale) this.end("expired");
    else if (this.page.inherited && this.#stage.name !== "armed") this.#runTimers();
  }

  /** A second request is merged or refused, and never dropped. A person who asks again gets an attempt at once. */
  askAgain(request: Incident): void {
    if (request.contact === null) this.#leaveContacts();
    const { incident, conversation } = this;
    const { contacts, events } = this.#parts;
    if (conversation?.phase === "talking" && contacts.mayBeVoicemail(incident)) {
      conversation.hangUp();
      return this.onEnded({ ending: "timed-out", detail: "the button was pressed again", phase: "ringing" });
    }
    const newType = namesNewType(incident, request);
    const adds = (newType && !isEmergencyEcall(incident)) || addsMedia(incident, request);
    this.page.renew();
    // A call that rings keeps its place in the queue. One that has come in may be a stranger's.
    if (conversation && !conversation.kind.callback && !(adds && conversation.phase === "dialling")) {
      events.emit({ event: "refused", reason: "call-in-progress" });
      return this.page.save("asked again");
    }
    if (newType && isEmergencyEcall(incident)) events.emit({ event: "refused", reason: "ecall-in-progress" });
    mergeRequest(incident, request);
    if (adds) this.#rounds.abandon();
    conversation?.hangUp();
    this.#dialUnlessInterrupted("asked again");
  }

  /** A crash during another emergency never drops a call that may have reached a PSAP. */
  crash({ incident: crash, age }: Page): void {
    this.#leaveContacts();
    const { incident, conversation, page } = this;
    if (incident.ecall === "automatic" && this.#triggeredAt !== undefined)
      return page.sinceAskedMs < SAME_CRASH_MS ? undefined : this.askAgain(crash);
    this.#parts.events.emit({ event: "triggered", trigger: "airbag", ecall: "automatic", resumed: false });
    this.#triggeredAt = this.#parts.clock.now() - age;
    page.renew();
    mergeCrash(incident, crash, Math.floor(page.age / 1000), conversation?.phase === "talking");
    this.#parts.situation.locate(incident);
    this.#rounds.abandon();
    // It waits neither for a bearer that is getting ready nor for a caller who may be anybody.
    const findingProxy = conversation?.phase === "dialling" && this.#rounds.domain === "own";
    if (conversation && (findingProxy || conversation.held || conversation.kind.callback)) {
      conversation.hangUp();
      this.#rounds.onEnded("hung-up", false);
    } else if (conversation) {
      conversation.incidentChanged();
      return page.save("airbag");
    }
    this.#dialUnlessInterrupted("airbag");
  }

  /** Takes a call that the modem still has, or a call-back between two attempts. Says whether it did. */
  take(offer: Offer): boolean {
    const { incident } = this;
    const { dialler } = this.#parts;
    const incoming = offer.direction === "incoming";
    if (this.conversation || !this.#claims(offer)) return false;
    if (offer.ringing) {
      incident.acknowledged = false;
      incident.reached = incident.contact !== null || (incident.reached && incident.untoldCrash === null);
    }
    const call = dialler.take(offer, this.page, this);
    this.#enter({ name: call.phase, call }, incoming ? "called" : "adopted");
    if (offer.ringing) call.answer();
    return true;
  }

  onPhase(phase: Phase): void {
    const call = this.conversation as Conversation;
    const { callback } = call.kind;
    this.incident.rung = true;
    this.incident.reachable ||= call.registered;
    this.incident.reached ||= phase === "talking" && !callback;
    this.#enter({ name: phase, call }, phase === "ringing" ? "ringing" : callback ? "called back" : "connected");
  }

  onEnded(report: Report): void {
    const { incident } = this;
    const { config, contacts, situation } = this.#parts;
    const { ending, phase } = report;
    incident.reachable &&= !situation.lacksCard;
    const facts = this.#factsOf(ending, report);
    incident.rung ||= facts.answered;
    if (facts.answered) incident.counts.unexplained = isUnexplained(report) ? incident.counts.unexplained + 1 : 0;
    if (facts.brief) {
      incident.reached &&= incident.counts.answered > 0;
      incident.counts.brief++;
    }
    this.#rounds.onEnded(ending, phase === "talking");
    switch (whatFollows(facts)) {
      case "dial":
        contacts.onUntaken(incident, ending === "reset");
        return this.#fail(report, 0);
      case "retry":
        if (ending !== "reset" && !this.#rounds.keepCarriers()) return this.#failMedia(report, true);
        return this.#fail(report, this.#rounds.isOver ? gapAfterFailure(config.redial, incident, ending) : 0);
      case "redial": {
        const gap = gapAfterAnswer(config.redial, incident);
        const mediaFailed = !incident.media.voice && !["dropped", "reset", "cleared", "unknown"].includes(ending);
        return mediaFailed ? this.#failMedia(report, false) : this.#fail(report, gap);
      }
      default:
        return facts.answered ? this.#finish(ending, "callback") : this.#fail(report, undefined);
    }
  }

  /** The one place where the stage changes. It stores the change, unless that would come between a failure and its redial. */
  #enter(stage: Stage, what: string): void {
    const { page } = this;
    this.#stage = stage;
    this.incident.outcome = "outcome" in stage ? stage.outcome : null;
    this.#runTimers();
    page.setStage(storedName(stage), stage.name === "armed" || stage.name === "waiting" ? stage.until : undefined);
    page.note(what);
    if (stage.name !== "waiting" || stage.until > page.age) page.flush();
    if ("outcome" in stage) this.#owner.onOver(this);
  }

  #runTimers(): void {
    const stage = this.#stage;
    const timers = this.#timers;
    if ("outcome" in stage) timers.stopAll();
    else if (stage.name !== "armed" && !timers.isRunning("heartbeat")) this.#startHeartbeat();
    if ("until" in stage) timers.start("stage", Math.max(0, stage.until - this.page.age), () => this.#onTimeUp());
    else if (stage.name === "talking" && !this.incident.reached)
      timers.start("stage", INCOMING_MS, () => this.incident.acknowledged || stage.call.giveUp("timed-out"));
    else timers.stop("stage");
  }

  #onTimeUp(): void {
    if (this.#stage.name === "armed") this.#owner.onArmedTimeUp(this);
    else if (this.#stage.name === "waiting") this.#dial();
    else this.end("expired");
  }

  /** It beats faster after a start-up, so that a gap gets shorter even on a supply that never holds for long. */
  #startHeartbeat(): void {
    const { clock, situation } = this.#parts;
    this.#timers.start("heartbeat", Math.min(Math.max(clock.now(), FIRST_HEARTBEAT_MS), HEARTBEAT_MS), () => {
      if (this.#stage.name === "waiting") situation.locate(this.incident);
      this.page.touch();
      this.#startHeartbeat();
    });
  }

  #factsOf(cause: Cause, report?: Report): Facts {
    const stage = this.#stage;
    const { incident } = this;
    // Only a call that has come in can be answered without a PSAP being reached.
    const incoming = this.conversation?.kind.callback ?? (report?.phase === "talking" && !incident.reached);
    const circumstances = { armed: stage.name === "armed", incoming, age: this.page.age / 1000, report };
    return factsOf(cause, incident, this.#parts.config.redial, circumstances);
  }

  get #callbackMs(): number {
    const { t9, callback } = this.#parts.config.timers;
    return 1000 * (this.incident.ecall ? t9 : callback);
  }

  /** Whether a call that the unit did not dial belongs to this emergency. A contact must not keep the PSAP out. */
  #claims(offer: Offer): boolean {
    const { incident } = this;
    const { contacts, dialler } = this.#parts;
    const contactsTurn = incident.contact !== null;
    if (offer.direction === "incoming") return incident.rung && contacts.includes(offer.number) === contactsTurn;
    // A contact who had not taken the call before a reset is rung again, as a key may have gone unheard.
    if (contactsTurn && contacts.isDialledAs(offer.number)) return incident.reached;
    if (!dialler.recognises(offer, incident)) return false;
    contacts.turnToPsap(incident);
    return true;
  }

  /** A crash, or a request that names the emergency service, does not wait for the contacts. */
  #leaveContacts(): void {
    if (this.incident.contact === null) return;
    this.conversation?.hangUp();
    this.#parts.contacts.turnToPsap(this.incident);
    this.#enter({ name: "waiting", until: this.page.age, forService: false }, "left the contacts");
  }

  #dialUnlessInterrupted(what: string): void {
    this.page.note(what);
    if (this.#stage.name === "interrupted") this.page.flush();
    else this.#dial();
  }

  /** Places the next attempt, or waits until a bearer can. */
  #dial(): void {
    const { incident, page } = this;
    const { clock, contacts, dialler, planner, situation } = this.#parts;
    if (this.isStale && !incident.reached) return this.end("expired");
    const contact = contacts.next(incident);
    if (contact) return this.#ring(contact);
    const attempt = planner.isWorthWaiting(incident.media) && this.#withinGrace() ? "no-bearer" : this.#rounds.next();
    if (attempt === "no-carrier")
      return this.#failMedia({ ending: planner.awaitsClient ? "no-service" : "no-media", detail: "" }, true);
    if (attempt === "no-bearer") return this.#awaitBearer();

    // The time of the trigger can be worked out from a time that the receiver gave only afterwards.
    const undated = (!incident.timestamp && !incident.reached) || incident.untoldCrash !== null;
    if (undated && this.#triggeredAt !== undefined)
      incident.timestamp = situation.timestamp(clock.now() - this.#triggeredAt) || incident.timestamp;
    incident.untoldCrash = null;
    const call = dialler.dial(page, attempt, { fallback: this.#rounds.isFallback, resumed: page.inherited }, this);
    if (typeof call === "string") return this.onEnded({ ending: "rejected", detail: call, phase: "dialling" });
    situation.locate(incident);
    incident.acknowledged = false;
    incident.reachable = situation.canBeCalled;
    this.#enter({ name: "dialling", call }, `calling ${attempt.domain}`);
  }

  #ring(contact: Contact | "not-yet"): void {
    const { contacts, dialler, situation } = this.#parts;
    if (contact === "not-yet") {
      this.#timers.start("grace", CONTACT_RECHECK_MS, () => this.proceed());
      return this.#awaitBearer();
    }
    const call = dialler.dialOrdinary(contact.number, this, { kept: this.page, byKey: contacts.hearsKeys });
    if (typeof call === "string") return this.onEnded({ ending: "rejected", detail: call, phase: "dialling" });
    this.incident.reached = false;
    this.incident.reachable = situation.canBeCalled;
    this.#enter({ name: "dialling", call }, "calling a contact");
  }

  #awaitBearer(): void {
    if (this.#stage.name !== "waiting" || this.#timers.isRunning("stage"))
      this.#enter({ name: "waiting", until: this.page.age, forService: false }, "waiting");
    this.page.flush();
  }

  /** Whether the modem may still be waited for. If so, `proceed` is called when that time is over. */
  #withinGrace(): boolean {
    const left = (this.#triggeredAt ?? 0) + MODEM_GRACE_MS - this.#parts.clock.now();
    if (left > 0) this.#timers.start("grace", left, () => this.proceed());
    return left > 0;
  }

  /** U8: the session has failed, and says so. Unless configured otherwise it goes on as a voice call. */
  #failMedia(failure: Failure, announce: boolean): void {
    const { incident } = this;
    const { config, events, permitted } = this.#parts;
    const allowed = permitted(incident.media);
    for (const medium of announce ? mediaIn(incident.media) : []) {
      const reason = !allowed[medium] ? "not-allowed" : incident.attempts ? "refused" : "not-carried";
      events.emit({ event: "media", medium, established: false, direction: null, reason, held: false });
    }
    if (config.media.voiceFallback) {
      incident.media = { ...incident.media, ...VOICE };
      return this.#fail(failure, 0);
    }
    this.#rounds.abandon();
    this.#fail(
      failure,
      failure.ending === "no-media" ? undefined : gapAfterFailure(config.redial, incident, failure.ending),
    );
  }

  /** Announces an attempt that came to nothing, and waits out the gap. With none, the emergency is over. */
  #fail({ ending, detail }: Failure, gapSeconds: number | undefined): void {
    const { clock, events, situation } = this.#parts;
    const reason = ending === "rejected" && situation.cardAbsent ? "rejected-without-card" : ending;
    // After a reset, the gap has been running since start-up.
    const passed = this.#stage.name === "interrupted" ? Math.floor(clock.now() / 1000) : 0;
    const seconds = gapSeconds && Math.max(0, gapSeconds - passed);
    events.emit({ event: "failed", reason, detail, retryInSeconds: seconds ?? null });
    if (seconds === undefined) return this.#leave(reason, this.incident.attempts ? "callback" : "closed");
    const forService = ending === "no-service" || (ending !== "reset" && situation.lacksService);
    this.#enter({ name: "waiting", until: this.page.age + seconds * 1000, forService }, `failed ${reason}`);
  }

  #finish(reason: EndReason, next: Next): void {
    this.#parts.events.emit({ event: "ended", reason });
    this.#leave(reason, next);
  }

  #leave(outcome: Outcome, next: Next): void {
    const until = this.page.age + this.#callbackMs;
    this.#enter(next === "callback" ? { name: next, until, outcome } : { name: "closed", outcome }, `ended ${outcome}`);
  }
}
