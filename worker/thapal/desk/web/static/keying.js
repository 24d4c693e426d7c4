// The keying page: turns keys into commands, and the hand's state into what is shown.

import { Hand } from "./hand.js";
import { Places, ROW_KEYS } from "./places.js";
import { Viewer } from "./viewer.js";

const IDLE_MS = 90000; // with a piece on the screen and no key, after which colleagues get it
const CURTAINS = {
  connecting: ["Connecting", ""],
  loading: ["", ""],
  empty: ["Nothing to key", "The next piece will appear by itself."],
  "not yours": ["Nothing to key", "The pieces that wait are for other people, or you have just skipped them."],
  paused: ["Paused", "Press Enter to go on."],
  offline: ["No connection to the desk", "Trying again. Keep this page open: no piece or answer is lost."],
  "no database": ["The desk cannot reach its database", "Trying again. Keep this page open: no piece or answer is lost."],
  "logged out": ["You are logged out", "Press Enter to log in."],
};
const TROUBLES = ["offline", "no database", "logged out"];
const KEYS = { PageUp: "zoomIn", PageDown: "zoomOut", Home: "whole", F8: "turn", F9: "contrast" };
const SIGNS = { "/": "unreadable", "*": "foreign", "-": "skip", "+": "refer" }; // before anything is typed
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const [entry, curtain, badge, last, counts, stage] = ["entry", "curtain", "badge", "last", "counts", "stage"].map((id) =>
  document.getElementById(id),
);
const hand = new Hand(render);
const viewer = new Viewer(document.getElementById("scan"));
const places = new Places(document.getElementById("rows"), document.getElementById("hint"), entry, choose);
let shown = null;
let shownAt = 0;
let activeAt = 0;

const commands = {
  unreadable: () => answer("unreadable", null, "Unreadable"),
  foreign: () => answer("foreign", null, "Foreign"),
  skip: () => answer("skip", null, "Skipped"),
  refer: () => answer("refer", null, "Passed to a supervisor"),
  undo: () => hand.undo(),
  pause: () => hand.pause(hand.state !== "paused"),
  zoomIn: () => viewer.zoom(1),
  zoomOut: () => viewer.zoom(-1),
  whole: () => viewer.whole(),
  turn: (backwards) => viewer.turn(backwards ? -1 : 1),
  contrast: () => viewer.contrast(),
};

function answer(action, choice, words) {
  if (hand.current) hand.answer(action, choice, words, performance.now() - shownAt);
}

function choose(row) {
  if (row) answer("place", row.choice, `${[row.title, row.code].filter(Boolean).join(" ")} → ${row.route}`);
}

/** A quick typist is ahead of the matches, so the key waits for those of the text as it is. */
async function chooseWhenReady(which) {
  const [piece, text] = [shown, entry.value];
  await places.ready;
  if (shown === piece && entry.value === text) choose(places.rows[which()]);
}

function onEntry() {
  if (entry.value.trim()) places.search(entry.value);
  else places.offer(shown);
}

function onEnter() {
  if (hand.state === "logged out") location.assign("/login");
  else if (hand.state === "paused") hand.pause(false);
  else chooseWhenReady(() => places.selected);
}

function onEscape() {
  if (!entry.value) return commands.pause();
  entry.value = "";
  onEntry();
}

/** What the key does, or nothing if it is the browser's. A key that is held down answers only once. */
function actionOf({ key, code, ctrlKey, metaKey, altKey, shiftKey, repeat }) {
  const once = (action) => (repeat ? () => {} : action);
  if (ctrlKey || metaKey) {
    // On a Tamil or Punjabi keyboard, that key has another letter.
    const isZ = /^[a-z]$/i.test(key) ? key.toLowerCase() === "z" : code === "KeyZ";
    return isZ && once(commands.undo);
  }
  if (altKey) return null;
  if (key in ARROWS && shiftKey) return () => viewer.pan(...ARROWS[key]);
  if (key === "ArrowUp" || key === "ArrowDown") return () => places.step(ARROWS[key][1]);
  if (key === "Enter") return once(onEnter);
  if (key === "Escape") return once(onEscape);
  if (ROW_KEYS.includes(key)) return once(() => chooseWhenReady(() => ROW_KEYS.indexOf(key)));
  if (key in SIGNS && !entry.value) return once(commands[SIGNS[key]]);
  return key in KEYS && (() => commands[KEYS[key]](shiftKey));
}

function render() {
  const piece = hand.pieces[0]?.picture ? hand.pieces[0] : null;
  if (piece !== shown) {
    shown = piece;
    shownAt = activeAt = performance.now();
    entry.value = "";
    viewer.show(piece?.picture ?? null);
    places.offer(piece);
  }
  stage.dataset.task = hand.current?.task ?? "";
  entry.readOnly = !shown; // not during a short fault too, or a code would lose its middle digits
  renderCurtain();
  renderLast();
  const due = piece?.deadline > performance.now() ? "The sorter is waiting for this one" : "";
  say(badge, due || (piece?.is_referred ? "Passed to a supervisor" : ""));
  badge.hidden = !badge.textContent;
  const waiting = hand.waiting === null ? "" : `${hand.waiting.toLocaleString("en")} waiting · `;
  const held = hand.deskIsReady ? "" : "The desk is keeping your answers until the broker takes them · ";
  say(counts, `${held}${waiting}${hand.keyed.toLocaleString("en")} keyed`);
}

function renderCurtain() {
  const idle = hand.pieces.length ? "loading" : hand.waiting ? "not yours" : "empty";
  const state = hand.state !== "keying" ? hand.state : shown ? null : idle;
  curtain.hidden = !state;
  curtain.classList.toggle("trouble", TROUBLES.includes(state));
  CURTAINS[state]?.forEach((words, at) => say(curtain.children[at], words));
}

function renderLast() {
  const { words = "", problem, undone, undoUntil } = hand.last ?? {};
  say(last, problem ?? (undone ? `Undone: ${words}` : words));
  last.className = problem ? "problem" : !undone && undoUntil > performance.now() ? "undoable" : "";
}

/** Only when it changes, or a screen reader would say it again every second. */
function say(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

document.addEventListener("keydown", (event) => {
  activeAt = performance.now();
  if (event.isComposing || event.target.closest("a, button")) return;
  entry.focus();
  const action = actionOf(event);
  if (action) {
    event.preventDefault();
    action();
  }
});
entry.addEventListener("input", onEntry);
for (const button of document.querySelectorAll("[data-command]")) {
  button.addEventListener("click", () => commands[button.dataset.command]());
}
document.addEventListener("click", (event) => {
  activeAt = performance.now();
  if (!event.target.closest("header")) entry.focus();
});
addEventListener("beforeunload", (event) => hand.hasUnsent && hand.state !== "keying" && event.preventDefault());
addEventListener("pagehide", () => hand.leave());
setInterval(() => hand.current && performance.now() - activeAt > IDLE_MS && hand.pause(true), 1000);
hand.sync();
