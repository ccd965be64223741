// Requests to the server.

const token = new URLSearchParams(location.search).get("token");

export async function post(route, body = {}) {
  const response = await fetch(`/api/${route}`, {
    method: "POST",
    headers: { "Content-Type": "application/json", "X-Katr-Token": token },
    body: JSON.stringify(body),
  }).catch(() => {
    throw new Error("The server does not answer.\n  start `katr serve` again");
  });
  if (response.ok) return response;
  throw Object.assign(new Error(await response.text()), { status: response.status });
}

export const ask = async (route, body) => (await post(route, body)).json();

/** `task`, run one at a time. Calls made meanwhile become one further run, so no queue grows. */
export function coalesced(task) {
  let running = false;
  let wanted = false;
  return async () => {
    wanted = true;
    if (running) return;
    running = true;
    while (wanted) {
      wanted = false;
      await task().catch(reportError);
    }
    running = false;
  };
}
