/** What the core asks of the world. The HAL implements these; it reports facts and decides nothing. */

import type { Whereabouts } from "./ecall/place.js";
import type { UnitEvent } from "./events.js";
import type { MediaSet, Medium } from "./media/media.js";
import type { CardState, Domain, EcallKind, EndCause, FileInfo } from "./terms.js";

export type { CardState, Domain, EcallKind, EndCause, FileInfo };

export interface Clock {
  /** Milliseconds since some moment before start-up. Never goes back. */
  now(): number;
  /** Calls back once, in a later turn. Returns what cancels it. */
  after(milliseconds: number, callback: () => void): () => void;
}

/** Facts that change. `watch` calls back after each change. */
export interface Facts<T> {
  readonly value: T;
  watch(listener: () => void): void;
}

/** An emergency number as a card or a network states it. `category` is the mask of TS 24.008 10.5.4.33. */
export interface StatedNumber {
  readonly number: string;
  readonly category: number;
  readonly label?: string;
  /** Only from the extended list (TS 24.301 9.9.3.37A): what follows `urn:service:sos.`, or nothing. */
  readonly subService?: string;
}

export interface CardFacts {
  readonly state: CardState;
  readonly numbers: readonly StatedNumber[];
  /** False while the card may hold numbers that could not be read yet. */
  readonly complete: boolean;
  /** On a card with eCall data (TS 31.102 5.3.40). */
  readonly ecall: { readonly only: boolean; readonly test?: string; readonly reconfiguration?: string } | undefined;
}

export type Card = Facts<CardFacts>;

export type Registration = "registered" | "emergency-only" | "none";

/** Whether the module is set up for voice on LTE. */
export type Volte = "off" | "enabled" | "registered" | "unknown";

/** Whether there is 2G or 3G here. It is `absent` for a while after a search that has found none. */
export type CircuitCoverage = "seen" | "absent" | "unknown";

export interface NetworkFacts {
  readonly mcc: string | undefined;
  readonly mnc: string | undefined;
  readonly cs: Registration;
  readonly ps: Registration;
  /** The indications of TS 23.167 annex H: IMS voice and IMS emergency. Undefined when not reported. */
  readonly voims: boolean | undefined;
  readonly ems: boolean | undefined;
  readonly volte: Volte;
  readonly circuit: CircuitCoverage;
  /** The last list that a network sent. `mnc` is there when its extended part holds in that network only. */
  readonly list:
    { readonly mcc?: string; readonly mnc?: string; readonly numbers: readonly StatedNumber[] } | undefined;
}

export interface Network extends Facts<NetworkFacts> {
  /** Tells a modem that keeps its own table which numbers are emergencies, and of what category. */
  declareNumbers(withCard: readonly StatedNumber[], withoutCard: readonly StatedNumber[]): void;
  /** Stays off the network, or comes back. A dial comes back by itself. */
  setDormant(dormant: boolean): void;
}

export interface CallRequest {
  readonly domain: Domain;
  /** An earlier attempt failed in another domain, so the modem must not be left to its habits. */
  readonly fallback: boolean;
  /** The emergency is from before a reset, which may have left the modem in a fallback's mode. */
  readonly resumed: boolean;
  /** What to dial where only digits will do. */
  readonly number: string;
  /** Present exactly when the call is to be marked as an emergency. */
  readonly emergency: { readonly category: number; readonly urn: string } | undefined;
  /** A bearer may take a minute to get ready, so it has the MSD written as it dials. */
  readonly ecall: { readonly kind: EcallKind; writeMsd(): Uint8Array } | undefined;
  /** `number` is the only place that this call may reach: no command that picks its own destination will do. */
  readonly pinned: boolean;
  /** An ordinary call that is part of an emergency. Like an emergency call, it goes before one that is coming in. */
  readonly toContact?: boolean;
  /** Stands for a pinned `number` on a bearer that takes URIs. */
  readonly uri?: string | undefined;
  readonly withhold: boolean;
  /** A bearer leaves out what it does not carry. */
  readonly media: MediaSet;
  /** Where the caller is at the moment of asking. It is left out if the bearer is not to tell. */
  readonly location: (() => Whereabouts | undefined) | undefined;
}

/** How an MSD travels: not at all, by a modem that need not tell its fate, in-band step by step, or in SIP. */
export type MsdPath = "none" | "unreported" | "in-band" | "signalling";

export type MsdStep = "loaded" | "requested" | "sending" | "received" | "acknowledged" | "clear-down" | "failed";

export interface FileSource extends FileInfo {
  /** The bytes are kept until they have been sent, so each call must return new ones. */
  read(offset: number, length: number): Uint8Array;
}

export type CallEvent =
  | { readonly type: "dialled"; readonly msd: MsdPath; readonly withheld: boolean }
  | { readonly type: "alerting" | "handover" }
  /** All that is established: at the answer, and after each change or refusal of one. */
  | { readonly type: "connected" | "media"; readonly media: MediaSet }
  /** All that the far end wants. It awaits `respond`, unless the next `media` or `proposal` comes first. */
  | { readonly type: "proposal"; readonly media: MediaSet; readonly file?: FileInfo | undefined }
  /** The far end asks for all that the user wants, as a queue does for its call-taker. It awaits `respond` too. */
  | { readonly type: "enquiry" }
  | { readonly type: "text"; readonly text: string }
  /** The far end has pressed a key. */
  | { readonly type: "key" }
  /** Another call rings behind this one. */
  | { readonly type: "waiting"; readonly number: string }
  /** The call may well be up, but the modem will not say. */
  | { readonly type: "unobservable" }
  | { readonly type: "msd"; readonly step: MsdStep }
  /** It may have ended at any time in the last `unseenMs`, for a modem that is busy can be slow to tell. */
  | { readonly type: "ended"; readonly cause: EndCause; readonly detail: string; readonly unseenMs?: number };

/** Events come in a later turn than the request that causes them, and none follows `ended` or `hangUp`. */
export interface Call {
  listen(listener: (event: CallEvent) => void): void;
  readonly carries: readonly Medium[];
  /** Its bearer is still getting ready, so no PSAP can have heard of it. */
  readonly held?: boolean;
  /** It is from an address that the bearer has registered by itself, where a PSAP can call back. */
  readonly registered?: boolean;
  /** These three take the directions that the user wants. The bearer opens no more of them than the far end wants too. */
  answer(wanted: MediaSet): void;
  changeMedia(wanted: MediaSet): void;
  respond(wanted: MediaSet): void;
  /** False when the text cannot be taken. */
  sendText(text: string): boolean;
  /** The same. How each has fared is told to the bearer's `onNews`, which outlasts the call. */
  sendChat?(id: number, text: string): boolean;
  sendFile?(id: number, source: FileSource): boolean;
  /** Answers a `requested` step; at other times, replaces the MSD that the modem holds ready, if it holds one. */
  sendMsd(msd: Uint8Array): void;
  hangUp(): void;
  /** Like `hangUp`, but spares the call that is waiting, which the bearer then offers. */
  giveWay?(): void;
}

/** A call that the core did not dial: it rings, or the modem still had it when the firmware started. */
export interface Offer {
  readonly call: Call;
  readonly direction: "incoming" | "outgoing";
  readonly ringing: boolean;
  readonly number: string;
  readonly msd: MsdPath;
  readonly media: MediaSet;
}

/** What it takes to confine a modem to 2G and 3G: a search for a cell, or a restart as well. */
export type SteeringCost = "impossible" | "search" | "restart";

export interface BearerFacts {
  /** `usable` can dial while start-up goes on; `ready` has also read the card and the network. */
  readonly state: "starting" | "usable" | "ready" | "silent";
  readonly domains: readonly Domain[];
  /** It has commands for an eCall, which it may send another way than a plain emergency call. */
  readonly ecall: boolean;
  /** It can send an MSD at all, as far as it can be asked without a call. Settled once it is `ready`. */
  readonly msd: boolean;
  readonly steering?: SteeringCost;
  /** The domains in which a modem can send the type of an emergency with no number, as a URN or a category. */
  readonly typedIn?: readonly Domain[];
  /** It tells of the far end's keys. */
  readonly hearsKeys?: boolean;
  /** What it can carry over IMS. */
  readonly media: readonly Medium[];
}

export interface Bearer extends Facts<BearerFacts> {
  /** Clears any call that is in the way first. Every call that is not hung up comes to `connected` or `ended`. */
  dial(request: CallRequest): Call;
  onOffer(listener: (offer: Offer) => void): void;
  /** Keeps what it plays, and its ringing, from being heard. */
  setSilent(silent: boolean): void;
  /** For a bearer that can be reached only while it makes an effort. */
  expectCallback?(seconds: number): void;
  /** Chat and file events, which the core has nothing to add to. */
  onNews?(listener: (event: UnitEvent) => void): void;
}

export interface Sms {
  readonly to: string;
  readonly text: string;
  /** Asks the network to report its delivery. */
  readonly report: boolean;
}

/**
 * `sent` is the network's word that it has taken every part. After `refused` it has not, and after `unknown` it may
 * have: no result came, or a dial cut the wait short. Only `sent` can be followed, by one of the last two.
 */
export type SmsFate = "sent" | "refused" | "unknown" | "delivered" | "undelivered";

/** Who sends, as far as that has been read. */
export interface Sender {
  readonly imsi: string | undefined;
  readonly imei: string | undefined;
}

export interface Messenger {
  readonly sender: Sender;
  /** One at a time. `mayGo` is asked before each part, and a no is a refusal. The listener is called in later turns. */
  send(sms: Sms, mayGo: () => boolean, listener: (fate: SmsFate, detail: string) => void): void;
}

export interface Fix {
  /** Milliarcseconds, WGS 84. */
  readonly latitude: number;
  readonly longitude: number;
  /** Metres a second. */
  readonly speed: number | undefined;
  /** Degrees from true north. */
  readonly course: number | undefined;
  /** Dead reckoning, or satellites too badly placed to be sure of 150 m. */
  readonly doubtful: boolean;
  /** Metres within which the true place lies, 19 times in 20. */
  readonly radius: number;
}

/** One report of a receiver, which may know neither its place nor the time. */
export interface Reading {
  readonly fix: Fix | undefined;
  /** Unix seconds. */
  readonly time: number | undefined;
}

export interface Position {
  watch(listener: (reading: Reading) => void): void;
}

/** Any of these may throw, and a write that the power cuts may leave anything under its key. */
export interface Store {
  read(key: string): Uint8Array | undefined;
  write(key: string, value: Uint8Array): void;
  delete(key: string): void;
}

export interface InputLine {
  read(): boolean;
  watch(listener: () => void): void;
}

export interface OutputLine {
  write(high: boolean): void;
}
