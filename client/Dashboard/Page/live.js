// Asking the server again and again, and saying so when it cannot answer.
const pollInterval = 2000;
const hurriedInterval = 400;
const longestRequest = 20000;

class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

async function get(path, query) {
  let response, body;
  try {
    response = await fetch(addressOf(`/api/${path}`, query), { signal: AbortSignal.timeout(longestRequest) });
    body = await response.json();
  } catch {
    throw new Refusal(0, "");
  }

  if (!response.ok) {
    throw new Refusal(response.status, body.error);
  }

  return { body, isPending: response.status === 202, total: +response.headers.get("X-Total-Count") };
}

function adviceOn({ status, message }) {
  switch (status) {
    case 0:
      return ["The dashboard cannot be reached.", "Check that 'portfolio dashboard' is still running. This page keeps trying."];
    case 401:
      return ["You are signed out.", "Reload the page, and give the token again."];
    case 503:
      return [
        "The cluster or its store cannot be reached.",
        `${message} On a cluster, check that Redis and a silo are running. This page keeps trying.`,
      ];
    default:
      return ["This cannot be shown.", message];
  }
}

let lastAnswer = null;

function showTrouble(refusal) {
  const isOutage = refusal != null && [0, 401, 503].includes(refusal.status);
  document.body.classList.toggle("stale", refusal != null && (isOutage || refusal.status === 404));
  show("loading", false);
  if (show("trouble", refusal != null)) {
    const [title, advice] = adviceOn(refusal);
    const since = lastAnswer && isOutage ? ` What is below is from ${clockTime(lastAnswer)}.` : "";
    fill("trouble", element("b", `${title} `), advice + since);
  } else {
    lastAnswer = Date.now();
  }
}

// Runs `update` for as long as the page is seen. It returns true to run again sooner. The result runs it at once.
function follow(update, onAnswer = showTrouble) {
  let [timer, isUpdating, isWantedAgain] = [0, false, false];
  document.addEventListener("visibilitychange", () => document.hidden || run());
  run();
  return run;

  async function run() {
    clearTimeout(timer);
    isWantedAgain = isUpdating;
    if (isUpdating) {
      return;
    }

    let isHurried = false;
    isUpdating = true;
    try {
      isHurried = await update();
      onAnswer(null);
    } catch (failure) {
      if (!(failure instanceof Refusal)) {
        throw failure;
      }

      onAnswer(failure);
    } finally {
      isUpdating = false;
      const interval = isHurried ? hurriedInterval : pollInterval;
      timer = setTimeout(() => document.hidden || run(), isWantedAgain ? 0 : interval);
    }
  }
}
