// Fetch Python and the packages, with progress.

async function get(name, options) {
  const response = await fetch(new URL(name, import.meta.url), options);
  if (!response.ok) throw new Error(`${name.split("?")[0]} gave HTTP status ${response.status}`);
  return response;
}

async function read(response, onChunk) {
  const reader = response.body.getReader();
  const chunks = [];
  for (let next; !(next = await reader.read()).done; ) {
    chunks.push(next.value);
    onChunk(next.value.length);
  }
  return new Blob(chunks);
}

export async function download(signal, onProgress) {
  const manifest = await (await get("manifest.json", { signal, cache: "no-cache" })).json();
  const total = manifest.downloads.reduce((sum, file) => sum + file.size, 0);
  let received = 0;
  const files = await Promise.all(
    manifest.downloads.map(async ({ name, sha256 }) => {
      // The hash keeps a browser from using its copy of a file from an earlier build.
      const response = await get(`${name}?${sha256.slice(0, 16)}`, { signal });
      return [name, await read(response, (size) => onProgress((received += size), total))];
    }),
  );
  return { info: manifest.pyodide, files: Object.fromEntries(files) };
}
