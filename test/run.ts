/** `npm test`: runs a uvu for each folder of tests, as many at once as there are cores. One for each file would spend minutes on loading. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { basename, dirname, join } from "node:path";
import { text } from "node:stream/consumers";

const files = readdirSync("test", { recursive: true }).filter((name) => name.endsWith(".test.ts"));
/** Backwards, because `tools` is by far the slowest, and must not be left to run alone at the end. */
const waiting = [...new Set(files.map(dirname))].sort().reverse();
const failed = [];

/** A folder's report is printed whole, so that two cannot interleave. */
async function runFolder(folder) {
  const names = files.filter((file) => dirname(file) === folder).map((file) => basename(file));
  const uvu = ["node_modules/uvu/bin.js", join("test", folder), `^(${names.join("|")})$`];
  const child = spawn(process.execPath, [...process.execArgv, ...uvu], { stdio: ["ignore", "pipe", "inherit"] });
  const [report, [code]] = await Promise.all([text(child.stdout), once(child, "exit")]);
  process.stdout.write(`${join("test", folder)}\n${report}`);
  if (code !== 0) failed.push(join("test", folder));
}

async function work() {
  while (waiting.length) await runFolder(waiting.shift());
}

await Promise.all(Array.from({ length: availableParallelism() }, work));
console.log(failed.length ? `Tests have failed in ${failed.join(", ")}.` : "All tests have passed.");
process.exitCode = failed.length ? 1 : 0;
