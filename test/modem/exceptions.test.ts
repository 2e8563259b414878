/** The driver on a simulated modem, under an owner whose code throws. */
import { test } from "uvu";
import * as assert from "uvu/assert";
import { checkConfig } from "../../boards/index.js";
import { Uart } from "../../hal/io/uart.js";
import { generic } from "../../hal/modem/dialects/generic.js";
import { Modem } from "../../hal/modem/modem.js";
import { VirtualClock } from "../../tools/host/clocks.js";
import { worldSchema } from "../../tools/lab/world-spec.js";
import { World } from "../../tools/lab/world.js";
import { readyLab } from "../support/lab.js";

const REQUEST = {
  domain: "any",
  fallback: false,
  number: "112",
  emergency: { category: 0, urn: "urn:service:sos" },
  pinned: false,
  withhold: false,
  media: { voice: "both" },
};

function fail() {
  throw new Error("planted");
}

function bench(quirks = {}) {
  const clock = new VirtualClock();
  const errors = [];
  const spec = worldSchema.parse({ modem: "basic", psap: { talkSeconds: 5 } });
  const world = new World(clock, spec, (bytes) => clock.after(1, () => modem.channel.receive(bytes)));
  const modem = new Modem({
    config: checkConfig({ mode: "live", modem: "generic" }),
    clock,
    dialects: [{ ...generic, ...quirks }],
    write: (bytes) => world.receive(bytes),
    onError: (error) => errors.push(error.message),
  });
  world.modem.powerOn(true);
  modem.start();
  const call = (listener = () => {}) => {
    const heard = [];
    modem.dial(REQUEST).listen((event) => {
      heard.push(event.cause ?? event.type);
      listener(event);
    });
    clock.run(20_000);
    return heard;
  };
  return { clock, errors, world, modem, call };
}

test("a listener that throws at every event of a call hears them all, and the next call goes out", () => {
  const { clock, errors, world, call } = bench();
  clock.run(5000);
  assert.equal(call(fail), ["dialled", "alerting", "connected", "cleared"]);
  call();
  assert.equal([world.psap.calls.length, errors], [2, Array(4).fill("planted")]);
});

test("watchers that throw stop neither the start-up nor a call", () => {
  const { clock, errors, modem, call } = bench();
  for (const facts of [modem, modem.card, modem.network]) facts.watch(fail);
  clock.run(5000);
  assert.equal([modem.value.state, modem.card.value.state], ["ready", "ready"]);
  assert.ok(call().includes("connected") && errors.includes("planted"));
});

test("a listener of lines that throws does not lose the result that follows", () => {
  const { clock, errors, modem, call } = bench();
  clock.run(5000);
  modem.eavesdropper = fail;
  assert.ok(call().includes("connected") && errors.includes("planted"));
});

test("a chore or a dialogue that throws leaves the other chores running", () => {
  const { clock, errors, world, modem } = bench({ declareNumbers: fail });
  clock.run(5000);
  modem.network.declareNumbers([{ number: "112", category: 0 }], []);
  modem.channel.run(
    (function* () {
      fail(yield "+CSQ");
    })(),
  );
  world.swapCard(null);
  clock.run(40_000);
  assert.equal([modem.card.value.state, errors], ["absent", ["planted", "planted"]]);
});

test("a step of call control that throws once still lets the call end", () => {
  let thrown = 0;
  const { clock, errors, call } = bench({ explain: (report) => (thrown++ ? report : fail()) });
  clock.run(5000);
  assert.equal([call().at(-1), errors], ["cleared", ["planted"]]);
});

test("a port that throws at bytes which had to wait resets nothing, and gets them with the next ones", () => {
  const port = { write: fail };
  const io = function (options) {
    return Object.assign(port, options);
  };
  const [errors, sent] = [[], []];
  const uart = new Uart({ io }, fail, (error) => errors.push(error.message));
  uart.write("ATD112;\r");
  port.onWritable(128);
  port.write = (bytes) => sent.push(Buffer.from(bytes).toString());
  uart.write("AT\r");
  assert.equal([errors, sent], [["planted"], ["ATD112;\r", "AT\r"]]);
});

test("the lab throws what the driver has contained, so that no test can miss it", () => {
  const lab = readyLab();
  lab.machine.output.send = fail;
  lab.command("dial 112");
  assert.throws(() => lab.runFor(0), /contained Error: planted/);
});

test.run();
