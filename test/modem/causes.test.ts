/** `+CEER` when it is stale, refused or in numbers, by how often the PSAP is called. */
import { test } from "uvu";
import * as assert from "uvu/assert";
import { trial } from "../../tools/faults/trial.js";
import { always, answered, last, minutes, named, reach, readyLab, script, seconds } from "../support/lab.js";
import { scenario } from "../support/rules.js";

const MODEMS = ["basic", "quectel", "sim7600", "a7670", "telit"];
const CS_ONLY = { lte: false };
const report = (text) => `\r\n+CEER: ${text}\r\n\r\nOK\r\n`;
const reasons = (lab) => named(lab, "failed").map(({ reason }) => reason);

function call(lab) {
  lab.command("dial 112");
  reach(lab, answered(lab).length + 1);
  lab.runFor(seconds(5));
}

for (const modem of MODEMS) {
  const [fault, clearing] = modem === "quectel" ? ["6,295", "1,16"] : ["Radio link failure", "Normal call clearing"];

  test(`${modem}: a drop is redialled and a clearing is not, in the module's own words`, () => {
    const lab = readyLab({ modem, network: CS_ONLY });
    call(lab);
    lab.network.dropCall();
    reach(lab, 2);
    lab.psap.hangUp();
    lab.runFor(minutes(5));
    assert.equal([answered(lab).length, reasons(lab), last(lab, "ended").reason], [2, ["dropped"], "cleared"]);
  });

  test(`${modem}: a PSAP that clears each call is called three times when +CEER is stuck on a fault, or refused`, () => {
    for (const reply of [report(fault), "\r\nERROR\r\n"]) {
      const lab = readyLab({ modem, network: CS_ONLY, psap: { talkSeconds: 5 } });
      script(lab, /CEER/, ...always(reply));
      lab.command("dial 112");
      lab.runFor(minutes(20));
      assert.equal([answered(lab).length, new Set(reasons(lab))], [3, new Set(["unknown"])]);
    }
  });

  test(`${modem}: a clearing that was there before the unit started does not hide a drop`, () => {
    const lab = readyLab({ modem, network: CS_ONLY });
    script(lab, /CEER/, ...always(report(clearing)));
    call(lab);
    lab.network.dropCall();
    reach(lab, 2);
    lab.psap.hangUp();
    lab.runFor(minutes(5));
    assert.equal([answered(lab).length, reasons(lab)], [2, ["unknown"]]);
    assert.match(last(lab, "failed").detail, "as before the call");
  });
}

test("why one attempt was refused does not explain the end of the next", () => {
  const lab = readyLab({ modem: "basic", psap: { talkSeconds: 5 } });
  script(lab, /^ATD/, "\r\nNO CARRIER\r\n");
  script(lab, /CEER/, ...always(report("Switching equipment congestion")));
  lab.command("dial 112");
  lab.runFor(minutes(20));
  assert.equal([answered(lab).length, reasons(lab).slice(0, 2)], [3, ["rejected", "unknown"]]);
});

test("a clearing that the modem was seen to write is believed seven times more, and then doubted once", () => {
  const lab = readyLab({ modem: "quectel", psap: { talkSeconds: 5 } });
  const calls = Array.from({ length: 10 }, () => {
    const before = answered(lab).length;
    lab.command("dial 112");
    lab.runFor(minutes(1));
    return answered(lab).length - before;
  });
  assert.equal(calls, [1, 1, 1, 1, 1, 1, 1, 1, 2, 1]);
});

test("a clearing that the unit's own hang-up has left is believed", () => {
  const lab = readyLab({ modem: "sim7600", psap: { talkSeconds: 5 } });
  lab.command("dial 5550123");
  lab.runFor(seconds(5));
  lab.command("dial 112");
  lab.runFor(minutes(2));
  assert.equal([answered(lab).length, reasons(lab)], [1, []]);
});

test("a drop that the modem was seen to write is believed for one emergency's redials, and not for good", () => {
  const lab = readyLab({ modem: "basic", psap: { talkSeconds: 10 } });
  call(lab);
  script(lab, /CEER/, ...always(report("Radio link failure")));
  lab.runFor(minutes(20));
  assert.is(answered(lab).length, 8);
  lab.command("dial 112");
  lab.runFor(minutes(20));
  assert.is(answered(lab).length, 8 + 3);
});

test("a drop whose report was read only in the next call is believed in the calls after it", () => {
  const lab = readyLab({ modem: "basic", network: CS_ONLY });
  call(lab);
  script(lab, /CEER/, "\r\nERROR\r\n");
  for (let calls = 2; calls <= 8; calls++) {
    lab.network.dropCall();
    reach(lab, calls);
    lab.runFor(seconds(5));
  }
  assert.equal(reasons(lab), ["unknown", ...Array(6).fill("dropped")]);
});

test("ends with no known reason go on being redialled where the PSAP cannot call back", () => {
  const lab = readyLab({ modem: "basic", card: null, psap: { talkSeconds: 5 } });
  script(lab, /CEER/, ...always("\r\nERROR\r\n"));
  lab.command("dial 112");
  lab.runFor(minutes(20));
  assert.is(answered(lab).length, 8);
});

test("a reset does not forget the ends that had no known reason", () => {
  const lab = readyLab({ modem: "basic", psap: { talkSeconds: 5 } });
  script(lab, /CEER/, ...always("\r\nERROR\r\n"));
  lab.command("dial 112");
  lab.runUntil(() => reasons(lab).length === 2);
  lab.runFor(200);
  lab.cutPower(100, false);
  lab.runFor(minutes(20));
  assert.is(answered(lab).length, 3);
});

test("the judge allows the one needless call that follows a stale report, or one that has outlived a reset", () => {
  for (const before of [
    [{ at: 1, fault: "stale-cause" }],
    [
      { at: 5, do: "dial 112" },
      { at: 60, fault: "reset" },
    ],
  ]) {
    const steps = [...before, { at: 120, do: "dial 112" }];
    assert.equal(trial(scenario(steps, { modem: "quectel", psap: { talkSeconds: 10 } })).failures, []);
  }
});

test("ceer-in-numbers: 8,41,0 is a drop, and 8,16,0 the PSAP's clearing", () => {
  const lab = readyLab({ modem: "basic", module: { numericCauses: true } });
  call(lab);
  lab.network.dropCall();
  reach(lab, 2);
  lab.psap.hangUp();
  lab.runFor(minutes(5));
  assert.equal([answered(lab).length, reasons(lab), last(lab, "ended").reason], [2, ["dropped"], "cleared"]);
  assert.match(last(lab, "failed").detail, "8,41,0");
});

for (const [modem, reason, texts] of [
  ["a7670", "dropped", ["161 RR release", "164 RRC close session", "170 T3230 expired", "172 Wrong state"]],
  ["a7670", "dropped", ["173 Access class blocked", "174 Abort message received", "177 No resources"]],
  ["quectel", "unknown", ["0,25", "0,29", "0,104", "6,257", "6,294"]],
  ["basic", "unknown", ["8,31,0", "2,16,0", "16", "Anruf beendet"]],
]) {
  test(`${modem}: each of ${texts.join("; ")} is ${reason}`, () => {
    for (const text of texts) {
      const lab = readyLab({ modem });
      call(lab);
      script(lab, /CEER/, report(modem === "a7670" ? `"${text}"` : text));
      lab.psap.hangUp();
      lab.runFor(seconds(1));
      assert.equal(reasons(lab), [reason], text);
    }
  });
}

test.run();
