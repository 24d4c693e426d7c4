// Requests to the desk.

const PATIENCE_MS = 8000;
const formToken = document.querySelector("main").dataset.formToken;

/** The desk answered, and said no. Any other error means that it did not answer. */
export class Refusal extends Error {
  constructor(status, problem) {
    super(problem);
    this.status = status;
  }
}

export async function request(path, { body, patience = PATIENCE_MS } = {}) {
  const post = body && {
    method: "POST",
    headers: { "Content-Type": "application/json", "X-Form-Token": formToken },
    body: JSON.stringify(body),
    keepalive: true, // it is sent even if the tab is closing
  };
  const response = await fetch(path, { signal: AbortSignal.timeout(patience), ...post });
  if (response.ok) return response;
  const { problem } = await response.json();
  throw new Refusal(response.status, problem);
}

export const ask = async (path, body) => (await request(path, { body })).json();

export function randomName() {
  return Array.from(crypto.getRandomValues(new Uint32Array(3)), (part) => part.toString(36)).join("");
}
