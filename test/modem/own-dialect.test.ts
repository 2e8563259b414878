/** An application's own dialect, through the built modules. */
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { checkConfig, start } from "redbutton";
import { ims } from "redbutton/ims";
import { quectel } from "redbutton/quectel";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { dialects as vendors } from "../../hal/modem/dialects/all.js";
import { MODELS } from "../../tools/lab/world-spec.js";
import { commands, reach, readyLab, startLab } from "../support/lab.js";

const onQuectel = (board) =>
  readyLab({
    modem: "quectel",
    config: { mode: "lab", labNumber: "+15550100" },
    application: (hardware) => start({ ...hardware, ...board }),
  });
const live = (modem, dialects) => checkConfig({ mode: "live", modem }, { dialects });

test("the API page's dialect sets its module up, and a call goes through it", async () => {
  const [, example] = /## A dialect of your own[^]*?```js\n([^]*?)```/.exec(readFileSync("docs/api.md", "utf8"));
  const source = example.replace('"redbutton"', `"${pathToFileURL("dist/xs/redbutton.js")}"`);
  const { config, dialects } = await import(`data:text/javascript,${encodeURIComponent(source)}`);
  const lab = onQuectel({ config, dialects });
  lab.pressButton();
  assert.ok(reach(lab).test);
  assert.ok(commands(lab).includes("AT^DSCI=1"));
});

test("a dialect with no more than a name, models and a setting is recognised, ahead of a later one", () => {
  const dialects = [{ name: "mine", models: ["EG25"], settings: ["+QSIMSTAT=1"] }, quectel];
  const lab = onQuectel({ config: live("auto"), dialects });
  assert.equal(commands(lab, /QSIMSTAT|DSCI/), ["AT+QSIMSTAT=1"]);
});

test("a vendor's dialect keeps its sockets under another name", () => {
  const dialects = [{ ...quectel, name: "mine" }];
  const config = checkConfig({ mode: "live", modem: "mine", ims: { apn: "internet" } }, { ...ims, dialects });
  const application = (hardware) => start({ ...hardware, config, dialects, ims: ims.client(hardware.imsOptions) });
  const lab = readyLab({ modem: "quectel", application });
  lab.command("call any text");
  assert.is(reach(lab).domain, "own");
});

test("a silent module is given as many bytes as the largest send of any dialect, if its sockets are in use", () => {
  const dialects = [quectel, { ...quectel, name: "mine", sockets: { ...quectel.sockets, largestSend: 2000 } }];
  const zerosWith = (settings) => {
    const config = checkConfig({ mode: "live", ims: settings }, { ...ims, dialects });
    const application = (hardware) => start({ ...hardware, config, dialects, ims: ims.client(hardware.imsOptions) });
    const lab = startLab({ modem: "quectel", cold: true, application });
    let sent = "";
    lab.tamper.unit = (bytes) => void (sent += bytes);
    lab.runFor(10_000);
    return sent.split("\0").length - 1;
  };
  assert.equal([{ apn: "internet" }, { proxy: "sip:192.0.2.1" }].map(zerosWith), [2000, 0]);
});

test("a vendor's name whose dialect is left out gets the generic one", () => {
  const lab = onQuectel({ config: live("quectel") });
  lab.command("dial 112");
  reach(lab);
  assert.equal(commands(lab, /^AT\+Q/), []);
});

test("a name that no dialect has, and a dialect that is none, are refused by name", () => {
  const dialects = [{ name: "mine", models: [] }];
  assert.throws(() => live("mien", dialects), /config\.modem: expected one of auto, .*telit, mine, .*found "mien"/);
  assert.throws(() => live("mine"), /the `dialects` that checkConfig is given; found "mine"/);
  assert.throws(() => onQuectel({ config: live("mine", dialects) }), /dialects: expected one named "mine"/);
  for (const wrong of [undefined, "quectel", { name: "mine" }])
    assert.throws(() => onQuectel({ config: live("auto"), dialects: [wrong] }), /dialects\[0\]: expected a dialect/);
});

test("each vendor's dialect has a model of its name in the lab", () => {
  for (const { name } of vendors) assert.ok(MODELS.includes(name), name);
});

test.run();
