// The page's handle on the worker.

import { download } from "./downloads.js";

const megabytes = (bytes) => (bytes / 1e6).toFixed(1);

export class Engine {
  #onProgress;
  #downloaded; // kept, so that a new worker needs no new download
  #controller = new AbortController();
  #worker;
  #starting;

  /** `onProgress` gets a sentence and, where it is known, the fraction that is done. */
  constructor(onProgress) {
    this.#onProgress = onProgress;
  }

  /** Whether Python has started, and not been stopped since. */
  ready = false;

  async start() {
    await (this.#starting ??= this.#start(this.#controller.signal));
  }

  /** Send one message, and wait for its reply before the next. It rejects if `stop` is called. */
  ask(message) {
    const { signal } = this.#controller;
    return new Promise((resolve, reject) => {
      signal.onabort = () => reject(signal.reason);
      this.#worker.onerror = (event) => reject(new Error(event.message ?? "a script is missing"));
      this.#worker.onmessage = ({ data }) => {
        if (data.stage) this.#onProgress(data.stage);
        else if ("failure" in data) reject(new Error(data.failure));
        else resolve(data.reply);
      };
      this.#worker.postMessage(message);
    });
  }

  // To interrupt Python and keep it would take shared memory, and so headers that few hosts send.
  stop() {
    this.#controller.abort();
    this.#controller = new AbortController();
    this.#worker?.terminate();
    this.#worker = this.#starting = undefined;
    this.ready = false;
  }

  async #start(signal) {
    this.#onProgress("Loading…");
    this.#downloaded ??= await download(signal, (received, total) => {
      if (signal.aborted) return;
      const words = `Loading: ${megabytes(received)} of ${megabytes(total)} MB`;
      this.#onProgress(words, received / total);
    });
    signal.throwIfAborted();
    this.#worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    await this.ask(this.#downloaded);
    this.ready = true;
  }
}
