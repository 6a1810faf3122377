const CHECK_MILLISECONDS = 1000, PATIENCE_MILLISECONDS = 30_000;

let wake = () => {}, wanted = null;

const pause = () => new Promise(resolve => setTimeout(wake = resolve, CHECK_MILLISECONDS));

// The tool's answer, or null if there is none. No content means that the query was made for another model.
async function ask(route) {
  const answer = await fetch(`explore/${route}`, { signal: AbortSignal.timeout(PATIENCE_MILLISECONDS) })
    .then(response => response.status === 204 ? {} : response.json()).catch(() => null);
  document.querySelector("#stopped").hidden = answer !== null;
  return answer;
}

export const loadModel = async () => await ask("model") ?? pause().then(loadModel);

export function request(choices) {
  wanted = structuredClone(choices);
  document.querySelector("main").ariaBusy = true;
  wake();
}

// One request at a time, so that a slider that is dragged never builds a queue. It ends when the tool has been restarted.
export async function follow(model, show) {
  for (let shown = null; ;) {
    const asked = wanted, query = new URLSearchParams({ ...asked, output: asked.map });
    const answer = await ask(asked === shown ? "model" : `view?${query}`);
    if (answer && answer.start !== model.start) return;
    if (answer && asked !== shown) show(answer, shown = asked);
    document.querySelector("main").ariaBusy = wanted !== shown;
    if (!answer || wanted === shown) await pause();
  }
}
