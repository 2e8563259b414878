import { test } from "uvu";
import * as assert from "uvu/assert";
import { answered, hours, last, minutes, named, reach, readyLab, seconds } from "../support/lab.js";

const original = ({ timestamp, positionLatitude, positionLongitude, automaticActivation }) => ({
  timestamp,
  positionLatitude,
  positionLongitude,
  automaticActivation,
});

const CRASH = {
  timestamp: 1_777_887_003,
  positionLatitude: 173_294_640,
  positionLongitude: 41_671_800,
  automaticActivation: true,
};

/** A crash call from its dial to its acknowledged MSD. `arm` plants a power cut; it returns whether that has come. */
function crashCall(modem, arm) {
  const lab = readyLab({ modem, network: { imsFault: "reject" }, receiver: { speedKmh: 0 } });
  const cut = arm(lab);
  lab.fireAirbag();
  lab.clock.after(20, () => (lab.receiver.state.fix = false));
  lab.runFor(minutes(2));
  lab.flash.onWrite = undefined;
  lab.runFor(minutes(1));
  return { lab, cut: cut() };
}

function assertSurvived(lab, where) {
  // A PSAP that has acknowledged the MSD is left to call back.
  if (last(lab, "ended")?.reason === "reset") {
    assert.ok(answered(lab).at(-1).msd, where);
    lab.callBack();
    lab.runFor(seconds(10));
  }
  const live = answered(lab).filter(({ endedMs }) => endedMs === undefined);
  assert.equal([live.length, lab.network.mostAtOnce], [1, 1], where);
  assert.ok(last(lab, "connected").ms >= live[0].answeredMs, where);
  for (const msd of lab.psap.calls.flatMap(({ msds }) => msds)) assert.equal(original(msd), CRASH, where);
}

for (const modem of ["standard", "telit", "sim7600", "quectel"]) {
  for (const modemToo of [false, true]) {
    const what = modemToo ? "the unit and the modem" : "the unit alone";

    test(`${modem}: a power cut to ${what} in any write after the dial's loses no crash`, () => {
      let count = 2; // the first is of the edge, and the second of the dial
      for (; ; count++) {
        const { lab, cut } = crashCall(modem, (lab) => {
          let writes = 0;
          lab.flash.onWrite = () => writes++ === count && !lab.cutPower(500, modemToo);
          return () => writes > count;
        });
        if (!cut) break;
        assertSurvived(lab, `write ${count}`);
      }
      assert.ok(count > 4);
    });

    test(`${modem}: a power cut to ${what} at any AT line loses no crash`, () => {
      let count = 0;
      for (; ; count++) {
        const { lab, cut } = crashCall(modem, (lab) => {
          let lines = 0;
          let until = Infinity;
          lab.timeline.onEntry = ({ event, ms }) => {
            if (event === "connected") until = Math.min(until, ms + seconds(5));
            if (event === "at" && ms < until && lines++ === count)
              lab.clock.after(0, () => lab.cutPower(500, modemToo));
          };
          return () => lines > count;
        });
        if (!cut) break;
        assertSurvived(lab, `line ${count}`);
      }
      assert.ok(count > 20);
    });
  }
}

test("a crash is stored at its edge, and then in the dial's turn and never ahead of the dial", () => {
  const lab = readyLab();
  const edge = lab.clock.now();
  const writes = [];
  lab.flash.onWrite = (_, bytes) => void (bytes && writes.push([lab.clock.now(), lab.machine.output.waiting > 80]));
  lab.fireAirbag();
  lab.runFor(50);
  assert.equal(writes, [
    [edge, false],
    [last(lab, "calling").ms, true],
  ]);
});

test("a cut in the very first write loses that write and nothing else", () => {
  const lab = readyLab();
  lab.command("dial 112");
  reach(lab);
  lab.psap.hangUp();
  lab.runFor(seconds(5));
  const before = [...lab.flash.values.values()];
  lab.flash.onWrite = () => !((lab.flash.onWrite = undefined), lab.cutPower(500, true));
  lab.fireAirbag();
  lab.runFor(minutes(1));
  assert.equal([[...lab.flash.values.values()], answered(lab).length], [before, 1]);
});

test("after a reset the call carries the original time and trigger, and the newest position", () => {
  const lab = readyLab({ psap: { msd: "never-acknowledges" } });
  lab.fireAirbag();
  const first = reach(lab).msd;
  lab.cutPower(minutes(2), true);
  lab.receiver.state.latitude = 10;
  const { timestamp, automaticActivation, positionLatitude } = reach(lab, 2).msd;
  assert.equal([timestamp, automaticActivation, positionLatitude], [first.timestamp, true, 36_000_000]);
  assert.equal([last(lab, "triggered").resumed, last(lab, "triggered").trigger], [true, "airbag"]);
});

test("an emergency that was still waiting for the modem is resumed", () => {
  const lab = readyLab();
  lab.cutPower(100, true);
  lab.runFor(500);
  lab.command("call fire");
  lab.cutPower(100, true);
  assert.ok(reach(lab).marked);
  assert.is(last(lab, "calling").types[0], "fire");
});

test("a finished emergency is never called again, even when its last write fails", () => {
  for (const fault of [undefined, "full"]) {
    const lab = readyLab();
    lab.fireAirbag();
    reach(lab);
    lab.flash.fault = fault;
    lab.psap.hangUp();
    lab.runFor(seconds(5));
    lab.cutPower(100, true);
    lab.runFor(minutes(10));
    assert.is(lab.psap.calls.length, 1);
  }
});

for (const rtc of [true, false]) {
  const clock = rtc ? "the board's clock" : "the receiver's time";

  test(`by ${clock}, an emergency is given up, with an event, only after the configured time without power`, () => {
    for (const [off, calls] of [
      [9, 2],
      [11.1, 1],
    ]) {
      const lab = readyLab({ rtc, psap: { msd: "never-acknowledges" }, config: { journal: { resumeMinutes: 10 } } });
      lab.fireAirbag();
      reach(lab);
      lab.runFor(minutes(20));
      lab.cutPower(minutes(off), true);
      lab.runFor(minutes(off + 2));
      assert.equal([lab.psap.calls.length, last(lab, "ended")?.reason], [calls, calls === 1 ? "expired" : undefined]);
    }
  });

  test(`by ${clock}, a reset keeps what is left of the call-back window`, () => {
    for (const [wait, calls] of [
      [15, 2],
      [25, 1],
    ]) {
      const lab = readyLab({ rtc });
      lab.fireAirbag();
      reach(lab);
      lab.psap.hangUp();
      lab.runFor(minutes(10));
      lab.cutPower(minutes(30), true);
      lab.runFor(minutes(30 + wait));
      lab.callBack();
      lab.runFor(seconds(10));
      assert.is(answered(lab).length, calls);
    }
  });

  test(`by ${clock}, a record is erased within 13 hours, across a time with no power`, () => {
    const lab = readyLab({ rtc });
    lab.fireAirbag();
    reach(lab);
    lab.psap.hangUp();
    lab.runFor(minutes(1));
    lab.cutPower(hours(12), true);
    lab.runFor(hours(12.9));
    assert.is(lab.flash.values.size, 1);
    lab.runFor(hours(0.09));
    assert.is(lab.flash.values.size, 0);
  });
}

test("with no clock at all, running time adds up across resets until the record is erased", () => {
  const lab = readyLab({ receiver: null });
  lab.fireAirbag();
  reach(lab);
  lab.psap.hangUp();
  for (let trip = 0; trip < 14; trip++) {
    lab.runFor(hours(1) + minutes(1));
    lab.cutPower(100, true);
  }
  assert.equal([lab.flash.values.size, lab.psap.calls.length], [0, 1]);
});

test("a short ordinary call that a reset left up is neither the pending emergency nor a new one", () => {
  const lab = readyLab();
  lab.command("dial 11880");
  lab.runFor(seconds(5));
  lab.command("airbag");
  lab.cutPower(100, false);
  assert.ok(reach(lab).msd);

  const other = readyLab({ network: { unlistedNumbers: ["118"] } });
  other.command("dial 118");
  reach(other);
  other.cutPower(100, false);
  other.runFor(seconds(5));
  assert.equal(named(other, "triggered"), []);
});

test("age counts from the last time that help was asked for", () => {
  const lab = readyLab({ rtc: true, network: { gsm: false, umts: false, lte: false } });
  lab.command("button");
  lab.runFor(minutes(61));
  lab.fireAirbag();
  lab.runFor(seconds(1));
  lab.cutPower(100, true);
  lab.network.change({ gsm: true });
  assert.ok(reach(lab).msd.automaticActivation);
});

test("a stale emergency expires when the time becomes known, however old it is, unless there is a new crash", () => {
  for (const [off, crash] of [
    [5, false],
    [24, false],
    [5, true],
  ]) {
    const lab = readyLab({ network: { gsm: false, umts: false, lte: false } });
    lab.fireAirbag();
    lab.runFor(seconds(5));
    lab.receiver.state.fix = false;
    lab.cutPower(hours(off), true);
    lab.runFor(hours(off) + seconds(30));
    if (crash) lab.fireAirbag();
    lab.runFor(seconds(1));
    lab.receiver.state.fix = true;
    lab.runFor(seconds(2));
    lab.network.change({ gsm: true });
    lab.runFor(minutes(2));
    assert.is(lab.psap.calls.length, +crash);
  }
});

test("a rehearsal that was pending is not resumed by a live unit", () => {
  const rehearsal = readyLab({ config: { mode: "lab", labNumber: "5550100" } });
  rehearsal.fireAirbag();
  reach(rehearsal);
  const lab = readyLab();
  for (const [key, value] of rehearsal.flash.values) lab.flash.values.set(key, value);
  lab.cutPower(100, true);
  lab.runFor(minutes(2));
  assert.equal(lab.network.attempts, []);
});

for (const fault of ["broken", "full", "worn"]) {
  test(`a ${fault} store is a fault, and stops no call`, () => {
    const lab = readyLab();
    lab.flash.fault = fault;
    lab.cutPower(100, false);
    lab.runFor(seconds(5));
    assert.equal(
      named(lab, "fault").map(({ part, present }) => [part, present]),
      [["store", true]],
    );
    lab.fireAirbag();
    assert.ok(reach(lab).msd);
  });
}

test("an emergency that began while the store could not be read is stored once it can, as the newest", () => {
  const lab = readyLab();
  for (const calls of [1, 2]) {
    lab.command("dial 112");
    reach(lab, calls);
    lab.psap.hangUp();
    lab.runFor(seconds(5));
  }
  lab.flash.fault = "broken";
  lab.cutPower(100, false);
  lab.runFor(seconds(2));
  lab.network.change({ csFault: "reject", imsFault: "reject" });
  lab.fireAirbag();
  lab.runFor(300);
  lab.flash.fault = undefined;
  lab.runFor(seconds(6));
  lab.cutPower(1000, true);
  lab.network.change({ csFault: "none", imsFault: "none" });
  reach(lab, 3);
  assert.equal(
    [last(lab, "triggered").trigger, last(lab, "triggered").resumed, lab.flash.values.size],
    ["airbag", true, 3],
  );
});

test("a crash survives its jolt at any time after a spike on the line", () => {
  for (let afterMs = 990; afterMs <= 1020; afterMs += 3) {
    const lab = readyLab();
    lab.hold("airbag", 4);
    lab.runFor(afterMs);
    lab.fireAirbag();
    lab.runFor(9);
    lab.cutPower(50, false);
    assert.equal(reach(lab).types, ["ecall.automatic"]);
  }
});

test.run();
