// Requests to the server.

const token = new URLSearchParams(location.search).get("token");

const errorOf = (remarks, status) =>
  Object.assign(new Error(remarks[0].message), { remarks, status });

export async function post(route, body = {}) {
  const response = await fetch(`/api/${route}`, {
    method: "POST",
    headers: { "Content-Type": "application/json", "X-Katr-Token": token },
    body: JSON.stringify(body),
  }).catch(() => {
    throw errorOf([{ message: "The server does not answer.", hint: "start `katr serve` again" }]);
  });
  if (response.ok) return response;
  const isJson = response.headers.get("Content-Type") === "application/json";
  const remarks = isJson ? await response.json() : [{ message: await response.text(), hint: "" }];
  throw errorOf(remarks, response.status);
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
