/** What the SIP client makes of odd, damaged, oversized and foreign messages. */
import fc from "fast-check";
import sip from "sip";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { StreamFraming } from "../../hal/ims/transport/framing.js";
import { Message } from "../../hal/ims/sip/message.js";
import { part, partsOf, setBody } from "../../hal/ims/sip/multipart.js";
import { PROXY } from "../../tools/lab/lab.js";
import { imsLab, inject, inSession, SDP, sdp, textSdp, udpLab } from "../support/ims.js";
import { named, reach, seconds } from "../support/lab.js";

const TCP = { config: { ims: { proxy: `${PROXY};transport=tcp` } } };
const octets = fc.uint8Array({ maxLength: 300 }).map((bytes) => Buffer.from(bytes).toString("latin1"));

test("compact and folded headers are read", () => {
  const [lab] = inSession("text");
  const terse = (text) =>
    text
      .replace("Via: ", "v:\r\n\t")
      .replace("From:", "f :")
      .replace("To:", "T:")
      .replace("Call-ID:", "i:")
      .replace("Content-Length:", "l:")
      .replace(" OPTIONS", "\r\n  OPTIONS");
  assert.is(inject(lab, "OPTIONS", {}, terse).status, 200);
});

const partsBody = (count) => `${"--b\r\nContent-Type: text/plain\r\n\r\nx\r\n".repeat(count)}--b--\r\n`;
const multipart = { "content-type": "multipart/mixed;boundary=b" };
for (const [transport, options] of [
  ["UDP", {}],
  ["TCP", TCP],
]) {
  for (const [what, status, method, extra, edit] of [
    ["a body past the limit", 513, "INFO", { content: "x".repeat(20_000) }],
    [
      "too many headers",
      513,
      "INFO",
      {},
      (text) => text.replace("Content-Length", `${"X: y\r\n".repeat(120)}Content-Length`),
    ],
    [
      "an endless header",
      513,
      "INFO",
      {},
      (text) => text.replace("Content-Length", `X: ${"y".repeat(30_000)}\r\nContent-Length`),
    ],
    ["too many parts", 400, "INFO", { headers: multipart, content: partsBody(11) }],
    ["an unclosed multipart", 400, "INFO", { headers: multipart, content: "--b\r\n\r\nx" }],
    [
      "a line that is no header",
      400,
      "BYE",
      {},
      (text) => text.replace("Content-Length", "nonsense\r\nContent-Length"),
    ],
    ["a negative length", 400, "BYE", {}, (text) => text.replace("Content-Length: 0", "Content-Length: -1")],
    ["a CSeq of another method", 400, "BYE", {}, (text) => text.replace(/ BYE\r/, " INFO\r")],
    ["another version", 505, "BYE", {}, (text) => text.replace("SIP/2.0\r", "SIP/3.0\r")],
    ["an unknown method", 501, "DANCE", {}],
    ["an unknown extension", 420, "BYE", { headers: { require: "sec-agree" } }],
    ["another dialog's BYE", 481, "BYE", {}, (text) => text.replace(/(To:.*tag=)/, "$1x")],
    ["malformed SDP", 400, "INVITE", { headers: SDP, content: "v=0\r\nm=text many RTP/AVP\r\n" }],
    [
      "an offer of nothing usable",
      488,
      "INVITE",
      { headers: SDP, content: textSdp(7000).replace("RTP/AVP", "RTP/SAVP") },
    ],
    ["an unknown INFO package", 469, "INFO", { headers: { "info-package": "dtmf" } }],
    ["no Call-ID", undefined, "BYE", {}, (text) => text.replace(/Call-ID.*\r\n/, "")],
    ["no SIP at all", undefined, "BYE", {}, () => "\0\xff\x16rubbish\r\n\r\n"],
  ]) {
    test(`${transport}: ${what} gets ${status ?? "nothing"}, and the session goes on`, () => {
      const lab = (transport === "UDP" ? udpLab : imsLab)(options);
      lab.command("call any text");
      const call = reach(lab);
      assert.is(inject(lab, method, extra, edit)?.status, status);
      assert.is(inject(lab, "OPTIONS").status, 200);
      lab.command("text still here");
      lab.runFor(seconds(1));
      assert.equal([call.text, named(lab, "ended")], ["still here\n", []]);
    });
  }
}

const withHeaders = (more) => (text) =>
  text.replace("Content-Length", `${more(text.split("\r\n\r\n")[0])}Content-Length`);
const headOf = (bytes) => withHeaders((head) => `X: ${"y".repeat(bytes - head.length - 5)}\r\n`);
const headersOf = (count) => withHeaders((head) => "X: y\r\n".repeat(count + 1 - head.split("\r\n").length));
const linesBody = (count) => textSdp(7000, "m=image 0 udptl t38\r\n".repeat(count - 1));

for (const [what, limit, status, request] of [
  ["bytes of head", 8192, 513, (size) => ["OPTIONS", {}, headOf(size)]],
  ["headers", 100, 513, (size) => ["OPTIONS", {}, headersOf(size)]],
  ["bytes of body", 16_384, 513, (size) => ["OPTIONS", { content: "x".repeat(size) }]],
  ["parts", 10, 400, (size) => ["OPTIONS", { headers: multipart, content: partsBody(size) }]],
  ["media lines", 16, 400, (size) => ["INVITE", { headers: SDP, content: linesBody(size) }]],
]) {
  test(`a request with ${limit} ${what} is taken, and with one more it gets ${status}`, () => {
    for (const lab of [udpLab(), imsLab(TCP)]) {
      lab.command("call any text");
      reach(lab);
      lab.internet.segmentBytes = 1;
      assert.equal(
        [limit + 1, limit].map((size) => inject(lab, ...request(size)).status),
        [status, 200],
      );
    }
  });
}

test("the 32nd format of a media line is read, and the 33rd is not", () => {
  const statusWithTextAt = (place) => {
    const [lab] = inSession("text");
    const others = Array.from({ length: place - 1 }, (_, i) => 35 + i);
    const content = sdp(`m=text 7000 RTP/AVP ${others.join(" ")} 98`, "a=rtpmap:98 t140/1000");
    return inject(lab, "INVITE", { headers: SDP, content }).status;
  };
  assert.equal([32, 33].map(statusWithTextAt), [200, 488]);
});

test("SIP from anyone but the proxy is not heard", () => {
  const lab = udpLab();
  lab.command("call any text");
  reach(lab);
  const [leg] = lab.sip.legs.values();
  const [, address, port] = /sip:(.*):(\d+)/.exec(leg.setting.target);
  lab.internet
    .host("203.0.113.9")
    .udp(5060, () => {})
    .send(sip.stringify(leg.request("BYE")), { address, port: Number(port) });
  lab.runFor(seconds(1));
  assert.equal(named(lab, "ended"), []);
});

test("messages with any bytes in their parts come through any split of a stream", () => {
  const property = fc.property(
    fc.array(octets, { minLength: 2, maxLength: 4 }),
    fc.integer({ min: 1, max: 90 }),
    (bodies, size) => {
      const tricky = bodies.map((body) => `${body}\r\n--part\r\n${body}`);
      const message = Message.request("INFO", "sip:a")
        .add("Via", "v")
        .add("From", "f")
        .add("To", "t")
        .add("Call-ID", "c")
        .add("CSeq", "1 INFO");
      const text = `\r\n\r\n${setBody(
        message,
        tricky.map((body) => part("a/b", body)),
      ).serialize()}`.repeat(2);
      const read = [];
      const framing = new StreamFraming((each) => read.push(partsOf(each).map(({ body }) => body)));
      for (let at = 0; at < text.length; at += size) framing.push(text.slice(at, at + size));
      assert.equal(read, [tricky, tricky]);
    },
  );
  fc.assert(property, { seed: 1 });
});

test.run();
