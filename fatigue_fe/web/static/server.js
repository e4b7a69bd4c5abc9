// Asking the server. A refusal is thrown as an Error with its message, and the key at fault.

const GONE = "The server does not answer. Start it again with fatigue-fe serve.";

export const description = await (await fetch("api/form")).json();
const TABLE_MEGABYTES = description.limits.table_megabytes;

const refusal = ({ error, labelled, key }) => Object.assign(new Error(labelled ?? error), { key });

async function post(route, body, signal) {
  const response = await fetch(`api/${route}`, { method: "POST", body, signal }).catch(() => {
    throw new Error(GONE);
  });
  if (!response.ok) throw refusal(await response.json());
  return response;
}

export const ask = async (route, values) => (await post(route, JSON.stringify(values))).json();

export async function send(route, file) {
  if (file.size > TABLE_MEGABYTES * 1e6) {
    throw new Error(`${file.name} is more than the page's limit of ${TABLE_MEGABYTES} MB. Use the command for it.`);
  }
  return (await post(`${route}?name=${encodeURIComponent(file.name)}`, file)).json();
}

// For slow work, which answers in lines: its progress, and at last its answer.
export async function askSlowly(route, values, bar, signal) {
  const reader = (await post(route, JSON.stringify(values), signal)).body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    const lines = (rest + part.value).split("\n");
    rest = lines.pop();
    for (const line of lines.map((text) => JSON.parse(text))) {
      if (line.error) throw refusal(line);
      if (!line.progress) return line.answer;
      if (line.progress.total) bar.value = line.progress.done / line.progress.total;
      else bar.removeAttribute("value");
    }
  }
  throw new Error(GONE);
}
