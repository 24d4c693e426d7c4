// The pieces that this page holds, and the answers on their way to the desk.
// Only one request is out at a time, so the page and the desk always agree on who holds what.

import { Refusal, ask, randomName, request } from "./server.js";

const TURN_MS = 1000;
const PICTURE_MS = 70000;

export class Hand {
  pieces = []; // the first is on the screen
  state = "connecting"; // or "keying", "paused", "offline", "no database", "logged out"
  last = null; // the latest answer: { piece, words, undoUntil, problem, undone }
  waiting = null;
  keyed = 0;
  deskIsReady = true;

  #tab = randomName();
  #unsent = [];
  #undoing = null;
  #paused = false;
  #busy = false;
  #again = false;
  #timer;
  #onChange;

  constructor(onChange) {
    this.#onChange = onChange;
  }

  /** The piece that may be answered now. */
  get current() {
    const piece = this.pieces[0];
    return this.state === "keying" && !this.#undoing && piece?.picture ? piece : null;
  }

  get hasUnsent() {
    return this.#unsent.length > 0;
  }

  answer(action, choice, words, tookMs) {
    const piece = this.pieces.shift();
    const given = { task: piece.task, nonce: randomName(), action, choice, took_ms: Math.round(tookMs) };
    const counts = action !== "skip" && action !== "refer";
    this.last = { piece, given, words, counts, undoUntil: Infinity };
    this.#unsent.push(this.last);
    this.keyed += counts;
    this.#act();
  }

  undo() {
    if (this.state !== "keying" || !this.last?.given || this.last.problem || this.last.undone) return;
    this.#undoing = this.last;
    this.#act();
  }

  pause(paused) {
    this.#paused = paused;
    this.pieces = [];
    this.state = paused ? "paused" : "connecting";
    this.#act();
  }

  /** For a tab that is closing, and cannot wait for its turn. */
  leave() {
    const answers = this.#unsent.map((answer) => answer.given);
    ask("/api/turn", { tab: this.#tab, answers, leaving: true }).catch(() => {});
    this.pieces = [];
  }

  async sync() {
    clearTimeout(this.#timer);
    this.#again = this.#busy;
    if (this.#busy) return;
    this.#busy = true;
    const leaving = this.#paused;
    try {
      if (this.#undoing && !this.hasUnsent) await this.#undo();
      await this.#turn(leaving);
      this.state = this.#paused ? "paused" : "keying";
    } catch (error) {
      this.state = { 401: "logged out", 403: "logged out", 503: "no database" }[error.status] ?? "offline";
    }
    this.#busy = false;
    this.#onChange();
    const isResting = this.state === "logged out" || (this.state === "paused" && leaving);
    if (this.#again || (this.#undoing && this.state === "keying")) this.sync();
    else if (!isResting) this.#timer = setTimeout(() => this.sync(), TURN_MS);
  }

  #act() {
    this.#onChange();
    this.sync();
  }

  async #turn(leaving) {
    const sent = [...this.#unsent];
    const holding = this.pieces.map((piece) => piece.task);
    const answers = sent.map((answer) => answer.given);
    const reply = await ask("/api/turn", { tab: this.#tab, holding, answers, leaving });
    this.#unsent.splice(0, sent.length);
    for (const answer of sent) this.#settle(answer, reply.results[answer.given.nonce]);
    this.waiting = reply.waiting;
    this.deskIsReady = reply.ready;
    if (!this.#paused) this.#take(reply);
  }

  #settle(answer, { problem, undo_ms }) {
    answer.undoUntil = performance.now() + (undo_ms ?? 0);
    if (problem) {
      answer.problem = problem;
      this.keyed -= answer.counts;
      this.last = answer;
      if (this.#undoing === answer) this.#undoing = null;
    }
    setTimeout(this.#onChange, undo_ms + 1);
  }

  /** The piece on the screen stays there, unless it is lost. The desk chooses what comes after it. */
  #take({ pieces, lost }) {
    const kept = this.pieces.slice(0, 1).filter((piece) => !lost.includes(piece.task));
    const placed = [...kept, ...this.#unsent.map((answer) => answer.piece)].map((piece) => piece.task);
    const dealt = pieces
      .filter((piece) => !placed.includes(piece.task))
      .map((piece) => this.pieces.find((known) => known.task === piece.task) ?? withDeadline(piece));
    this.pieces = [...kept, ...dealt].slice(0, 2);
    for (const piece of this.pieces) piece.loading ??= this.#load(piece);
  }

  async #undo() {
    const answer = this.#undoing;
    try {
      await ask("/api/undo", { tab: this.#tab, task: answer.given.task, nonce: answer.given.nonce });
      this.pieces = [answer.piece, ...this.pieces].slice(0, 2);
      this.keyed -= answer.counts;
      answer.undone = true;
    } catch (error) {
      if (error.status !== 409) throw error;
      answer.problem = error.message;
    }
    this.#undoing = null;
  }

  async #load(piece) {
    try {
      const response = await request(`/api/pictures/${piece.task}`, { patience: PICTURE_MS });
      const focus = response.headers.get("X-Focus")?.split(",").map(Number);
      piece.picture = { bitmap: await createImageBitmap(await response.blob()), focus };
    } catch (error) {
      piece.loading = null; // the next turn tries again
      if (error instanceof Refusal && error.status === 404) {
        this.pieces = this.pieces.filter((other) => other !== piece);
        this.sync();
      }
    }
    this.#onChange();
  }
}

function withDeadline(piece) {
  return { ...piece, deadline: piece.deadline_in_ms && performance.now() + piece.deadline_in_ms };
}
