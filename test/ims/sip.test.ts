import { createHash } from "node:crypto";
import { parse as parseSdp } from "sdp-transform";
import sip from "sip";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { PROXY } from "../../tools/lab/lab.js";
import { answerWith, imsLab, inject, inSession, mediaNews, SDP, sent, textSdp, udpLab } from "../support/ims.js";
import { last, minutes, named, reach, seconds } from "../support/lab.js";

const TCP = { config: { ims: { proxy: `${PROXY};transport=tcp` } } };
const IMPU = "sip:001010123456789@ims.mnc001.mcc001.3gppnetwork.org";

test("M9, U10: a registered INVITE has the URN, the identity, the cell and the position", () => {
  const [lab, call] = inSession("text", { receiver: { latitude: -33.5, longitude: 151.25, speedKmh: 0 } });
  const [{ uri, headers }] = sent(lab, "INVITE");
  assert.equal(
    [uri, headers.to.uri, headers.from.uri, headers["p-preferred-identity"]],
    ["urn:service:sos", "urn:service:sos", IMPU, `<${IMPU}>`],
  );
  assert.equal(
    [headers["p-access-network-info"], headers["geolocation-routing"]],
    ["3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=001010001001A2D0", "yes"],
  );
  assert.equal([call.position, [...lab.sip.registrar.registered]], [[-33.5, 151.25], [[IMPU, true]]]);
});

test("with no card the call is anonymous, with the IMEI less its check digit", () => {
  const [lab] = inSession("text", { card: null });
  const [{ headers }] = sent(lab, "INVITE");
  assert.equal([sent(lab, "REGISTER"), headers.from.uri], [[], "sip:anonymous@anonymous.invalid"]);
  assert.is(headers.contact[0].params["+sip.instance"], '"<urn:gsma:imei:00101000-000001-0>"');
});

test("G12: withholding leaves out the position, the cell and the IMEI, and asks for privacy", () => {
  const lab = imsLab({ config: { privacy: { allowedIn: ["001"] } } });
  lab.command("withhold on");
  lab.command("call any text");
  assert.equal([reach(lab).position, lab.psap.calls[0].identified], [undefined, false]);
  const [invite] = sent(lab, "INVITE");
  assert.not.match(sip.stringify(invite), /geolocation|pidf|imei|utran/i);
  assert.is(invite.headers.from.uri, "sip:anonymous@anonymous.invalid");
});

test("the card's MNC length comes from EF_AD, and a card that is ahead of the network resynchronises it", () => {
  const lab = imsLab({ card: { imsi: "310150123456789" } });
  lab.modem.card.sequence = 5000;
  lab.command("call any text");
  assert.ok(reach(lab).identified);
  assert.equal(
    [sent(lab, "REGISTER").length, sent(lab, "REGISTER")[0].uri],
    [3, "sip:ims.mnc150.mcc310.3gppnetwork.org"],
  );
});

test("a password registers by digest; a wrong one, a refusal or silence all lead to the anonymous call", () => {
  const identified = (password, prepare = () => {}) => {
    const lab = imsLab({ card: null, config: { ims: { proxy: PROXY, user: "alarm", password } } });
    prepare(lab);
    lab.command("call any text");
    return reach(lab).identified;
  };
  assert.ok(identified("lab"));
  assert.not.ok(identified("wrong"));
  assert.not.ok(identified("lab", (lab) => answerWith(lab, "REGISTER", (respond) => respond(403))));
  assert.not.ok(identified("lab", (lab) => (lab.sip.intercept = ({ method }) => method === "REGISTER")));
});

test("emerg-reg and emerg-request: a proxy that says nothing costs 8 s and 15 s, and then the modem calls", () => {
  const lab = imsLab();
  lab.sip.intercept = () => true;
  lab.command("call any voice,text");
  assert.is(reach(lab).domain, "ims");
  assert.is(Math.round((last(lab, "failed").ms - named(lab, "calling")[0].ms) / 1000), 23);
});

const alternative = (action) => [
  { "content-type": "application/3gpp-ims+xml" },
  `<ims-3gpp version="1"><alternative-service><type>emergency</type><reason/>${action ? `<action>${action}</action>` : ""}</alternative-service></ims-3gpp>`,
];

test("380: it registers and calls again when told to, and otherwise goes to the modem", () => {
  for (const [action, domain] of [
    ["emergency-registration", "own"],
    [undefined, "ims"],
  ]) {
    const lab = imsLab();
    answerWith(lab, "INVITE", (respond) => respond(380, ...alternative(action)));
    lab.command("call any voice,text");
    assert.equal([reach(lab).domain, sent(lab, "REGISTER").length], [domain, action ? 4 : 2]);
  }
});

test("380: a number that went unmarked is called again as an emergency, but never in lab mode", () => {
  for (const [config, marked] of [
    [{}, true],
    [{ mode: "lab", labNumber: "5550100" }, false],
  ]) {
    const lab = imsLab({ config: { ...config, numbers: [{ number: "110", routing: "normal" }] } });
    answerWith(lab, "INVITE", (respond) => respond(380, ...alternative()));
    lab.command("dial 110 voice,text");
    assert.is(reach(lab).marked, marked);
  }
});

test("a challenge to the INVITE is answered", () => {
  const lab = imsLab({ config: { ims: { proxy: PROXY, user: "alarm", password: "lab" } } });
  answerWith(lab, "INVITE", (respond) => respond(407, { "proxy-authenticate": 'Digest realm="r", nonce="n"' }));
  lab.command("call any text");
  reach(lab);
  const hash = (text) => createHash("md5").update(text).digest("hex");
  assert.is(
    sent(lab, "INVITE")[1].headers["proxy-authorization"][0].response,
    `"${hash(`${hash("alarm:r:lab")}:n:${hash("INVITE:urn:service:sos")}`)}"`,
  );
});

test("on UDP an INVITE is repeated at 0.5, 1.5, 3.5 and 7.5 s", () => {
  const lab = udpLab({ card: null });
  lab.sip.intercept = () => true;
  lab.command("call any text");
  lab.runFor(seconds(14));
  const times = lab.timeline.entries.filter(({ text }) => text?.startsWith("INVITE")).map(({ ms }) => ms);
  assert.equal(
    times.map((ms) => Math.round(ms - times[0])),
    [0, 500, 1500, 3500, 7500],
  );
});

test("a session is set up, changed and ended with any one datagram lost, or with all of them doubled", () => {
  for (let lost = -1; lost < 22; lost++) {
    const lab = udpLab();
    let count = 0;
    lab.internet.tamper = ({ bytes }) =>
      !/SIP\/2.0/.test(bytes) ? undefined : lost < 0 ? [0, 30] : count++ === lost ? [] : undefined;
    lab.command("call any text");
    const call = reach(lab);
    for (const command of ["add voice", "hangup"]) {
      lab.command(command);
      lab.runFor(seconds(3));
    }
    assert.equal(
      [mediaNews(lab), call.endedBy, lab.psap.calls.length],
      [["text both", "voice both", "voice ended", "text ended"], "unit", 1],
      `datagram ${lost}`,
    );
  }
});

test("a reliable provisional response is acknowledged once, and its answer stands for a 200 with none", () => {
  const lab = imsLab();
  answerWith(lab, "PRACK", (respond) => respond(200));
  answerWith(lab, "INVITE", (respond) => {
    for (const rseq of ["7", "7", "9"]) respond(183, { require: "100rel", rseq, ...SDP }, textSdp(7000));
    lab.clock.after(500, () => respond(200));
  });
  lab.command("call any text");
  lab.runFor(seconds(2));
  assert.equal(
    [sent(lab, "PRACK").map(({ headers }) => headers.rack), mediaNews(lab)],
    [["7 1 INVITE"], ["text both"]],
  );
  assert.is(sent(lab, "ACK")[0].headers.cseq.seq, 1);
});

test("the route set is followed, a repeated 200 is acknowledged again, and a second fork is hung up", () => {
  const lab = imsLab();
  const routes = { "record-route": "<sip:far.invalid;lr>, <sip:192.0.2.1;lr>", ...SDP };
  answerWith(lab, "INVITE", (respond, { headers }) => {
    for (const tag of ["a", "a", "b"])
      respond(200, { ...routes, to: { ...headers.to, params: { tag } } }, textSdp(7000));
  });
  lab.command("call any text");
  lab.runFor(seconds(2));
  assert.equal(
    ["ACK", "BYE"].map((method) => sent(lab, method).map(({ headers }) => headers.to.params.tag)),
    [["a", "a", "b"], ["b"]],
  );
  assert.equal(
    sent(lab, "ACK")[0].headers.route.map(({ uri }) => uri.host),
    ["192.0.2.1", "far.invalid"],
  );
  assert.is(named(lab, "connected").length, 1);
});

test("a cancel at any moment leaves no call at the PSAP", () => {
  for (let delay = 0; delay < 1500; delay += 20) {
    const lab = imsLab();
    lab.command("call any text");
    lab.runFor(delay);
    lab.command("hangup");
    lab.runFor(seconds(5));
    assert.equal([lab.sip.legs.size, lab.psap.calls.filter(({ endedMs }) => !endedMs)], [0, []], `after ${delay} ms`);
  }
});

test("glare: both sides get 491, and the unit's change goes through later", () => {
  const [lab, call] = inSession("text");
  lab.psap.propose("text", "both");
  lab.command("add voice");
  lab.runFor(seconds(1));
  assert.equal([sent(lab, 491).length, call.media.voice], [1, undefined]);
  lab.runFor(seconds(6));
  assert.equal([call.media.voice, lab.media.established], ["both", { voice: "both", text: "both" }]);
});

test("a session timer makes the unit refresh at half time, with the SDP unchanged", () => {
  const [lab] = inSession("text");
  assert.is(
    inject(lab, "UPDATE", { headers: { "session-expires": "120" } }).headers["session-expires"],
    "120;refresher=uas",
  );
  lab.runFor(seconds(59));
  assert.is(sent(lab, "INVITE").length, 1);
  answerWith(lab, "INVITE", (respond) =>
    respond(200, { "session-expires": "100;refresher=uac", ...SDP }, textSdp(7000)),
  );
  lab.runFor(seconds(53));
  const [, first, second] = sent(lab, "INVITE");
  assert.equal(
    [first.headers["session-expires"], second.headers["session-expires"]],
    ["120;refresher=uac", "100;refresher=uac"],
  );
  assert.is(parseSdp(first.content).origin.sessionVersion, parseSdp(second.content).origin.sessionVersion);
});

test("a session timer is held between 90 s and 24 h", () => {
  const intervalAfter = (asked) => {
    const [lab] = inSession("text", { receiver: null });
    inject(lab, "UPDATE", { headers: { "session-expires": `${asked}` } });
    lab.command("add voice");
    lab.runFor(seconds(1));
    return parseInt(sent(lab, "INVITE").at(-1).headers["session-expires"]);
  };
  assert.equal([89, 90, 86_400, 86_401].map(intervalAfter), [90, 90, 86_400, 86_400]);
});

test("a re-INVITE with no offer gets one, and an UPDATE cannot open a medium", () => {
  const [lab] = inSession("text");
  const audio = textSdp(7000, "m=audio 7002 RTP/AVP 8\r\n");
  assert.is(inject(lab, "UPDATE", { headers: SDP, content: audio }).status, 504);
  assert.match(inject(lab, "INVITE").content, /m=text \d{5}/);
  assert.equal(lab.media, { established: { text: "both" }, requested: {}, proposed: {} });
});

test("a TCP connection that closes is made again, and the session goes on", () => {
  const [lab, call] = inSession("text", TCP);
  lab.internet.up = false;
  lab.sip.legs.values().next().value.setting.channel.send("\r\n");
  lab.internet.up = true;
  lab.runFor(minutes(1));
  lab.command("hangup");
  lab.runFor(seconds(1));
  assert.equal([named(lab, "failed"), call.endedBy], [[], "unit"]);
});

test("a network that ends the session for a fault of its own is called again, with the text", () => {
  const [lab] = inSession("text");
  lab.network.dropCall();
  assert.equal(reach(lab, 2).media, { text: "both" });
});

test.run();
