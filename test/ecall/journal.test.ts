import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { decode, Encoder } from "cbor-x";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { FlashCells } from "../../boards/pico/flash-cells.js";
import { decodeCbor, encodeCbor } from "../../src/journal/cbor.js";
import { Page } from "../../src/journal/page.js";
import { Slots } from "../../src/journal/slots.js";
import { file, jsonLines, redbutton, scratch } from "../support/cli.js";
import { hours, minutes, reach, readyLab, seconds } from "../support/lab.js";

const stored = (lab) => [...lab.flash.values.values()].map((value) => Buffer.from(value, "latin1"));

function labAfter(...requests) {
  const lab = readyLab();
  requests.forEach((request, i) => {
    lab.command(request);
    reach(lab, i + 1);
    lab.psap.hangUp();
    lab.runFor(seconds(5));
  });
  return lab;
}

function folder(name, values) {
  const path = join(scratch, name);
  mkdirSync(path);
  values.forEach((value, slot) => writeFileSync(join(path, `j${slot}`), value));
  return path;
}

function asFormat(version, record) {
  const copy = Buffer.from(record);
  copy[3] = version;
  copy.writeUInt32BE(crc32(copy.subarray(0, -4)), copy.length - 4);
  return copy;
}

test("the firmware's CBOR agrees with cbor-x, both ways", () => {
  const text = fc.string({ maxLength: 40 });
  const leaf = fc.oneof(fc.integer({ min: -(2 ** 31), max: 2 ** 32 - 1 }), text, fc.boolean(), fc.constant(null));
  const value = fc.dictionary(fc.stringMatching(/^[a-z]{1,9}$/), fc.oneof(leaf, fc.array(fc.array(leaf))));
  const theirs = new Encoder({ useRecords: false, variableMapSize: true });
  const property = fc.property(value, (map) => {
    const json = JSON.stringify(map);
    assert.is(JSON.stringify(decode(encodeCbor(map, 100_000))), json);
    assert.is(JSON.stringify(decodeCbor(theirs.encode(map))), json);
  });
  fc.assert(property, { seed: 1 });
});

test("the checksum is zlib's", () => {
  const [record] = stored(labAfter("airbag"));
  assert.equal(asFormat(2, record), record);
});

test("a folder reads as a table and as JSON", () => {
  const lab = labAfter("airbag", "call fire");
  const path = folder("both", stored(lab));
  const [crash, fire] = jsonLines(redbutton("journal", path, "--json").stdout);
  assert.equal([crash.ecall, crash.msd, crash.outcome], ["automatic", "acknowledged", "cleared"]);
  assert.is(crash.location.positionLatitude, lab.psap.calls[0].msd.positionLatitude);
  assert.equal([fire.target.urn, fire.location], ["urn:service:sos.fire", null]);
  assert.match(
    redbutton("journal", path).stdout,
    /1 +2026-05-04T09:30:03Z +airbag +automatic eCall +48\.\d+, 11\.\d+ +1 +yes +acknowledged +cleared/,
  );
});

test("a damaged record and a newer format are named, and the others are still read, from a folder or a dump", () => {
  const [first, second, third] = stored(labAfter("airbag", "dial 112", "dial 911")).sort(
    (a, b) => decode(a.subarray(6, -4)).id - decode(b.subarray(6, -4)).id,
  );
  first[20] ^= 1;
  const values = [first, asFormat(3, second), third];
  const dump = Buffer.concat(values.flatMap((value) => [Buffer.alloc(700, 0xff), value]));
  for (const path of [folder("damaged", values), file("dump.bin", dump)]) {
    const { status, stdout, stderr } = redbutton("journal", path, "--json");
    assert.equal([status, jsonLines(stdout).map(({ target }) => target.number)], [1, ["911"]]);
    assert.match(stderr, /damaged record: its checksum is wrong\n.*format 3 is newer than format 2/);
  }
});

test("the firmware leaves a newer format's record as it is", () => {
  const newer = asFormat(3, stored(labAfter("airbag"))[0]).toString("latin1");
  const lab = readyLab();
  lab.flash.values.set("j0", newer);
  lab.cutPower(100, false);
  lab.runFor(seconds(5));
  lab.fireAirbag();
  reach(lab);
  assert.is(lab.flash.values.get("j0"), newer);
});

const sample = (format) =>
  Buffer.from(readFileSync(`test/ecall/format-${format}.hex`, "ascii").replace(/\s/g, ""), "hex");

for (const format of [1, 2]) {
  test(`a pending emergency in format ${format} is resumed`, () => {
    const lab = readyLab({ receiver: null });
    lab.flash.values.set("j3", sample(format).toString("latin1"));
    lab.cutPower(100, false);
    const { msd } = reach(lab);
    assert.equal(
      [msd.positionLatitude, msd.positionLongitude, msd.timestamp],
      [189_000_000, -4_500_000, 1_777_887_003],
    );
  });

  test(`a record in format ${format} is printed with every member that format 1 had`, () => {
    const body = decode(sample(format).subarray(6, -4));
    const [record] = jsonLines(redbutton("journal", folder(`format-${format}`, [sample(format)]), "--json").stdout);
    // prettier-ignore
    const same = [
      "id", "revision", "lab", "started", "age", "asked", "ended", "log", "trigger", "ecall", "withhold", "discreet", "media",
      "timestamp", "attempts", "reached", "msd", "outcome",
    ];
    assert.is(sample(format)[3], format);
    for (const key of same) assert.equal([key in body, record[key]], [true, body[key]], key);
    assert.equal(
      [Object.values(record.target), record.location.positionLatitude, record.messageIdentifier],
      [body.to, body.place[1], body.msdId],
    );
  });
}

test("a finished emergency in format 1 keeps its call-back window, and is not called again", () => {
  const body = new Encoder({ useRecords: false, variableMapSize: true }).encode({
    ...decode(sample(1).subarray(6, -4)),
    outcome: "cleared",
    ended: 0,
  });
  const frame = Buffer.concat([
    Buffer.from("RBJ\x01"),
    Buffer.of(body.length >> 8, body.length),
    body,
    Buffer.alloc(4),
  ]);
  const lab = readyLab({ receiver: null });
  lab.flash.values.set("j3", asFormat(1, frame).toString("latin1"));
  lab.cutPower(100, false);
  lab.runFor(minutes(5));
  lab.callBack();
  assert.equal([reach(lab).callback, lab.network.attempts], [true, []]);
});

test("a save writes its record once, also while a slot cannot be read", () => {
  const lab = readyLab();
  const load = lab.flash.load.bind(lab.flash);
  lab.flash.load = (key) => (key === "j5" ? assert.unreachable("bad block") : load(key));
  lab.cutPower(100, false);
  lab.runFor(seconds(5));
  const written = [];
  lab.flash.onWrite = (key, bytes) => void (bytes && written.push(key));
  lab.command("dial 112");
  assert.is(written.length, 1);
});

test("the journal is bounded in records and in the size of each", () => {
  const many = labAfter(...Array(10).fill("dial 112"));
  assert.equal(
    stored(many)
      .map((record) => decode(record.subarray(6, -4)).id)
      .sort((a, b) => a - b),
    [5, 6, 7, 8, 9, 10],
  );
  const long = readyLab({ card: null, network: { cardless: false } });
  long.fireAirbag();
  long.runFor(hours(2));
  assert.equal(
    stored(long).map((record) => record.length <= 510),
    [true],
  );
  assert.ok(decode(stored(long)[0].subarray(6, -4)).attempts > 50);
});

test("a record's log keeps its first five entries and its last five", () => {
  const page = new Page({ log: [] }, { age: 0 }, {}, () => {});
  const logAfter = (entries) => {
    for (const entry of entries) page.note(entry);
    return page.record.log.map(([, what]) => what).join("");
  };
  assert.equal(["abcdefghij", "k", "lm"].map(logAfter), ["abcdefghij", "abcdeghijk", "abcdeijklm"]);
});

test("a record of 500 bytes is stored whole, and a longer one loses the middle of its log", () => {
  const values = new Map([["j0", stored(labAfter("dial 112"))[0]]]);
  const store = { read: (key) => values.get(key), write: (key, bytes) => values.set(key, bytes) };
  const slots = new Slots(store, { report() {} });
  slots.scan(() => {});
  const bodyWith = (length) => {
    const log = ["first", "x".repeat(length), "last"].map((what, second) => [second, what]);
    return values.get(`j${slots.put({ ...slots.read(0), log })}`).subarray(6, -4);
  };
  const room = 100 + 500 - bodyWith(100).length;
  const [full, over] = [bodyWith(room), bodyWith(room + 1)];
  const times = (body) => decode(body).log.map(([second]) => second);
  assert.equal([full.length, times(full), times(over)], [500, [0, 1, 2], [0, 2]]);
});

test("a write fails if the store has changed any one byte of it, or its length", () => {
  const [record] = stored(labAfter("dial 112"));
  const takes = (damage, what) => {
    const values = new Map([["j0", record]]);
    const write = (key, bytes) => values.set(key, damage(bytes));
    const slots = new Slots({ read: (key) => values.get(key), write, delete() {} }, { report() {} });
    slots.scan(() => {});
    return slots.put({ ...slots.read(0), log: [[0, what]] }) !== undefined;
  };
  const flipped = (at) => (bytes) => bytes.map((byte, i) => byte ^ (i === at % bytes.length));
  const damages = [(bytes) => bytes.slice(0, -1), (bytes) => Uint8Array.of(...bytes, 0), () => undefined];
  for (const what of ["a", "ab", "abc", "abcd"]) {
    assert.ok(takes((bytes) => bytes, what));
    for (const damage of [...damages, ...[...record.keys()].map(flipped)]) assert.not.ok(takes(damage, what));
  }
});

test("nothing is stored outside an emergency", () => {
  const lab = readyLab();
  lab.command("dial 5550199");
  lab.runFor(minutes(30));
  assert.is(lab.flash.values.size, 0);
});

test("on raw flash a deleted value is gone, and a cut at any step harms no other key and leaves the key usable", () => {
  for (let cutAt = 0, cut = true; cut; cutAt++) {
    const memory = Buffer.alloc(9 * 4096, 0xff);
    let steps = -Infinity;
    const part = (length) => (steps++ === cutAt ? length >> 1 : steps > cutAt ? 0 : length);
    const cells = new FlashCells({
      read: (offset, length) => Uint8Array.from(memory.subarray(offset, offset + length)).buffer,
      program: (offset, bytes) =>
        bytes.subarray(0, part(bytes.length)).forEach((byte, i) => (memory[offset + i] &= byte)),
      erase: (offset) => memory.fill(0xff, offset, offset + part(4096)),
    });
    const write = (key, text) => cells.write(key, Uint8Array.from(Buffer.from(text)).buffer);
    const read = (key) => cells.read(key) && Buffer.from(cells.read(key)).toString();
    write("j1", "neighbour");
    steps = 0;
    for (let i = 0; i < 10; i++) write("j0", `secret ${i}`.repeat(40));
    cut = steps > cutAt;
    steps = -Infinity;
    cells.delete("j0");
    assert.equal([read("j0"), memory.includes("secret")], [undefined, false], `step ${cutAt}`);
    write("j0", "again");
    assert.equal([read("j0"), read("j1")], ["again", "neighbour"], `step ${cutAt}`);
  }
});

test.run();
