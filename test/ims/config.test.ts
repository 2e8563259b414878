import { test } from "uvu";
import * as assert from "uvu/assert";
import { checkConfig } from "../../boards/index.js";
import { ims } from "../../hal/ims/index.js";
import { PROXY } from "../../tools/lab/lab.js";

for (const [config, message] of [
  [{ ims: {} }, /config\.ims\.proxy: expected a URI/],
  ...["http://a", "sip:a:0", "sip:a;transport=sctp", "sip:a\r\nX: y"].map((proxy) => [
    { ims: { proxy } },
    /config\.ims\.proxy/,
  ]),
  [{ ims: { proxy: "sips:192.0.2.1", apn: "x" } }, /UDP or TCP/],
  [{ ims: { apn: 'a";+CFUN=0' } }, /config\.ims\.apn/],
  [{ ims: { proxy: PROXY, user: "a>\r\nX: y", password: "p" } }, /config\.ims\.user/],
  [{ ims: { proxy: PROXY, user: "a" } }, /config\.ims\.password/],
  ...["urn:service:sos", "sip:112@a", "sip:9-1-1@a", "sip:sos.fire@a", "sip:a@b>"].map((labUri) => [
    { mode: "lab", labUri, ims: { proxy: PROXY } },
    /config\.labUri/,
  ]),
  [{ media: { disabled: [{ media: ["voice"] }] } }, /expected one of text, chat, video/],
]) {
  test(`${JSON.stringify(config)} is refused by name`, () =>
    assert.throws(() => checkConfig({ mode: "live", ...config }, ims), message));
}

test("a build without the client refuses a configuration that needs it", () => {
  assert.throws(() => checkConfig({ mode: "live", ims: { proxy: PROXY } }), /config\.ims: .*redbutton\/ims/);
});

test.run();
