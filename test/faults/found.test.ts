/** The small case of each kind of fault that random schedules have found. */
import { test } from "uvu";
import * as assert from "uvu/assert";
import { CALM } from "../../tools/faults/schedule.js";
import { trial } from "../../tools/faults/trial.js";
import { PROXY } from "../../tools/lab/lab.js";
import { scenario } from "../support/rules.js";

for (const [name, steps, more] of [
  [
    "a fault at start-up does not light the lamp of a discreet unit",
    [
      { at: 5, fault: "store-failure" },
      { at: 6, fault: "reset" },
    ],
    { config: { discreet: true } },
  ],
  [
    "an emergency is resumed from a store that could not be read at start-up",
    [
      { at: 4, do: "call police" },
      { at: 4.2, fault: "store-failure" },
      { at: 4.3, fault: "power-cut" },
    ],
  ],
  [
    "an adopted call that the network ignores gets no more than its set-up time",
    [
      { at: 9, do: "button" },
      { at: 20, fault: "reset" },
    ],
    { network: { imsFault: "silent" } },
  ],
  [
    "a crash just after the PSAP has hung up, before the unit knows it, is called in",
    [
      { at: 4, do: "call police" },
      { at: 20, psap: "hang-up" },
      { at: 20.001, do: "airbag" },
    ],
  ],
  [
    "a call that garbled lists made the unit give up is not left beside the next",
    [
      { at: 33.013, fault: "garbled-bytes" },
      { at: 33.964, do: "button" },
    ],
    { modem: "release10", config: { vehicle: null, ims: { proxy: PROXY } } },
  ],
  [
    "a crash that crosses a call's end is called in, however late the modem tells of that end",
    [
      { at: 3.81, do: "dial 112" },
      { at: 22.305, fault: "late-replies" },
      { at: 24.469, do: "airbag" },
    ],
    { modem: "release10", cold: true, psap: { talkSeconds: 12 }, receiver: null },
  ],
  [
    "a call-back that rings through a reset is not answered with its text",
    [
      { at: 0.352, do: "dial 112" },
      { at: 19.34, psap: "call-back text" },
      { at: 19.359, fault: "reset" },
    ],
    { modem: "standard", psap: { talkSeconds: 2 }, receiver: null },
  ],
  [
    "an MSD whose loading was not confirmed is not claimed as acknowledged",
    [
      { at: 9.277, fault: "lost-bytes" },
      { at: 10.035, do: "airbag" },
    ],
    { modem: "telit", psap: { talkSeconds: 12 } },
  ],
  [
    "an emergency from a store that became readable late takes the line from a call of unknown kind",
    [
      { at: 33.587, network: { imsFault: "silent" } },
      { at: 42.573, do: "airbag" },
      { at: 66.418, fault: "store-failure" },
      { at: 67.915, fault: "reset" },
      { at: 84.269, network: CALM },
    ],
    { modem: "standard", receiver: null },
  ],
  [
    "a dial that is cancelled while it waits for a slow modem is not sent",
    [
      { at: 0.473, card: {} },
      { at: 0.483, fault: "late-replies" },
      { at: 1.921, do: "call fire voice,text,chat" },
      { at: 3.526, do: "cancel" },
    ],
    { modem: "a7670" },
  ],
  [
    "a call that outlived a reset, and that a garbled list hid, is not left beside the next",
    [
      { at: 0.002, do: "dial 112" },
      { at: 4.135, fault: "reset" },
      { at: 4.139, fault: "lost-bytes" },
    ],
    { modem: "quectel", config: { ims: { proxy: PROXY } }, receiver: null },
  ],
  [
    "lab mode dials nothing without a card",
    [
      { at: 5.692, fault: "lost-command-bytes" },
      { at: 7.604, do: "dial 112" },
    ],
    { modem: "release10", config: { mode: "lab", labNumber: "+15550100" }, card: null, receiver: null },
  ],
  [
    "a call that was out of sight for a while gets its set-up time back",
    [
      { at: 0.009, do: "call any text" },
      { at: 0.79, network: { imsFault: "silent" } },
      { at: 14.673, fault: "lost-bytes" },
      { at: 17.218, fault: "garbled-bytes" },
      { at: 17.37, psap: "call-back" },
      { at: 31.13, network: CALM },
    ],
    { modem: "quectel" },
  ],
  [
    "a dial that has waited for a network is not sent once the card is gone",
    [
      { at: 21.332, card: null },
      { at: 21.336, do: "call police" },
    ],
    { modem: "sim7600", config: { mode: "lab", labNumber: "+15550100" }, receiver: null },
  ],
  [
    "an MSD whose start the unit did not hear of is not claimed under a guessed identifier",
    [
      { at: 11.703, do: "dial 112" },
      { at: 25.884, psap: "request-msd" },
      { at: 25.897, do: "airbag" },
      { at: 25.908, fault: "lost-bytes" },
      { at: 25.917, fault: "reset" },
    ],
    { modem: "telit", receiver: null },
  ],
  [
    "nor is one that was on its way through a reset",
    [
      { at: 18.923, do: "airbag" },
      { at: 23.538, fault: "reset" },
    ],
    { modem: "telit", receiver: null },
  ],
  [
    "two proposals that cross open nothing",
    [
      { at: 15.028, do: "call police" },
      { at: 19.971, psap: "remove text" },
      { at: 20.209, psap: "propose video" },
    ],
    { modem: "standard" },
  ],
  [
    "a call-back that is cancelled as it is answered",
    [
      { at: 2.944, do: "call any text" },
      { at: 6.639, psap: "call-back" },
      { at: 6.643, psap: "hang-up" },
    ],
    {
      modem: "standard",
      config: { ims: { proxy: PROXY } },
      psap: { msd: "never-asks", talkSeconds: 2 },
      receiver: null,
    },
  ],
  [
    "a connection that is closed with bytes that can never go is not kept",
    [
      { at: 0.002, do: "call fire voice,text,chat" },
      { at: 3.184, psap: "send-picture" },
      { at: 3.419, network: { lte: false } },
      { at: 4.744, do: "deny" },
      { at: 16.575, network: CALM },
    ],
    { modem: "release10", config: { ims: { proxy: "sip:192.0.2.1;transport=tcp" } }, receiver: null },
  ],
  [
    "one garbled probe does not make the unit answer a call-back blindly",
    [
      { at: 1.185, psap: "call-back text" },
      { at: 6.173, do: "dial 112" },
      { at: 6.65, fault: "garbled-command-bytes" },
      { at: 7.863, fault: "reset" },
      { at: 14.005, psap: "call-back text" },
    ],
    { modem: "standard", config: { discreet: true }, psap: { talkSeconds: 5 }, receiver: null },
  ],
  [
    "a call that is found with a proposal pending is not said to have the proposed media",
    [
      { at: 1.793, do: "airbag" },
      { at: 3.231, fault: "garbled-bytes" },
      { at: 8.353, psap: "send-picture" },
      { at: 8.358, psap: "propose chat" },
    ],
    { modem: "standard", receiver: null },
  ],
  [
    "a modem that missed the new MSD and sends its old one is not said to have sent the new",
    [
      { at: 4.052, do: "airbag" },
      { at: 4.142, fault: "garbled-command-bytes" },
      { at: 9.968, psap: "request-msd" },
    ],
    { modem: "telit", receiver: null },
  ],
  [
    "probes that were garbled at start-up are made again for a call that rings",
    [
      { at: 0.007, fault: "garbled-bytes" },
      { at: 1.438, do: "airbag" },
      { at: 18.73, psap: "call-back text" },
    ],
    { modem: "standard", config: { mode: "lab", labNumber: "+15550100" }, psap: { talkSeconds: 12 }, receiver: null },
  ],
  [
    "a ringing call's media are read even when +CDEFMP seems to be missing",
    [
      { at: 0.004, do: "dial 112" },
      { at: 0.054, fault: "lost-command-bytes" },
      { at: 1.423, psap: "call-back text" },
    ],
    { modem: "standard", psap: { msd: "clear-down", talkSeconds: 2 }, receiver: null },
  ],
  [
    "the user is not asked about a medium that the modem cannot carry",
    [
      { at: 20.511, do: "call any text" },
      { at: 24.084, psap: "send-picture" },
      { at: 26.821, do: "permit" },
    ],
    { modem: "standard", receiver: null },
  ],
  [
    "a call with no voice that outlived a reset is not said to have it",
    [
      { at: 0.004, do: "call any text" },
      { at: 0.008, do: "add video" },
      { at: 2.479, fault: "reset" },
    ],
    { modem: "standard", receiver: null },
  ],
  [
    "a dial that the guard refuses after a crash is not repeated in a loop",
    [
      { at: 0.091, fault: "reset" },
      { at: 0.094, fault: "modem-restart" },
      { at: 18.383, fault: "garbled-command-bytes" },
      { at: 19.618, do: "dial 112" },
      { at: 35.57, do: "airbag" },
    ],
    { modem: "telit", config: { mode: "lab", labNumber: "+15550100" } },
  ],
  ...[{ card: null }, { card: { locked: true } }, { network: { restriction: "forbidden-network" } }].flatMap((change) =>
    ["sim7600", "standard"].map((modem) => [
      `${modem}: the PSAP's clearing is no drop after ${JSON.stringify(change)}`,
      [
        { at: 2, do: "dial 112" },
        { at: 10, ...change },
      ],
      { modem, psap: { talkSeconds: 25 } },
    ]),
  ),
  [
    "an MSD is written after the restart that its dial waits for",
    [
      { at: 8, do: "airbag" },
      { at: 26, receiver: { speedKmh: 120 } },
    ],
    { modem: "telit", psap: { talkSeconds: 2.5 } },
  ],
  [
    "a crash overtakes a plain call that still waits for the modem",
    [
      { at: 1, network: { imsFault: "reject" } },
      { at: 2, do: "call fire" },
      { at: 6.5, do: "airbag" },
      { at: 16, network: CALM },
    ],
    { modem: "telit" },
  ],
  [
    "a call that the modem kept through a reset is hung up if the user has taken it back",
    [
      { at: 0.458, do: "dial 112" },
      { at: 7.174, fault: "reset" },
      { at: 7.29, do: "hangup" },
      { at: 30, fault: "drop-call" },
    ],
    { modem: "a7670", psap: { answerSeconds: 40 } },
  ],
  [
    "a stranger who calls after a call that helped nobody does not hold the line for good",
    [
      { at: 0.743, do: "airbag" },
      { at: 2.227, fault: "stranger-calls" },
      { at: 5, do: "airbag" },
    ],
    { modem: "basic", psap: { talkSeconds: 1 }, seconds: 480 },
  ],
  [
    "a press while the modem starts, after a cut in an acknowledged eCall, is called in",
    [
      { at: 3, do: "airbag" },
      { at: 12, fault: "power-cut" },
      { at: 14, do: "dial 112" },
    ],
    { modem: "standard", psap: { talkSeconds: 60 } },
  ],
  [
    "an acknowledged eCall from the own client's registered address is not made again after a cut",
    [
      { at: 7.466, do: "airbag" },
      { at: 9.089, fault: "power-cut" },
    ],
    {
      modem: "release10",
      config: { ims: { proxy: "sip:192.0.2.1" } },
      card: { ecall: { only: true, test: "+15550101", reconfiguration: "+15550102" } },
    },
  ],
  [
    "a receiver that was frozen before the unit started does not date a crash",
    [
      { at: 5, receiver: { frozen: true } },
      { at: 20, fault: "power-cut" },
      { at: 31, do: "airbag" },
    ],
    { modem: "telit" },
  ],
  [
    "a card whose reading a restart of the modem has cut short is read again",
    [
      { at: 0.065, fault: "lost-bytes" },
      { at: 1.218, do: "airbag" },
      { at: 8.744, fault: "modem-off" },
      { at: 21.52, do: "call any" },
    ],
    { modem: "release10", config: { contacts: [{ number: "+15550123" }] } },
  ],
  [
    "a stranger who calls after a second request does not hold the line for good",
    [
      { at: 2.608, do: "airbag" },
      { at: 11.11, do: "button" },
      { at: 11.114, fault: "lost-bytes" },
      { at: 11.213, fault: "stranger-calls" },
    ],
    {
      modem: "a7670",
      card: { ecall: { only: true, test: "+15550101", reconfiguration: "+15550102" } },
      psap: { talkSeconds: 5 },
      seconds: 480,
    },
  ],
  [
    "a crash that a reset has interrupted is believed, though the store tells of it late",
    [
      { at: 4.044, do: "airbag" },
      { at: 4.048, fault: "reset" },
      { at: 4.138, fault: "store-failure" },
    ],
    { modem: "basic" },
  ],
  [
    "it is believed too when the clock's whole seconds make its onset look old",
    [
      { at: 0.934, do: "airbag" },
      { at: 0.941, fault: "reset" },
    ],
    { modem: "basic", rtc: true },
  ],
  [
    "a hold that crosses the user's removal of a medium is answered at once",
    [
      { at: 9.656, do: "call any voice,text,chat" },
      { at: 112.542, psap: "hold silent" },
      { at: 112.555, do: "remove voice" },
    ],
    { config: { ims: { proxy: "sip:192.0.2.1;transport=tcp" } } },
  ],
  [
    "a transfer keeps all four media on a module that has no sockets to spare",
    [
      { at: 3.787, do: "call any voice,text,chat" },
      { at: 18.308, do: "add video" },
      { at: 48.426, psap: "transfer" },
    ],
    { modem: "sim7600", config: { ims: { proxy: "sip:192.0.2.1;transport=tcp", apn: "internet" } } },
  ],
  [
    "a press that meets a crash's call on a hung modem joins that automatic eCall",
    [
      { at: 19.412, do: "airbag" },
      { at: 30.985, fault: "modem-hang" },
      { at: 66.843, do: "button" },
      { at: 66.862, fault: "reset" },
    ],
    { modem: "telit" },
  ],
  [
    "a centre that goes silent while its proposal is open has not gone",
    [
      { at: 4.624, do: "call any voice,text" },
      { at: 17.711, psap: "send-picture" },
      { at: 17.735, psap: "hold silent" },
    ],
    { modem: "basic", config: { ims: { proxy: "sip:192.0.2.1" } } },
  ],
  [
    "a hang-up in the countdown ends the ordinary call, and the press stands",
    [
      { at: 18.512, do: "dial 116111" },
      { at: 34.716, hold: { pin: "button", seconds: 4 } },
      { at: 37.242, do: "hangup" },
    ],
    { modem: "sim7600", psap: { msd: "clear-down", answerSeconds: 40, talkSeconds: 1 } },
  ],
  [
    "a clearing is believed though a waiting call has left the same report",
    [
      { at: 0.004, psap: "answer-after 240" },
      { at: 0.234, do: "button" },
      { at: 7.099, psap: "call-back text" },
      { at: 877.464, psap: "answer-after 1" },
      { at: 877.56, network: { ...CALM, gsm: false, umts: false } },
    ],
    {
      modem: "a7670",
      heartbeat: true,
      network: { mcc: "724", nationalNumbers: true },
      psap: { msd: "never-asks", answerSeconds: 1, talkSeconds: 12 },
      phones: { "+15550123": "presses-key", "+15550124": "voicemail" },
    },
  ],
  [
    "a number that only a missing card made an emergency gives way to 112 once there is a card",
    [
      { at: 75.032, do: "dial 113" },
      { at: 75.164, fault: "reset" },
      { at: 75.52, do: "dial 110" },
      { at: 76.743, network: { ...CALM, gsm: false, umts: false } },
    ],
    {
      modem: "release10",
      psap: { msd: "acknowledge", answerSeconds: 1, talkSeconds: 1 },
      phones: { "+15550123": "voicemail", "+15550124": "answers" },
    },
  ],
  [
    "a module whose name was lost in noise is recognised at the next idle check",
    [
      { at: 0.006, fault: "lost-command-bytes" },
      { at: 4.57, do: "button" },
      { at: 5.572, fault: "reset" },
    ],
    {
      modem: "quectel",
      config: { vehicle: null, ims: { proxy: "sip:192.0.2.1", apn: "internet" } },
      card: null,
      network: { mcc: "208", nationalNumbers: true },
      psap: { msd: "acknowledge", answerSeconds: 1, talkSeconds: 5 },
    },
  ],
  [
    "a desk that hangs up just as its transfer fails has not finished with the caller",
    [
      { at: 3.896, do: "call any text" },
      { at: 22.68, network: { csfb: false, voims: false, ems: false } },
      { at: 146.013, psap: "transfer" },
    ],
    { modem: "telit", config: { ims: { proxy: "sip:192.0.2.1;transport=tcp" } } },
  ],
  [
    "a call that has just begun to ring does not make the unit skip its contacts",
    [
      { at: 3.547, do: "button" },
      { at: 8.196, callFrom: "+15550124" },
    ],
    {
      modem: "quectel",
      config: {
        network: { steering: false },
        contacts: [{ number: "+15550123" }, { number: "+15550124" }],
        button: { calls: "contacts" },
      },
      sleep: true,
      heartbeat: true,
      phones: { "+15550123": "never-answers", "+15550124": "presses-key" },
    },
  ],
  [
    "a crash is called in when the call that it joined had ended unseen, on a modem that waited for the SMS centre",
    [
      { at: 8.654, do: "call ambulance" },
      { at: 28.673, fault: "power-cut" },
      { at: 71.699, psap: "call-back" },
      { at: 92.991, do: "airbag" },
    ],
    {
      modem: "sim7600",
      config: { contacts: [{ number: "+15550123" }, { number: "+15550124" }] },
      network: { mcc: "228", nationalNumbers: false },
      psap: { msd: "never-asks", answerSeconds: 1, talkSeconds: 25 },
      phones: { "+15550123": "voicemail", "+15550124": "never-answers" },
      smsFault: "silent",
    },
  ],
  [
    "a unit whose card is hidden by noise takes 110 for an emergency",
    [
      { at: 8.543, do: "call fire voice,text,chat" },
      { at: 8.545, fault: "lost-bytes" },
      { at: 8.658, fault: "reset" },
      { at: 20.136, do: "dial 110" },
    ],
    {
      modem: "quectel",
      config: { discreet: true },
      network: { mcc: "228", nationalNumbers: true },
      psap: { msd: "acknowledge", answerSeconds: 1, talkSeconds: 5 },
      phones: { "+15550123": "presses-key", "+15550124": "busy" },
    },
  ],
  [
    "a module that a reset has left in the middle of a packet is not taken for switched off",
    [
      { at: 5.363, do: "airbag" },
      { at: 38.928, fault: "reset" },
      { at: 91.903, psap: "call-back" },
    ],
    {
      modem: "quectel",
      config: { ims: { proxy: "sip:192.0.2.1", apn: "internet" } },
      cold: true,
      psap: { msd: "never-acknowledges", answerSeconds: 1, talkSeconds: 2.5 },
      module: { port: "usb", bootSeconds: 24 },
    },
  ],
  [
    "a stored press outlives the call that takes its place while the store is full",
    [
      { at: 3.068, do: "button" },
      { at: 6.111, fault: "store-full" },
      { at: 6.487, do: "call any text" },
      { at: 11.017, fault: "power-cut" },
      { at: 12.967, network: { ...CALM, gsm: false, umts: false } },
    ],
    { modem: "quectel", psap: { msd: "acknowledge", answerSeconds: 8, talkSeconds: 2.5 } },
  ],
  [
    "a text whose refusal comes after the unit has stopped waiting is still owed",
    [
      { at: 6.797, do: "airbag" },
      { at: 20.907, fault: "drop-call" },
      { at: 29.371, fault: "drop-call" },
      { at: 92.046, fault: "drop-call" },
      { at: 96.442, fault: "drop-call" },
      { at: 282.713, fault: "drop-call" },
      { at: 465.244, fault: "drop-call" },
      { at: 469.739, fault: "drop-call" },
      { at: 656.262, fault: "drop-call" },
      { at: 839.798, fault: "drop-call" },
      { at: 845.156, fault: "drop-call" },
      { at: 954.197, smsFault: "none" },
    ],
    {
      modem: "sim7600",
      config: { contacts: [{ number: "+15550123" }, { number: "+15550124" }] },
      cold: true,
      sleep: true,
      phones: { "+15550123": "busy", "+15550124": "never-answers" },
      smsFault: "refuse",
    },
  ],
  [
    "a ringing call that the centre gave up during an outage is made again",
    [
      { at: 8.137, do: "call ambulance" },
      { at: 8.662, network: { gsm: false, umts: false, lte: false } },
      { at: 50.977, network: CALM },
    ],
    {
      modem: "basic",
      config: { ims: { proxy: "sip:192.0.2.1" } },
      card: { imsi: "001010000000112", ecall: { only: true, test: "+15550101", reconfiguration: "+15550102" } },
      receiver: null,
    },
  ],
  [
    "the last fix of a receiver that has stuck, read late, does not set the clock back",
    [
      { at: 39.8, fault: "late-replies" },
      { at: 39.801, receiver: { frozen: true } },
      { at: 49.461, do: "button" },
    ],
    { modem: "sim7600", config: { gnss: { builtIn: true } } },
  ],
  [
    "a call whose end was faked by noise is found again and cleared",
    [
      { at: 2.355, network: { mcc: "208" } },
      { at: 7.166, do: "call police" },
      { at: 7.188, fault: "garbled-bytes" },
      { at: 34.094, network: CALM },
    ],
    {
      modem: "standard",
      config: { ims: { proxy: "sip:192.0.2.1;transport=tcp" } },
      network: { mcc: "228", nationalNumbers: true },
      phones: { "+15550123": "never-answers", "+15550124": "answers" },
    },
  ],
  [
    "a transfer that never rings does not keep the caller on hold",
    [
      { at: 6.855, do: "call any text" },
      { at: 29.906, network: { imsFault: "silent" } },
      { at: 29.98, psap: "transfer" },
      { at: 29.994, fault: "drop-call" },
      { at: 71.23, network: CALM },
    ],
    {
      modem: "sim7600",
      config: { ims: { proxy: "sip:192.0.2.1;transport=tcp" } },
      phones: { "+15550123": "never-answers", "+15550124": "never-answers" },
    },
  ],
  [
    "a network with no voice on LTE cannot carry a service's own number",
    [
      { at: 2.063, network: { mcc: "724", nationalNumbers: true } },
      { at: 10.909, network: { csfb: false, voims: false, ems: false } },
      { at: 80.574, do: "call police" },
      { at: 80.587, network: CALM },
    ],
    { modem: "release10" },
  ],
  [
    "nor can it carry a call-back",
    [
      { at: 7.498, do: "airbag" },
      { at: 10.154, network: { csfb: false, voims: false, ems: false } },
      { at: 27.883, psap: "call-back" },
      { at: 49.592, network: CALM },
    ],
    { modem: "release10", psap: { msd: "clear-down", answerSeconds: 1, talkSeconds: 12 } },
  ],
  [
    "a crash that a reset has interrupted keeps the time and the place of its onset",
    [
      { at: 2.943, do: "airbag" },
      { at: 2.947, fault: "reset" },
      { at: 13.857, network: CALM },
    ],
    {
      modem: "standard",
      rtc: true,
      network: { mcc: "208", nationalNumbers: true },
      phones: { "+15550123": "voicemail", "+15550124": "voicemail" },
    },
  ],
  [
    "an eCall that found no network leaves no MSD for a later call",
    [
      { at: 9.292, do: "airbag" },
      { at: 132.142, do: "call police" },
      { at: 138.518, network: CALM },
    ],
    {
      modem: "sim7600",
      config: { ims: { proxy: "sip:192.0.2.1;transport=tcp" } },
      card: { imsi: "001010000000112", ecall: { only: true, test: "+15550101", reconfiguration: "+15550102" } },
      psap: { msd: "acknowledge", answerSeconds: 1, talkSeconds: 12 },
    },
  ],
  [
    "a transfer gets a stream for its large INVITE before its media take the module's last sockets",
    [
      { at: 4.671, do: "call any voice,text,chat" },
      { at: 11.343, psap: "transfer" },
      { at: 68.857, network: { ...CALM, gsm: false, umts: false } },
    ],
    {
      modem: "a7670",
      config: {
        ims: { proxy: "sip:192.0.2.1", apn: "internet" },
        gnss: { builtIn: true },
        network: { steering: false },
      },
      network: { mcc: "228", nationalNumbers: true },
      phones: { "+15550123": "busy", "+15550124": "presses-key" },
    },
  ],
  [
    "a contact may be skipped while the card is being changed",
    [
      { at: 5.483, do: "button" },
      { at: 15.607, fault: "drop-call" },
      { at: 16.343, card: {} },
      { at: 308.271, network: CALM },
    ],
    {
      modem: "a7670",
      config: { contacts: [{ number: "+15550123" }, { number: "+15550124" }], button: { calls: "contacts" } },
      network: { mcc: "724", nationalNumbers: true },
      phones: { "+15550123": "never-answers", "+15550124": "never-answers" },
    },
  ],
  [
    "a press ends a call that has come in between two attempts",
    [
      { at: 6.947, do: "airbag" },
      { at: 34.657, fault: "stranger-calls" },
      { at: 55.687, hold: { pin: "button", seconds: 4 } },
      { at: 75.78, network: CALM },
    ],
    {
      modem: "telit",
      heartbeat: true,
      network: { mcc: "208", nationalNumbers: true },
      psap: { msd: "acknowledge", answerSeconds: 1, talkSeconds: 2.5 },
      phones: { "+15550123": "presses-key", "+15550124": "answers" },
    },
  ],
  [
    "a call that is cleared at once is made again, though only a later list shows its end",
    [
      { at: 10.878, fault: "lost-command-bytes" },
      { at: 18.551, do: "call ambulance" },
      { at: 41.135, network: CALM },
    ],
    {
      modem: "quectel",
      cold: true,
      psap: { msd: "clear-down", answerSeconds: 40, talkSeconds: 1 },
      phones: { "+15550123": "never-answers", "+15550124": "presses-key" },
    },
  ],
  [
    "a ringing call on TCP that an outage has broken is made again",
    [
      { at: 5.116, psap: "answer-after 240" },
      { at: 5.118, do: "call ambulance" },
      { at: 15.102, fault: "drop-call" },
      { at: 15.323, network: { gsm: false, umts: false, lte: false } },
      { at: 284.659, psap: "answer-after 1" },
      { at: 285.273, network: { ...CALM, gsm: false, umts: false } },
    ],
    { modem: "release10", config: { ims: { proxy: "sip:192.0.2.1;transport=tcp" } }, card: null },
  ],
  [
    "110 is not dialled again after a reset, while the card is still unread",
    [
      { at: 0.005, do: "dial 110" },
      { at: 0.009, psap: "call-back text" },
      { at: 10.617, fault: "reset" },
      { at: 26.206, network: CALM },
    ],
    {
      modem: "basic",
      config: { ims: { proxy: "sip:192.0.2.1;transport=tcp" }, network: { steering: false } },
      network: { mcc: "242", nationalNumbers: false },
      phones: { "+15550123": "presses-key", "+15550124": "busy" },
    },
  ],
  [
    "a call-back whose ATA has lost a letter is answered again",
    [
      { at: 44.873, do: "call fire voice,text,chat" },
      { at: 50.889, psap: "call-back text" },
      { at: 56.824, fault: "lost-command-bytes" },
      { at: 75.283, network: CALM },
    ],
    {
      modem: "standard",
      network: { mcc: "242", nationalNumbers: true },
      psap: { msd: "never-asks", answerSeconds: 1, talkSeconds: 12 },
    },
  ],
  [
    "a type that could not be stored may be forgotten",
    [
      { at: 6.038, do: "call police" },
      { at: 6.04, fault: "reset" },
      { at: 25.878, fault: "modem-off" },
      { at: 44.593, network: CALM },
    ],
    {
      modem: "a7670",
      config: { ims: { proxy: "sip:192.0.2.1" } },
      storeWriteMs: 3,
      network: { mcc: "242", nationalNumbers: true },
    },
  ],
  [
    "a crash that the store tells of late keeps its own time in the emergency that it joins",
    [
      { at: 2.314, do: "dial 112" },
      { at: 9.909, do: "airbag" },
      { at: 9.911, fault: "reset" },
      { at: 9.916, fault: "store-failure" },
      { at: 22, fault: "drop-call" },
    ],
    { modem: "standard", phones: { "+15550123": "voicemail", "+15550124": "presses-key" } },
  ],
  [
    "a call that rings at a PSAP goes on when a date shows that its emergency has expired",
    [
      { at: 2.887, network: { csFault: "reject", imsFault: "reject" } },
      { at: 3.098, do: "call any text" },
      { at: 43.407, off: 40000 },
      { at: 40086.757, network: CALM },
    ],
    {
      modem: "sim7600",
      config: { gnss: { builtIn: true } },
      network: { mcc: "242", nationalNumbers: true },
      module: { ecall: false, categories: true, numericCauses: true, bootSeconds: 24 },
    },
  ],
  [
    "a cause that a call by URN has left explains the next drop in the same words",
    [
      { at: 5.578, do: "call police" },
      { at: 11.07, fault: "drop-call" },
      { at: 15.154, fault: "drop-call" },
      { at: 19.236, fault: "drop-call" },
      { at: 33.694, fault: "drop-call" },
      { at: 64.138, fault: "drop-call" },
      { at: 68.825, fault: "drop-call" },
      { at: 149.769, fault: "drop-call" },
      { at: 154.917, fault: "drop-call" },
      { at: 962.05, network: CALM },
    ],
    {
      modem: "standard",
      config: { network: { steering: false } },
      phones: { "+15550123": "answers", "+15550124": "voicemail" },
    },
  ],
  [
    "a desk that hangs up as it passes the call on has not finished with the caller",
    [
      { at: 3.427, do: "call any voice,text" },
      { at: 8.824, psap: "transfer" },
      { at: 8.839, psap: "hang-up" },
      { at: 74.215, network: CALM },
    ],
    {
      modem: "standard",
      config: { ims: { proxy: "sip:192.0.2.1;transport=tcp" } },
      phones: { "+15550123": "answers", "+15550124": "voicemail" },
    },
  ],
  [
    "a receiver at 0\u00b0, 0\u00b0 owes no position",
    [
      { at: 6.387, do: "airbag" },
      { at: 95.243, network: CALM },
    ],
    {
      modem: "basic",
      config: { contacts: [{ number: "+15550123" }, { number: "+15550124" }] },
      receiver: { latitude: 0, longitude: 0, heading: 288, speedKmh: 0, fix: true },
      phones: { "+15550123": "presses-key", "+15550124": "voicemail" },
    },
  ],
  [
    "a stored emergency outlives the one that it joins while the store is full",
    [
      { at: 6.818, do: "dial 112" },
      { at: 6.874, fault: "store-failure" },
      { at: 6.892, fault: "power-cut" },
      { at: 8.159, do: "airbag" },
      { at: 8.167, fault: "store-full" },
      { at: 8.175, fault: "reset" },
      { at: 8.422, network: { ...CALM, gsm: false, umts: false } },
    ],
    { modem: "quectel" },
  ],
  [
    "a SIP call that a change of card cut off while it rang has finished nothing",
    [
      { at: 1.156, fault: "stale-cause" },
      { at: 8.108, do: "call any text" },
      { at: 15.31, card: { locked: true } },
      { at: 51.16, network: CALM },
    ],
    {
      modem: "quectel",
      config: { ims: { proxy: "sip:192.0.2.1;transport=tcp", apn: "internet" } },
      psap: { msd: "acknowledge", answerSeconds: 8, talkSeconds: 12 },
    },
  ],
  [
    "an INVITE may lose its position when the module's prompt is lost",
    [
      { at: 10.442, do: "dial 112" },
      { at: 14.948, fault: "garbled-bytes" },
      { at: 25.036, network: CALM },
    ],
    {
      seconds: 720,
      modem: "sim7600",
      config: {
        ims: { proxy: "sip:192.0.2.1", apn: "internet" },
        contacts: [{ number: "+15550123" }, { number: "+15550124" }],
      },
      network: { mcc: "440", nationalNumbers: true },
      phones: { "+15550123": "presses-key", "+15550124": "presses-key" },
    },
  ],
  [
    "a call that outlives its cancelling and a reset is an emergency's",
    [
      { at: 8.439, fault: "stale-cause" },
      { at: 15.604, do: "dial 112" },
      { at: 32.638, do: "cancel" },
      { at: 32.642, fault: "reset" },
      { at: 41.594, network: CALM },
    ],
    {
      modem: "telit",
      config: { contacts: [{ number: "+15550123" }, { number: "+15550124" }] },
      cold: true,
      network: { mcc: "208", nationalNumbers: true },
      psap: { msd: "never-acknowledges", answerSeconds: 8, talkSeconds: 25 },
      phones: { "+15550123": "voicemail", "+15550124": "busy" },
    },
  ],
  [
    "the time of a receiver that only repeats one fix and then loses it is not kept",
    [
      { at: 13.458, receiver: { frozen: true } },
      { at: 16.568, fault: "reset" },
      { at: 20.131, receiver: { fix: false } },
      { at: 30.745, do: "airbag" },
      { at: 48.669, network: CALM },
    ],
    { modem: "telit" },
  ],
  [
    "a dial that has lost its line end does not make the next one wait as for a modem that blocks",
    [
      { at: 2.89, fault: "garbled-command-bytes" },
      { at: 2.896, card: { locked: true } },
      { at: 4.112, do: "call fire voice,text,chat" },
      { at: 38.455, network: { ...CALM, gsm: false, umts: false } },
    ],
    { modem: "quectel", network: { mcc: "208", nationalNumbers: false } },
  ],
  [
    "a SIP call that a power cut has taken from the unit has finished nothing",
    [
      { at: 8.437, do: "airbag" },
      { at: 15.414, fault: "power-cut" },
      { at: 63.691, fault: "power-cut" },
      { at: 132.71, network: CALM },
    ],
    {
      modem: "standard",
      config: { ims: { proxy: "sip:192.0.2.1;transport=tcp" } },
      network: { mcc: "724", nationalNumbers: true },
      psap: { msd: "never-acknowledges", answerSeconds: 1, talkSeconds: 90 },
    },
  ],
  [
    "a transfer that crosses the user's hang-up need not be followed",
    [
      { at: 9.393, do: "call any voice,text,chat" },
      { at: 85.591, psap: "transfer" },
      { at: 85.594, do: "hangup" },
      { at: 125.628, network: CALM },
    ],
    { modem: "release10", config: { ims: { proxy: "sip:192.0.2.1" } } },
  ],
  [
    "a typed number that needs no card is dialled once, while the unit has not noticed its card",
    [
      { at: 3.804, card: null },
      { at: 4.039, card: {} },
      { at: 21.924, do: "dial 110" },
      { at: 40.869, network: { ...CALM, gsm: false, umts: false } },
    ],
    {
      modem: "basic",
      network: { mcc: "242", nationalNumbers: true },
      psap: { msd: "never-acknowledges", answerSeconds: 1, talkSeconds: 1 },
      phones: { "+15550123": "never-answers", "+15550124": "busy" },
    },
  ],
  [
    "a type may be forgotten while the store cannot be read",
    [
      { at: 0.293, card: null },
      { at: 4.471, do: "call ambulance" },
      { at: 5.356, fault: "store-failure" },
      { at: 5.553, fault: "reset" },
      { at: 6.956, fault: "modem-restart" },
      { at: 31.433, network: { ...CALM, gsm: false, umts: false } },
    ],
    { modem: "standard", heartbeat: true, network: { mcc: "242", nationalNumbers: true } },
  ],
  [
    "a stored crash is resumed when the store is back, though its adopted call was cancelled",
    [
      { at: 0.566, do: "call ambulance" },
      { at: 40.024, do: "airbag" },
      { at: 40.625, fault: "store-failure" },
      { at: 40.873, fault: "reset" },
      { at: 42.813, hold: { pin: "cancel", seconds: 0.7 } },
      { at: 42.823, network: CALM },
    ],
    {
      modem: "sim7600",
      card: { imsi: "001010000000112", ecall: { only: true, test: "+15550101", reconfiguration: "+15550102" } },
      psap: { msd: "acknowledge", answerSeconds: 40, talkSeconds: 25 },
    },
  ],
  [
    "a stored call is resumed when the store is back, though the contacts are being rung",
    [
      { at: 3.336, psap: "answer-after never" },
      { at: 7.256, do: "call police" },
      { at: 7.266, hold: { pin: "button", seconds: 4 } },
      { at: 7.464, fault: "store-failure" },
      { at: 9.287, fault: "reset" },
      { at: 57.709, psap: "answer-after 1" },
      { at: 57.776, network: CALM },
    ],
    {
      seconds: 720,
      modem: "telit",
      config: { contacts: [{ number: "+15550123" }, { number: "+15550124" }], button: { calls: "contacts" } },
      heartbeat: true,
      phones: { "+15550123": "presses-key", "+15550124": "busy" },
    },
  ],
  [
    "a call that drops before its answer explains the later drops, though its report was not read",
    [
      { at: 4.271, do: "button" },
      { at: 9.369, fault: "drop-call" },
      { at: 19.279, fault: "drop-call" },
      { at: 24.281, fault: "drop-call" },
      { at: 28.537, fault: "drop-call" },
      { at: 42.838, fault: "drop-call" },
      { at: 77.474, fault: "drop-call" },
      { at: 157.687, fault: "drop-call" },
      { at: 162.951, fault: "drop-call" },
      { at: 313.507, fault: "drop-call" },
      { at: 318.732, fault: "drop-call" },
      { at: 960.771, network: CALM },
    ],
    {
      modem: "standard",
      config: { vehicle: null, network: { steering: false } },
      network: { mcc: "208", nationalNumbers: true },
    },
  ],
  [
    "a service that is asked for again leads again",
    [
      { at: 1.803, do: "call police" },
      { at: 4.97, card: { locked: true } },
      { at: 5.342, do: "call fire voice,text,chat" },
      { at: 5.59, do: "call police" },
      { at: 5.674, fault: "modem-off" },
      { at: 6.27, network: CALM },
    ],
    { modem: "standard", cold: true, network: { mcc: "242", nationalNumbers: true } },
  ],
  [
    "one sentence of a receiver that has stuck does not set the time for good",
    [
      { at: 4.775, receiver: { frozen: true } },
      { at: 9.63, fault: "power-cut" },
      { at: 11.259, receiver: { fix: false } },
      { at: 35.058, do: "airbag" },
      { at: 47.124, network: { ...CALM, gsm: false, umts: false } },
    ],
    { modem: "standard" },
  ],
  [
    "a crash is stored although an onset from before the last reset runs out in its debounce",
    [
      { at: 23.258, do: "airbag" },
      { at: 23.268, fault: "power-cut" },
      { at: 25.267, do: "airbag" },
      { at: 25.277, fault: "reset" },
      { at: 31.563, network: CALM },
    ],
    { modem: "a7670" },
  ],
]) {
  test(name, () => assert.equal(trial(scenario(steps, more)).failures, []));
}

test.run();
