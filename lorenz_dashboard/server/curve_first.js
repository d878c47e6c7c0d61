// When a page opens, the browser paints its curve before it builds the controls and the tables.
//
// Python must run the controls first, since they say what to compute, and Streamlit would build them in that order.
// So this holds back some of the server's messages for a moment. None is changed or lost, and one that is not
// understood is passed on. startup.py puts this script in the page's head, after load_plotly.js.
(() => {
  // Field numbers in Streamlit's ForwardMsg and its metadata. tests/test_server.py compares them with Streamlit's.
  const FIELDS = { "hash": 1, "metadata": 2, "delta_path": 2, "new_session": 4, "script_finished": 6, "ref_hash": 11 };
  const [MAIN, SIDE_PANEL] = [0, 1];
  const WAIT_FOR_SERVER = 1000; // milliseconds, after which a slow analysis shows its controls and its progress
  const WAIT_FOR_PAINT = 3000;

  function* integers(bytes, cursor = { at: 0 }) {
    for (let value = 0, scale = 1; cursor.at < bytes.length; ) {
      const byte = bytes[cursor.at++];
      value += (byte % 128) * scale;
      scale *= 128;
      if (byte >= 128) continue;
      yield value;
      [value, scale] = [0, 1];
    }
  }

  // The fields of a protocol buffer by number, as far as they are integers or runs of bytes.
  function fields(bytes = []) {
    const [found, cursor] = [{}, { at: 0 }];
    const numbers = integers(bytes, cursor);
    for (const tag of numbers) {
      if (tag % 8 !== 0 && tag % 8 !== 2) break;
      const { value } = numbers.next();
      found[tag >> 3] = tag % 8 ? bytes.subarray(cursor.at, (cursor.at += value)) : value;
    }
    return found;
  }

  // `path` is an element's place on the page, and is empty for any other message.
  function read(data) {
    const message = fields(new Uint8Array(data));
    const path = [...integers(fields(message[FIELDS.metadata])[FIELDS.delta_path] ?? [])];
    const hash = String(message[FIELDS.ref_hash] ?? message[FIELDS.hash]);
    return { data, path, hash, starts: FIELDS.new_session in message, ends: FIELDS.script_finished in message };
  }

  // The server sends only the hash of a curve that the browser has lately seen.
  const curves = new Set();
  function isCurve({ data, path, hash }) {
    if (path[0] === MAIN && new TextDecoder().decode(data).includes('"isMain": true')) curves.add(hash);
    return curves.has(hash);
  }

  function standsAbove(path, curve) {
    const parting = path.findIndex((step, depth) => step !== curve[depth]);
    return path[0] === MAIN && (parting < 0 || path[parting] < curve[parting]);
  }

  // Plotly is run while the browser would otherwise be waiting for the server. A figure reports any failure.
  const startPlotly = () => loadPlotly(document.getElementById("lorenz-plotly").href).catch(() => {});

  window.WebSocket = class extends WebSocket {
    #stage = "passing"; // and, while a page opens, "heading", "controls" and "painting"
    #held = [];
    #timer;
    #opening = true; // whether the next request opens a page

    constructor(...given) {
      super(...given);
      this.addEventListener("message", (event) => {
        if (!event.isTrusted || this.#stage === "passing" || !(event.data instanceof ArrayBuffer)) return;
        event.stopImmediatePropagation();
        this.#sort(read(event.data));
      });
      this.addEventListener("close", () => this.#release());
      window.addEventListener("lorenz-drawn", () => {
        if (this.#stage === "painting") requestAnimationFrame(() => setTimeout(() => this.#release()));
      });
      document.addEventListener("click", (event) => {
        const link = event.target.closest?.("a[href]");
        if (link?.origin === location.origin && link.pathname !== location.pathname) this.#opening = true;
      }, { capture: true });
    }

    send(data) {
      super.send(data);
      if (!this.#opening) return;
      this.#opening = false;
      this.#release();
      this.#stage = "heading";
      startPlotly();
    }

    #sort(message) {
      if (this.#stage === "painting") {
        this.#held.push(message);
      } else if (isCurve(message)) {
        const above = ({ path }) => standsAbove(path, message.path);
        for (const each of [...this.#held.filter(above), message]) this.#pass(each);
        this.#held = this.#held.filter((each) => !above(each));
        this.#hold("painting", WAIT_FOR_PAINT);
      } else if (message.ends || (message.starts && this.#stage === "controls")) {
        this.#held.push(message);
        this.#release();
      } else if (this.#stage === "controls") {
        this.#held.push(message);
      } else {
        // The side panel's first control is let through, so that the panel takes its room before the curve does.
        this.#pass(message);
        if (message.path[0] === SIDE_PANEL) this.#hold("controls", WAIT_FOR_SERVER);
      }
    }

    #hold(stage, longest) {
      this.#stage = stage;
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.#release(), longest);
    }

    #release() {
      clearTimeout(this.#timer);
      this.#stage = "passing";
      for (const message of this.#held.splice(0)) this.#pass(message);
    }

    #pass({ data }) {
      this.dispatchEvent(new MessageEvent("message", { data }));
    }
  };
})();
