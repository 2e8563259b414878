import type { Alerts } from "../alerts/alerts.js";
import type { RefusalReason } from "../events.js";
import { CRASH, isEmergency, isEmergencyEcall } from "../incident.js";
import type { Incident, KeptIncident, Request } from "../incident.js";
import type { Journal } from "../journal/journal.js";
import type { Discretion } from "../media/discretion.js";
import { VOICE } from "../media/media.js";
import type { MediaSet } from "../media/media.js";
import type { Outbox } from "../media/outbox.js";
import type { NumberTable } from "../numbers/table.js";
import { GENERAL } from "../numbers/types.js";
import type { CallType } from "../numbers/types.js";
import type { Offer } from "../ports.js";
import type { Conversation } from "./conversation.js";
import { Emergency } from "./emergency.js";
import type { EmergencyOwner, EmergencyParts } from "./emergency.js";
import { SingleCall } from "./single-call.js";
import type { Standby } from "./standby.js";

/** A network takes a text in a few seconds. */
const ROOMY_GAP_MS = 8000;

export interface SwitchboardParts {
  /** What it hands to each emergency. */
  readonly emergency: EmergencyParts;
  readonly alerts: Alerts | undefined;
  readonly journal: Journal;
  readonly numbers: NumberTable;
  readonly discretion: Discretion;
  readonly outbox: Outbox;
  readonly standby: Standby;
}

/** Gives the one line to whoever has the best claim: an emergency first, then a call-back, then an ordinary call. */
export class Switchboard implements EmergencyOwner {
  readonly #parts: SwitchboardParts;
  /** Whoever has the line. */
  #current: Emergency | SingleCall | undefined;
  /** These three are in stages that need no line: `armed`, `armed` and `callback`. */
  #press: Emergency | undefined;
  #onset: Emergency | undefined;
  #finished: Emergency | undefined;

  constructor(parts: SwitchboardParts) {
    this.#parts = parts;
  }

  get busy(): boolean {
    return this.#current !== undefined;
  }

  /** The button's cancel window is open. */
  get counting(): boolean {
    return this.#press !== undefined;
  }

  /** An air-bag's signal had begun just before the reset. */
  get inheritsOnset(): boolean {
    return !!this.#onset?.page.inherited;
  }

  get conversation(): Conversation | undefined {
    return this.#current?.conversation;
  }

  /** The incident of the emergency or the call-back that has the line. */
  get kept(): KeptIncident | undefined {
    return this.#current?.page;
  }

  get incident(): Incident | undefined {
    return this.kept?.incident;
  }

  /** The real emergency that has the line, if one has. */
  get #emergency(): Emergency | undefined {
    const current = this.#current;
    return current instanceof Emergency && isEmergency(current.incident) ? current : undefined;
  }

  /** Whether a text could go now and be in no dial's way. After one that was slow, it is `wary`, and waits for a free line. */
  hasRoom(wary: boolean): boolean {
    const current = this.#current;
    if (this.#press || this.#onset) return false;
    if (!current || wary) return !current;
    if (current.conversation) return current.conversation.isQuiet;
    if (!(current instanceof Emergency) || current.stage.name !== "waiting") return false;
    return current.stage.until - current.page.age >= ROOMY_GAP_MS;
  }

  /** What may be a crash has begun. Its jolt may reset the unit before `crash` can follow. */
  armAirbag(milliseconds: number): void {
    if (this.#onset) this.#onset.prolong(milliseconds);
    else (this.#onset = this.#create(CRASH)).arm(milliseconds);
  }

  crash(): void {
    this.#start(this.#onset ?? this.#create(CRASH));
  }

  /** A second press cancels nothing: a frightened person presses more than once. */
  button(): void {
    const { config, events } = this.#parts.emergency;
    const { media, cancelSeconds: seconds } = config.button;
    const request: Request = { trigger: "button", ecall: config.vehicle ? "manual" : null, target: GENERAL, media };
    if (this.#emergency || !seconds) return this.raise(request);
    if (this.#press) return;
    events.emit({ event: "countdown", seconds });
    (this.#press = this.#create(request)).arm(seconds * 1000);
  }

  call(type: CallType, media: MediaSet): void {
    this.raise({ trigger: "call", ecall: null, target: this.#parts.numbers.byType(type), media });
  }

  raise(request: Request): void {
    this.#start(this.#create(request));
  }

  placeOrdinary(number: string): void {
    const { dialler, events } = this.#parts.emergency;
    const single = new SingleCall(this.#parts.emergency, undefined, () => this.#release());
    const call = dialler.dialOrdinary(number, single);
    if (typeof call === "string")
      return events.emit({ event: "failed", reason: "rejected", detail: call, retryInSeconds: null });
    single.conversation = call;
    this.#current = single;
  }

  answer(): void {
    const call = this.#current instanceof SingleCall ? this.#current.conversation : undefined;
    if (call?.offer?.ringing && call.phase === "ringing") call.answer();
    else this.#refuse("no-call");
  }

  /** `cancel` takes back what is not connected yet; `hangUp` also ends what is. Neither ends an eCall (EN 16062). */
  stop(request: "cancel" | "hangUp"): void {
    const current = this.#current;
    const talking = current?.conversation?.phase === "talking";
    if (this.#press && (request === "cancel" || !current)) {
      this.#press.end("cancelled");
      return this.#parts.emergency.events.emit({ event: "ended", reason: "cancelled" });
    }
    if (!current) return this.#refuse("no-call");
    if (current instanceof Emergency && isEmergencyEcall(current.incident)) return this.#refuse("ecall-in-progress");
    if (talking && request === "cancel") return this.#refuse("call-in-progress");
    current.end(talking ? "hung-up" : "cancelled");
  }

  /** Carries on with what the journal says was happening before a reset. */
  resume(): void {
    const { emergency: parts, journal, discretion, standby } = this.#parts;
    if (!this.#finished) standby.afterCall(journal.sinceLastCall, 0);
    for (const page of journal.takeInherited()) {
      const emergency = new Emergency(parts, page, this);
      const { stage, incident } = emergency;
      const onset = stage.name === "armed" && incident.trigger === "airbag";
      const over = stage.name === "callback" && stage.until <= page.age;
      if (over || (stage.name !== "callback" && emergency.isStale)) {
        if (stage.name === "armed" && !onset) parts.events.emit({ event: "ended", reason: "expired" });
        emergency.end("expired");
        continue;
      }
      if (incident.discreet) discretion.set(true);
      if (onset) (this.#onset = emergency).resume();
      else if (stage.name === "callback") {
        emergency.resume();
        this.onOver(emergency);
      } else this.#start(emergency);
    }
  }

  onDateKnown(): void {
    const { journal, standby } = this.#parts;
    if (journal.sinceLastCall < Infinity) standby.afterCall(journal.sinceLastCall, 0);
    for (const emergency of [this.#current, this.#finished])
      if (emergency instanceof Emergency) emergency.onDateKnown();
    this.#updateStandby();
  }

  /** A bearer, the card or the network has changed. */
  onChange(): void {
    if (this.#current instanceof Emergency) this.#current.proceed();
    this.#updateStandby();
  }

  onServiceGained(): void {
    if (this.#current instanceof Emergency) this.#current.onServiceGained();
  }

  onOffer(offer: Offer): void {
    const { dialler, situation } = this.#parts.emergency;
    const { journal, numbers } = this.#parts;
    const current = this.#current;
    const finished = this.#finished;
    if (current) return current instanceof Emergency && current.take(offer) ? undefined : offer.call.hangUp();

    const incoming = offer.direction === "incoming";
    // A call that was taken to be over, or of which the store has kept nothing, is an emergency's all the same.
    if (!incoming && finished && isEmergency(finished.incident) && dialler.recognises(offer, finished.incident))
      return finished.isWithdrawn ? offer.call.hangUp() : this.#giveLine(finished, true, offer);
    const target = incoming ? undefined : numbers.targetOfCall(offer.number);
    if (target) {
      const incident = situation.incidentFor({ trigger: "adopted", ecall: null, target, media: VOICE });
      const page = journal.begin({ ...incident, attempts: 1 });
      return this.#giveLine(new Emergency(this.#parts.emergency, page, this), true, offer);
    }
    const page = incoming ? finished?.page : undefined;
    const single = (this.#current = new SingleCall(this.#parts.emergency, page, () => this.#release()));
    single.conversation = dialler.take(offer, page, single);
    if (offer.ringing && page) single.conversation.answer();
  }

  /** Nobody has taken the press back. An air-bag's line, though, would have confirmed its crash by now. */
  onArmedTimeUp(emergency: Emergency): void {
    if (emergency === this.#onset) emergency.end("cancelled");
    else this.#start(emergency);
  }

  onOver(emergency: Emergency): void {
    const { outbox, standby } = this.#parts;
    const { stage, page } = emergency;
    this.#forget(emergency);
    if (stage.name === "callback") {
      this.#finished?.end("superseded");
      this.#finished = emergency;
      standby.afterCall(page.age - (page.record.ended ?? 0) * 1000, stage.until - page.age);
    }
    if (emergency !== this.#current) return this.#updateStandby();
    outbox.clear();
    this.#release();
  }

  #create(request: Request): Emergency {
    const { emergency: parts, journal } = this.#parts;
    return new Emergency(parts, journal.begin(parts.situation.incidentFor(request)), this);
  }

  /** Gives it the line, or hands its request to the emergency that has the line already. */
  #start(emergency: Emergency): void {
    const running = this.#emergency;
    const { incident, page } = emergency;
    this.#forget(emergency);
    if (running) {
      if (incident.trigger === "airbag") running.crash(page);
      else running.askAgain(incident);
      return emergency.end("superseded");
    }
    this.#current?.end("superseded");
    this.#giveLine(emergency, page.inherited);
    if (isEmergency(incident)) this.#press?.end("superseded");
  }

  #giveLine(emergency: Emergency, resumed: boolean, offer?: Offer): void {
    const { trigger, ecall } = emergency.incident;
    this.#forget(emergency);
    this.#current = emergency;
    this.#parts.emergency.events.emit({ event: "triggered", trigger, ecall, resumed });
    if (offer) emergency.take(offer);
    else emergency.start();
    this.#parts.discretion.confirm();
    if (isEmergency(emergency.incident)) this.#parts.alerts?.follow(emergency.page);
    this.#updateStandby();
  }

  #forget(emergency: Emergency): void {
    if (emergency === this.#press) this.#press = undefined;
    if (emergency === this.#onset) this.#onset = undefined;
    if (emergency === this.#finished) this.#finished = undefined;
  }

  #release(): void {
    this.#current = undefined;
    this.#updateStandby();
  }

  #updateStandby(): void {
    this.#parts.standby.update(this.busy || this.#finished !== undefined);
  }

  #refuse(reason: RefusalReason): void {
    this.#parts.emergency.events.emit({ event: "refused", reason });
  }
}
