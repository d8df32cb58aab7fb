// Run Python. The first message brings the files, and each later one is a request for `Session`.

import createPyodideModule from "./pyodide.asm.js";
import { loadPyodide } from "./pyodide.js";

let session;

async function start({ info, files }) {
  // Pyodide asks for its two files by address, and gets them from memory.
  const wasm = files["pyodide.bin"].stream().pipeThrough(new DecompressionStream("gzip"));
  const served = {
    "pyodide.asm.wasm": new Response(wasm, { headers: { "Content-Type": "application/wasm" } }),
    "python_stdlib.zip": new Response(files["python.zip"]),
  };
  self.fetch = async (url) => served[String(url).split("/").pop()] ?? Response.error();
  // Pyodide only warns if its WebAssembly is refused, and then waits for ever.
  const instantiate = WebAssembly.instantiateStreaming;
  const refused = new Promise((_, reject) => {
    WebAssembly.instantiateStreaming = (...args) => {
      const instance = instantiate(...args);
      instance.catch(reject);
      return instance;
    };
  });

  postMessage({ stage: "Starting Python…" });
  const indexURL = new URL(".", import.meta.url).href;
  const lockFileContents = { info, packages: {} };
  const loading = loadPyodide({ indexURL, lockFileContents, createPyodideModule });
  const pyodide = await Promise.race([loading, refused]);

  postMessage({ stage: "Starting FLINT…" });
  const extractDir = pyodide.pyimport("site").getsitepackages()[0];
  for (const name of ["flint.zip", "sympy.zip", "sympy-pfd.zip"]) {
    pyodide.unpackArchive(await files[name].arrayBuffer(), "zip", { extractDir });
  }
  pyodide.pyimport("flint");

  postMessage({ stage: "Starting SymPy…" });
  session = pyodide.pyimport("sympy_pfd.web.session").Session();
}

onmessage = async ({ data }) => {
  try {
    const reply = session ? JSON.parse(session.answer(JSON.stringify(data))) : await start(data);
    postMessage({ reply });
  } catch (error) {
    console.error(error);
    postMessage({ failure: String(error.message ?? error).trim().split("\n").pop() });
  }
};
