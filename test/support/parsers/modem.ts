/** What comes from the modem, its card and the satellite receiver. */
import { Channel } from "../../../hal/at/channel.js";
import { nameOf } from "../../../hal/at/command.js";
import { prefixOf, values } from "../../../hal/at/reply.js";
import { NmeaReceiver } from "../../../hal/gnss/nmea.js";
import { SentenceReader } from "../../../hal/gnss/sentences.js";
import { AtSockets } from "../../../hal/ims/transport/at-sockets.js";
import { rethrow } from "../../../hal/io/contain.js";
import { parseClccs } from "../../../hal/modem/call-list.js";
import { parseDiallingNumber, parseEccFile, parseEccRecord, parseShape } from "../../../hal/modem/card-files.js";
import { causeAfterAnswer, causeBeforeAnswer } from "../../../hal/modem/causes.js";
import { dialects } from "../../../hal/modem/dialects/all.js";
import { parseMedia } from "../../../hal/modem/media.js";
import { Modem } from "../../../hal/modem/modem.js";
import { ReportRoute } from "../../../hal/sms/report-route.js";
import { parseStatusReport } from "../../../hal/sms/status-report.js";
import { submitPdus } from "../../../hal/sms/submit.js";
import { checkConfig } from "../../../src/config.js";
import { VirtualClock } from "../../../tools/host/clocks.js";
import { sentence } from "../../../tools/lab/receiver.js";
import { bytesOf, hex, packets, stream } from "./inputs.js";

const STATUS_REPORT = "0791447700090000062A0B915155100021F3625040903011006250409030110000";
const CONFIG = checkConfig({ mode: "live", gnss: { builtIn: true } });
const REPLIES = `+CPIN: READY
+CREG: 2,1,"1A2B","01C3",7
+CEREG: 2,1
+COPS: 0,2,"26201",7
+CEN1: 1,262
+CEN2: 1,"110"
+CNEM: 1,1,1
+CIREP: 1,1
+CRSM: 144,0,"11F2FF"
+CLCC: 1,1,4,0,0,"112",129
+CGPSINFO: 4808.289800,N,01134.741400,E,040526,093011.0,545.4,0.0,72.0
+CGNSSINFO: 2,09,05,00,4808.289800,N,01134.741400,E,040526,093011.0,545.4,0.0,72.0,1.1,0.8,0.7
+CGPADDR: 1,"192.0.2.2"
+CGCONTRDP: 1,5,"ims","192.0.2.2",,,,"192.0.2.1"
RING
+QIURC: "recv",0,2,"192.0.2.1",5060
hi
RECV FROM:192.0.2.1:5060
+IPD2
hi
`.replaceAll("\n", "\r\n");

/**
 * The whole driver, with its sockets. It hears each piece unasked, and each of the piece's lines once more in reply to its
 * command. No line is given oftener than that, so that the driver's work can be held against the length of the piece.
 */
function openModem(dialect) {
  const clock = new VirtualClock();
  let lines = [];
  const answer = (command) => {
    const prefix = `${nameOf(command)}:`;
    const isOwn = (line = "") => line.startsWith(prefix);
    const first = lines.findIndex(isOwn);
    let count = 0;
    while (isOwn(lines[first + count])) count++;
    modem.channel.receive([...lines.splice(first, count), "OK", ""].join("\r\n"));
  };
  const modem = new Modem({
    config: { ...CONFIG, modem: dialect.name },
    clock,
    dialects,
    receiver: new NmeaReceiver(CONFIG.gnss.notBefore),
    write: (bytes) => clock.after(10, () => answer(`${bytes}`.slice(2, -1))),
    onError: rethrow,
  });
  const sockets = new AtSockets(modem, {});
  modem.eavesdropper = (line) => sockets.hear(line);
  modem.start();
  sockets.attach(undefined, () => {});
  return (piece) => {
    lines = piece.split("\r\n");
    clock.run(3000);
    modem.channel.receive(piece);
  };
}

export const MODEM_PARSERS = {
  AT: {
    samples: ['\r\n+CLCCS: 1,0,1,1,"m=audio",0,6,0,1,129,"112"\r\n\r\n> \r\n+CME ERROR: 10\r\n\r\nOK\r\n'],
    ...stream(() => {
      const clock = new VirtualClock();
      const channel = new Channel(clock, () => {}, {
        onLine: (line) => [
          values(line),
          parseClccs(line),
          parseMedia(line),
          causeBeforeAnswer(line),
          causeAfterAnswer(line),
        ],
        onSync() {},
        onEcho() {},
      });
      channel.run(
        (function* () {
          for (;;) yield { text: "+CLCCS", payload: "00", dials: true };
        })(),
      );
      return (piece) => (channel.receive(piece), clock.run(2000));
    }),
  },
  ...Object.fromEntries(
    dialects.map((dialect) => [dialect.name, { samples: [REPLIES], ...packets(() => openModem(dialect)) }]),
  ),
  NMEA: {
    samples: [
      "GNRMC,093011.00,A,4808.28980,N,01134.74140,E,48.6,72.0,040526,,,A",
      "GPGGA,093011.00,4808.28980,N,01134.74140,E,1,08,0.9,545.4,M,46.9,M,,",
      "$GPGLL,4808.28980,N,01134.74140,E,093011.00,A,A*6B\r\n",
    ],
    ...packets(() => {
      const receiver = new NmeaReceiver(1_546_300_800);
      const reader = new SentenceReader((text) => receiver.read(text));
      receiver.watch(() => {});
      // A piece with a dollar sign of its own goes as it is, and any other gets its checksum.
      return (piece) => reader.push(piece.includes("$") || piece.length < 8 ? piece : `${sentence(piece)}\r\n`);
    }),
  },
  card: {
    samples: [
      "621A8205422100100583026FB78A01058B036F06028002005088 00",
      "11F2FF 8000480069FFFF 03",
      "11F2FF 81030448E941FF 01",
      "41FFFF 0591551510F0FFFFFFFFFFFFFFFF",
    ].map(hex),
    parse: (text) =>
      [parseShape, parseEccRecord, parseEccFile, parseDiallingNumber].map((parse) => parse(bytesOf(text))),
  },
  SMS: {
    samples: [hex(STATUS_REPORT), `+CDS: 25\r\n${STATUS_REPORT}\r\n+CDSI: "SR",3\r\n`],
    parse(text) {
      const route = new ReportRoute({ run: (dialogue) => dialogue.next() }, () => {});
      for (const line of text.split("\r\n")) route.hear(line, prefixOf(line));
      parseStatusReport(Buffer.from(text, "latin1").toString("hex"), text.length - 1 - text.charCodeAt(0));
      for (const pdu of submitPdus({ to: "112", text, report: true }) ?? [])
        if (!/^[0-9A-F]+$/.test(pdu)) throw new Error("a PDU is not hexadecimal");
    },
  },
};
