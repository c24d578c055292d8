// All talk with the server.

const ANSWER_MS = 4000;
const RETRY_MS = 1000;
const NO_ANSWER = "The server does not answer. Try again when it does.";

// With no answer, nobody knows whether the request was taken.
export class Refusal extends Error {
  constructor({ error, field }, isAnswered = true) {
    super(error);
    Object.assign(this, { field, isAnswered });
  }
}

async function request(path, options = {}) {
  const headers = { "X-Geofire": "page", Prefer: "refusal-in-body" };
  try {
    const response = await fetch(`/v1/${path}`, { headers, ...options });
    if (response.headers.has("X-Geofire-Notes")) return { file: await response.blob(), headers: response.headers };
    if (response.status === 503) throw new Refusal({ error: NO_ANSWER }, false);
    if (response.status >= 500) throw new Refusal({ error: "The server failed. Its terminal says why." });
    const answer = await response.json();
    if (answer.error) throw Object.assign(new Refusal(answer, response.status !== 401), { isShutOut: response.status === 401 });
    return answer;
  } catch (error) {
    throw error instanceof Refusal ? error : new Refusal({ error: NO_ANSWER }, false);
  }
}

export const post = (path, body) => request(path, { method: "POST", body: body instanceof FormData ? body : JSON.stringify(body) });
export const missionPath = (name) => `missions/${encodeURIComponent(name)}`;

export async function fetchFile(format, mission) {
  const { file, headers } = await request(`files/${format}?${new URLSearchParams({ mission })}`);
  const name = decodeURIComponent(headers.get("Content-Disposition").split("''")[1]);
  return { file, name, notes: JSON.parse(headers.get("X-Geofire-Notes")) };
}

// Asks for news for ever. It returns a function that turns it to a mission, or to "" for none.
export function follow(mission, onState, onFailure) {
  let versions = [];
  let turns = 0;
  let interrupt = () => {};
  (async () => {
    for (;;) {
      const turn = turns;
      const turned = new Promise((resolve) => (interrupt = resolve));
      const query = new URLSearchParams({ mission, has: versions.join(" ") });
      const asked = request(`state?${query}`, { signal: AbortSignal.timeout(ANSWER_MS) }).catch((error) => error);
      const answer = await Promise.race([asked, turned]);
      if (turn !== turns) continue;
      try {
        if (answer instanceof Refusal) throw answer;
        versions = answer.versions;
        onState(answer);
      } catch (error) {
        if (!(error instanceof Refusal)) console.error(error);
        versions = versions.slice(0, 2);
        onFailure(error);
        await Promise.race([new Promise((resolve) => setTimeout(resolve, RETRY_MS)), turned]);
      }
    }
  })();
  return (name) => {
    mission = name;
    versions = versions.slice(0, 2); // those of the region and the plan
    turns += 1;
    interrupt();
  };
}
