import type { Card, Network, NetworkFacts, StatedNumber } from "../ports.js";
import { DEVICE_NUMBERS, isDisguised, NO_CARD_NUMBERS, UNIVERSAL_NUMBER } from "./digits.js";
import { categoryOf, GENERAL, SERVICES, servicesOf, subServiceUrn, urnOf } from "./types.js";
import type { CallType, ConfiguredNumber, Countries, NationalNumber, Routing, Service, Target } from "./types.js";

export type NumberSource = "country" | "device" | "card" | "network" | "configuration";

export interface EmergencyNumber {
  readonly number: string;
  /** Empty for the general emergency centre. */
  readonly types: readonly Service[];
  /** Each place that lists it, the weightiest first. */
  readonly sources: readonly NumberSource[];
  readonly routing: Routing;
  readonly label?: string;
}

interface Entry extends StatedNumber {
  readonly source: NumberSource;
  readonly routing?: Routing;
}

function entryOf({ number, types, routing }: ConfiguredNumber | NationalNumber, source: NumberSource): Entry {
  return { number, category: categoryOf(types), routing, source };
}

function isTyped({ category, subService }: Entry): boolean {
  return !!(category || subService);
}

/** Those for that service that reach the fewest others. */
function mostSpecific<Known extends NationalNumber>(numbers: readonly Known[], type: CallType): Known[] {
  const fitting = numbers.filter(({ types }) => type !== "any" && types.includes(type));
  const fewest = Math.min(...fitting.map(({ types }) => types.length));
  return fitting.filter(({ types }) => types.length === fewest);
}

/** Which digits are an emergency here and now (TS 22.101 10.1.1). It is worked out when asked, so it is never stale. */
export class NumberTable {
  readonly #card: Card;
  readonly #network: Network;
  readonly #configured: readonly ConfiguredNumber[];
  readonly #countries: Countries | undefined;
  /** The last country that was known: losing coverage does not cross a border. */
  #country: string | undefined;
  /** That country's part of the table. */
  #national: readonly NationalNumber[] = [];
  #dropped: NetworkFacts["list"];
  #hadCard = false;

  constructor(card: Card, network: Network, configured: readonly ConfiguredNumber[], countries?: Countries) {
    this.#card = card;
    this.#network = network;
    this.#configured = configured;
    this.#countries = countries;
  }

  get country(): string | undefined {
    return this.#country;
  }

  get complete(): boolean {
    return this.#card.value.complete;
  }

  /** To be called when the card or the network changes. TS 24.301 5.3.7: a list that has lapsed does not come back. */
  refresh(): void {
    const { mcc, list } = this.#network.value;
    const { state } = this.#card.value;
    const moved = mcc !== undefined && this.#country !== undefined && mcc !== this.#country;
    if ((moved && list?.mcc !== mcc) || (this.#hadCard && state === "absent")) this.#dropped = list;
    if (state !== "unknown") this.#hadCard = state !== "absent";
    if (mcc === undefined || mcc === this.#country) return;
    this.#country = mcc;
    // Whoever dials 112 or 911 means any help, also where the table gives the number to one service.
    this.#national = this.#countries?.numbersIn(mcc).filter(({ number }) => !DEVICE_NUMBERS.includes(number)) ?? [];
  }

  list(): EmergencyNumber[] {
    return this.#listOf(this.#entries());
  }

  /** Undefined unless the whole of `number` is an emergency number. */
  find(number: string): Target | undefined {
    const same = this.#entries().filter((entry) => entry.number === number);
    return same.length ? this.#merge(number, same) : undefined;
  }

  /** As `find`, but not on the strength of a card's absence that is only assumed. */
  isCertain(number: string): boolean {
    const assumed = this.#card.value.state === "unknown" && NO_CARD_NUMBERS.includes(number);
    return this.#entries().some((entry) => entry.number === number && !(assumed && entry.source === "device"));
  }

  /** For a call that a modem lists, by its number or by its URN. Undefined unless that is surely an emergency. */
  targetOfCall(address: string): Target | undefined {
    if (address.startsWith(GENERAL.urn)) return GENERAL;
    return this.isCertain(address) ? this.find(address) : undefined;
  }

  /** It is an emergency number only for want of a card. A modem that has one after all dials it as an ordinary number. */
  isOnlyCardless({ number, category }: Target): boolean {
    // One with a type may be from a list that has not been read again since a reset.
    const mayBeListed = category && this.#card.value.state === "unknown";
    if (mayBeListed || !NO_CARD_NUMBERS.includes(number)) return false;
    return !this.#stated().some((entry) => entry.number === number && entry.source !== "device");
  }

  /** Helplines count, and so does every country: a short number may be routed as at home, or as over the border. */
  isListedAnywhere(number: string): boolean {
    return isDisguised(number) || !!this.#countries?.lists(number);
  }

  /** For where the URN cannot be used it names the most specific number of that type, else 112. */
  byType(type: CallType): Target {
    const category = categoryOf([type]);
    const target: Target = { number: UNIVERSAL_NUMBER, category, urn: urnOf(category), routing: "emergency" };
    const stated = this.#stated();
    const [known] = mostSpecific(this.#listOf(stated), type);
    if (known) return { ...target, number: known.number, routing: known.routing };
    const [national, rival] = mostSpecific(this.#nationalBeside(stated), type);
    // Several numbers for one service are regional, as in Spain, and the table does not say which holds where.
    return national && !rival ? this.#asNational({ ...target, number: national.number }) : target;
  }

  /** TS 24.301 5.3.7: a number that only the extended list holds means nothing in the CS domain. */
  needsIms(number: string): boolean {
    const same = this.#stated().filter((entry) => entry.number === number);
    return same.length > 0 && same.every(({ subService }) => subService !== undefined);
  }

  #listOf(entries: readonly Entry[]): EmergencyNumber[] {
    return entries
      .filter((entry) => entries.find(({ number }) => number === entry.number) === entry)
      .map(({ number }) => {
        const same = entries.filter((entry) => entry.number === number);
        const { category, routing } = this.#merge(number, same);
        const label = same.find((entry) => entry.label)?.label;
        const sources = same.map(({ source }) => source).filter((source, i, all) => all.indexOf(source) === i);
        return { number, types: servicesOf(category), sources, routing, ...(label && { label }) };
      });
  }

  /** The weightiest source that gives the number a type decides. One card may list a number once for each type (G7). */
  #merge(number: string, same: readonly Entry[]): Target {
    const decider = same.find(isTyped);
    const category = same.reduce((mask, entry) => (entry.source === decider?.source ? mask | entry.category : mask), 0);
    const urn = decider?.subService ? subServiceUrn(decider.subService) : urnOf(category);
    const target = { number, category, urn, routing: same[0]?.routing ?? "emergency" };
    return same[0]?.source === "country" ? this.#asNational(target) : target;
  }

  #asNational(target: Target): Target {
    return { ...target, national: { mcc: this.#country as string, spent: false } };
  }

  /** The weightiest first. */
  #entries(): Entry[] {
    const stated = this.#stated();
    return [...stated, ...this.#nationalBeside(stated).map((known) => entryOf(known, "country"))];
  }

  /** The table has no say on a number that another source gives a type. */
  #nationalBeside(stated: readonly Entry[]): NationalNumber[] {
    return this.#national.filter(({ number }) => !stated.some((entry) => entry.number === number && isTyped(entry)));
  }

  /** From every source but the table of countries. */
  #stated(): Entry[] {
    const card = this.#card.value;
    // A locked or unread card can place no ordinary call, so nothing is lost by taking these numbers as emergencies.
    const device = card.state === "ready" ? DEVICE_NUMBERS : [...DEVICE_NUMBERS, ...NO_CARD_NUMBERS];
    return [
      ...this.#configured
        .filter(({ country }) => country === undefined || country === this.#country)
        .map((known) => entryOf(known, "configuration")),
      ...this.#fromNetwork().map((stated): Entry => ({ ...stated, source: "network" })),
      ...card.numbers.map((stated): Entry => ({ ...stated, source: "card" })),
      ...device.map((number): Entry => ({ number, category: 0, source: "device" })),
    ];
  }

  #fromNetwork(): StatedNumber[] {
    const { list, mnc } = this.#network.value;
    if (!list || list === this.#dropped || this.#card.value.state === "absent") return [];
    if (list.mcc !== undefined && this.#country !== undefined && list.mcc !== this.#country) return [];
    const sameNetwork = list.mnc === undefined || mnc === undefined || Number(list.mnc) === Number(mnc);
    return list.numbers
      .filter(({ subService }) => subService === undefined || sameNetwork)
      .map((stated) => {
        const service = SERVICES.find((name) => name === stated.subService?.split(".")[0]);
        return service ? { ...stated, category: categoryOf([service]) } : stated;
      });
  }
}
