/** `npm test`: deals the test files out to one uvu for each core. A process for each file would spend minutes on loading alone. */
import { fork } from "node:child_process";
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { parse } from "uvu/parse";
import { run } from "uvu/run";

/** Each process loads the firmware and the lab for itself, so more of them gain little. */
const MOST_SHARES = 4;
const shares = Math.min(availableParallelism(), MOST_SHARES);

async function runShare(share) {
  const { suites } = await parse("test", /\.test\.ts$/);
  await run(suites.filter((_, i) => i % shares === share));
}

/** A share's report is printed whole, so that two cannot interleave. */
async function passes(share) {
  const child = fork(fileURLToPath(import.meta.url), [share], { stdio: ["ignore", "pipe", "inherit", "ipc"] });
  const [report, [code]] = await Promise.all([text(child.stdout), once(child, "exit")]);
  process.stdout.write(report);
  return code === 0;
}

const [share] = process.argv.slice(2);
if (share) await runShare(Number(share));
else {
  const results = await Promise.all(Array.from({ length: shares }, (_, i) => passes(String(i))));
  console.log(results.every(Boolean) ? "All tests have passed." : "Some tests have failed.");
  process.exitCode = results.every(Boolean) ? 0 : 1;
}
