/**
 * `npm run fuzz -- SECONDS [PARSER…]`: coverage-guided fuzzing, for that long on each. An input is kept when it takes a
 * branch a new number of times. No input may throw, be slow or allocate out of proportion to its length. For the last quarter
 * of its time each parser gets long streams, and what it holds must stay bounded.
 *
 * Jazzer.js would do this, but its binary needs a newer C library than Debian 12 has.
 */
import { createRequire } from "node:module";
import { buildSync } from "esbuild";
import { createInstrumenter } from "istanbul-lib-instrument";
import { seeded } from "../../tools/lab/noise.js";
import { PARSERS, TOKENS } from "../support/parsers/all.js";
import { allocatedBy, keepsGrowing } from "./memory.js";

const MAX_BYTES = 4096;
const SLOW_MS = 500;
/** All that one input may allocate, garbage included, beyond what the parser needs for its good samples. */
const SPARE_BYTES = 64 * 1024;
const BYTES_PER_BYTE = 1024;
const STREAMS_SHARE = 0.25;
const chance = seeded(1);
const below = (limit) => Math.floor(chance() * limit);
const pick = (items) => items[below(items.length)];

const [{ text }] = buildSync({
  entryPoints: ["test/support/parsers/all.ts"],
  bundle: true,
  platform: "node",
  write: false,
}).outputFiles;
/** Only the branches are counted. The other counters are never reset, and past 2 ** 31 each of their steps would allocate. */
const counting = createInstrumenter({ esModules: false })
  .instrumentSync(text, "parsers")
  .replaceAll(/cov_\w+\(\)\.[sf]\[\d+\]\+\+/g, "0");
const instrumented = {};
new Function("require", "module", counting)(createRequire(import.meta.url), instrumented);
const branches = Object.values(globalThis.__coverage__.parsers.b);

function mutate(input, corpus) {
  const at = below(input.length + 1);
  const other = pick(corpus);
  const from = below(other.length);
  const [cut, put] = pick([
    () => [1, String.fromCharCode(below(256))],
    () => [1, String.fromCharCode(input.charCodeAt(at) ^ (1 << below(8)))],
    () => [below(16), ""],
    () => [below(4), pick(TOKENS)],
    () => [0, other.slice(from, from + below(64)).repeat(pick([1, 1, 30]))],
    () => [Infinity, other.slice(from)],
  ])();
  const changed = (input.slice(0, at) + put + input.slice(at + cut)).slice(0, MAX_BYTES);
  return chance() < 0.5 ? changed : mutate(changed, corpus);
}

/** The engine's compiler allocates too, now and then, so only the least of several runs counts. */
const leastAllocatedBy = (work) => Math.min(...Array.from({ length: 5 }, () => allocatedBy(work)));

function check(parse, input, usualBytes) {
  const work = () => parse(input);
  const allowed = usualBytes + SPARE_BYTES + BYTES_PER_BYTE * input.length;
  const begun = process.cpuUsage();
  const bytes = allocatedBy(work);
  if (process.cpuUsage(begun).user > 1000 * SLOW_MS) throw new Error("too slow");
  if (bytes > allowed && leastAllocatedBy(work) > allowed)
    throw new Error(`allocated ${bytes} bytes, of ${allowed} allowed`);
}

/** Returns how many inputs it has tried, and adds to `corpus`. */
function fuzzInputs({ samples, parse }, corpus, seconds) {
  const usualBytes = Math.max(...samples.map((sample) => leastAllocatedBy(() => parse(sample))));
  const seen = new Set();
  let runs = 0;
  for (const end = Date.now() + 1000 * seconds; Date.now() < end; runs++) {
    const input = samples[runs] ?? mutate(pick(corpus), corpus);
    const known = seen.size;
    try {
      check(parse, input, usualBytes);
    } catch (error) {
      throw new Error(`${error.stack}\non ${JSON.stringify(input)}`, { cause: error });
    }
    branches.forEach((counts, branch) => {
      for (let way = 0; way < counts.length; counts[way++] = 0)
        if (counts[way]) seen.add(branch * 1024 + way * 32 + Math.clz32(counts[way]));
    });
    if (seen.size > known) corpus.push(input);
  }
  return runs;
}

/** Each stream breaks off in the middle of an input. Then one input or a part of it repeats without end, or ever new ones come. */
function fuzzStreams({ parse, open = () => parse }, corpus, seconds) {
  let runs = 0;
  for (const end = Date.now() + 1000 * seconds; Date.now() < end; runs++) {
    const input = pick(corpus);
    const at = below(input.length);
    const opening = input.slice(0, at);
    const repeated = pick([input, input.slice(at, at + 1 + below(64)), undefined]);
    const push = open();
    try {
      push(opening);
      if (keepsGrowing(() => push(repeated ?? mutate(pick(corpus), corpus)))) throw new Error("it holds ever more");
    } catch (error) {
      const rest = repeated === undefined ? "random inputs" : `${JSON.stringify(repeated)} again and again`;
      throw new Error(`${error.stack}\non ${JSON.stringify(opening)} and then ${rest}`, { cause: error });
    }
  }
  return runs;
}

function fuzz(parser, seconds) {
  const corpus = [...parser.samples];
  try {
    const inputs = fuzzInputs(parser, corpus, (1 - STREAMS_SHARE) * seconds);
    const streams = fuzzStreams(parser, corpus, STREAMS_SHARE * seconds);
    return `${inputs} inputs, ${corpus.length} kept, ${streams} streams`;
  } catch (error) {
    process.exitCode = 1;
    return error.message;
  }
}

const [seconds = "60", ...names] = process.argv.slice(2);
for (const name of names.length ? names : Object.keys(PARSERS))
  console.log(`${name}: ${fuzz(instrumented.exports.PARSERS[name], Number(seconds))}`);
