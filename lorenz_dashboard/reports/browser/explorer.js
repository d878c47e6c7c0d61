// Draws figures, and lets the reader drag a marker along a curve, on a page and in an exported report.
//
// Python has made every number and word for every stop (see payload.py); this script only looks them up.
// Text is always set as text, never as markup.
// load_plotly.js and map.js are joined to the front of this file, and give it loadPlotly, AreaMap and receiveMap.

const SVG = "http://www.w3.org/2000/svg";
const KEY_STEPS = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, PageUp: 10, PageDown: -10 };
const PAUSE_BEFORE_SETTLING = 300; // milliseconds without a key press
const AROUND_THE_PLOT = 177; // pixels for the title, the axes and the legend
const READOUTS_UNDER_A_MAP = 9; // pixels more for their row, which is set tight there
const READOUTS_UNDER_A_FIGURE = 55;
const PLAY_TIME = 8000; // milliseconds for all the periods
const LONGEST_FRAME = 900; // milliseconds for one of them

function add(parent, tag, className = "", text = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.className = className;
  element.textContent = text;
  return element;
}

function addShape(parent, tag, attributes, text = "") {
  const shape = parent.appendChild(document.createElementNS(SVG, tag));
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
  shape.textContent = text;
  return shape;
}

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

// A figure, with its marks drawn on a sheet above it: moving those is far quicker than asking Plotly to.
class Chart {
  constructor(parent) {
    this.element = add(parent, "figure", "lz-chart");
    this.title = add(this.element, "figcaption", "lz-title");
    this.frame = add(this.element, "div", "lz-frame");
    this.plot = add(this.frame, "div", "lz-plot");
    this.sheet = addShape(this.frame, "svg", { class: "lz-marks", "aria-hidden": "true" });
    this.knob = add(this.frame, "div", "lz-knob"); // unseen, over the first mark, for a finger to take hold of
    this.legend = add(this.element, "div", "lz-legend");
    this.switched = new Map(); // by a layer's name, whether the reader wants it shown
    this.marks = [];
    this.redraw = () => requestAnimationFrame(() => this.draw());
    this.observer = new ResizeObserver(this.redraw);
    this.observer.observe(this.element);
    window.addEventListener("resize", this.redraw);
  }

  show(figure, plotlyAddress) {
    this.plotlyAddress = plotlyAddress;
    if (figure.digest !== this.figure?.digest) {
      this.figure = figure;
      this.title.textContent = figure.title;
      this.plot.setAttribute("role", "img");
      this.plot.setAttribute("aria-label", figure.title);
      this.listLayers();
    }
    this.draw();
  }

  listLayers() {
    const listed = JSON.stringify(this.figure.layers);
    if (listed === this.listed) return;
    this.listed = listed;
    this.legend.replaceChildren();
    for (const layer of this.figure.layers) {
      const label = add(this.legend, "label");
      const box = Object.assign(add(label, "input"), { type: "checkbox" });
      box.checked = this.switched.get(layer.name) ?? layer.shown;
      box.onchange = () => {
        this.switched.set(layer.name, box.checked);
        this.draw();
      };
      addShape(addShape(label, "svg", { viewBox: "0 0 24 12" }), "path", layer.swatch);
      add(label, "span", "", layer.name);
    }
  }

  async draw() {
    const { figure, element } = this;
    if (!figure || !element.clientWidth) return;
    const style = getComputedStyle(element);
    const size = this.size();
    const wanted = JSON.stringify([figure.digest, size, style.color, [...this.switched]]);
    if (wanted === this.drawn) return;
    this.drawn = wanted;
    this.frame.style.height = `${size.height}px`;
    this.frame.style.width = `${size.width}px`;

    const data = figure.data.map((trace) => ({ ...trace, visible: this.switched.get(trace.meta) ?? trace.visible }));
    const font = { color: style.color, family: style.fontFamily, size: 13 };
    const layout = { ...structuredClone(figure.layout), ...size, font };
    try {
      const Plotly = await loadPlotly(this.plotlyAddress);
      if (wanted !== this.drawn) return;
      await Plotly.react(this.plot, data, layout, figure.config);
    } catch {
      this.drawn = undefined;
      this.title.textContent = `${figure.title}: ${figure.failure}`;
      return;
    }
    this.title.textContent = this.figure.title;
    this.measure();
    this.mark(this.marks);
  }

  // A figure with fixed margins is the main one, and is as large as the first screen allows.
  size() {
    const { layout, isMain, square } = this.figure;
    const room = Math.floor(parseFloat(getComputedStyle(this.element).width));
    if (!isMain) return { width: room, height: layout.height };
    const { l, r, t, b } = layout.margin;
    const side = clamp(room - l - r, 220, this.largestSide());
    return { width: square ? side + l + r : room, height: side + t + b };
  }

  // Under a timeline, the curve has that much less room. Beside a map or a second figure, it leaves room for the readouts below it.
  largestSide() {
    if (this.element.closest(".lz-timed")) return clamp(window.innerHeight - 520, 250, 600);
    const scrolled = (element) => (element ? element.scrollTop + scrolled(element.parentElement) : 0);
    const top = Math.round(this.element.getBoundingClientRect().top + scrolled(this.element));
    const room = window.innerHeight - top - AROUND_THE_PLOT;
    if (this.element.closest(".lz-mapped")) return clamp(room - READOUTS_UNDER_A_MAP, 330, 600);
    const hasCompanion = this.element.parentElement.querySelector?.(".lz-rest > .lz-chart:not([hidden])");
    return hasCompanion ? clamp(room - READOUTS_UNDER_A_FIGURE, 330, 600) : clamp(room, 420, 600);
  }

  measure() {
    const area = this.plot.querySelector(".nsewdrag");
    if (!area) return;
    const [left, top, width, height] = ["x", "y", "width", "height"].map((name) => Number(area.getAttribute(name)));
    const scale = ({ range: [low, high], type }, start, length) => (value) =>
      start + length * clamp(((type === "log" ? Math.log10(value) : value) - low) / (high - low), 0, 1);
    this.area = { left, top, right: left + width, bottom: top + height };
    this.across = scale(this.plot.layout.xaxis, left, width);
    this.up = scale(this.plot.layout.yaxis, top + height, -height);
  }

  // Brackets and their labels stand outside the plotting area, so that no label can sit on a line.
  mark(marks) {
    this.marks = marks;
    if (!this.area) return;
    const { left, top, right, bottom } = this.area;
    this.sheet.replaceChildren();
    this.knob.hidden = !marks.length;
    if (marks.length) this.knob.style.translate = `${this.across(marks[0].x)}px ${this.up(marks[0].y)}px`;
    for (const mark of marks) {
      const [x, y] = [this.across(mark.x), this.up(mark.y)];
      const group = addShape(this.sheet, "g", { style: `--lz-mark: ${mark.colour}` });
      if (mark.across) {
        const [from, to] = [this.across(mark.across.start), this.across(mark.across.end)];
        addShape(group, "path", { class: "lz-guide", d: `M${x} ${y}V${top}` });
        addShape(group, "path", { class: "lz-bracket", d: `M${from} ${top}v-6H${to}v6` });
        const label = addShape(group, "text", { y: top - 12 }, mark.across.label);
        const half = label.getComputedTextLength() / 2;
        label.setAttribute("x", clamp((from + to) / 2, left + half, right + 24 - half));
      }
      if (mark.up) {
        const [from, to] = [this.up(mark.up.start), this.up(mark.up.end)];
        addShape(group, "path", { class: "lz-guide", d: `M${x} ${y}H${right}` });
        addShape(group, "path", { class: "lz-bracket", d: `M${right} ${from}h6V${to}h-6` });
        const label = addShape(group, "text", { y: -right - 13, transform: "rotate(90)" }, mark.up.label);
        const half = label.getComputedTextLength() / 2;
        label.setAttribute("x", clamp((from + to) / 2, top + half, bottom - half));
      }
      addShape(group, "circle", { class: "lz-halo", cx: x, cy: y, r: 15 });
      addShape(group, "circle", { class: "lz-handle", cx: x, cy: y, r: 7 });
    }
  }

  close() {
    this.observer.disconnect();
    window.removeEventListener("resize", this.redraw);
    window.Plotly?.purge(this.plot);
  }
}

// The finding, the curve that controls it, a slider that does the same, and the readouts.
class Explorer {
  constructor(parent) {
    this.element = add(add(parent, "div", "lz-room"), "div", "lz-explorer");
    const words = add(this.element, "div", "lz-words");
    this.origin = add(words, "p", "lz-origin");
    this.warnings = add(words, "div", "lz-warnings");
    this.sentences = { finding: add(words, "div", "lz-finding") };
    this.chart = new Chart(this.element);
    const rest = add(this.element, "div", "lz-rest");
    this.sentences.aside = add(rest, "div", "lz-aside");
    this.control = add(rest, "label", "lz-slider");
    this.label = add(this.control, "span");
    this.value = add(this.control, "b");
    this.value.setAttribute("aria-hidden", "true");
    this.slider = Object.assign(add(this.control, "input"), { type: "range", min: 0 });
    this.play = Object.assign(add(this.control, "button", "lz-play"), { type: "button" });
    this.passingWarnings = add(rest, "div", "lz-warnings");
    this.sentences.named = add(rest, "div", "lz-named");
    this.companion = new Chart(rest);
    this.map = new AreaMap(rest);
    this.readouts = add(rest, "div", "lz-readouts");
    this.turn = 0; // counts the reader's moves, so that a late reply from the server cannot undo one
    this.listenTo(this.chart);
    this.listenTo(this.companion);
    this.listen();
  }

  // The figure that the reader drags along: the curve, or the timeline if the stops are periods.
  get dragged() {
    return this.view.play ? this.companion : this.chart;
  }

  marksAt(stop) {
    return this.view.play ? stop.companionMarks : stop.marks;
  }

  listenTo(chart) {
    const { frame } = chart;
    const canMove = () => chart === this.dragged && chart.area && this.stops.length > 1;
    const follow = (event) => this.moveTo(this.nearest(event));
    const whileHeld = (name, act) =>
      frame.addEventListener(name, (event) => event.pointerId === this.grip?.pointerId && act(event));
    frame.addEventListener("pointerdown", (event) => {
      if (event.button !== 0 || !event.isPrimary || !canMove()) return;
      this.pause();
      // A finger that is not on the marker may only mean to scroll, so it moves nothing until it goes sideways or lifts.
      const firm = event.pointerType === "mouse" || event.target === chart.knob;
      this.grip = { pointerId: event.pointerId, x: event.x, y: event.y, firm };
      frame.setPointerCapture(event.pointerId);
      frame.focus({ preventScroll: true, focusVisible: false });
      if (this.grip.firm) follow(event);
    });
    whileHeld("pointermove", (event) => {
      this.grip.firm ||= Math.abs(event.x - this.grip.x) > Math.abs(event.y - this.grip.y) + 4;
      if (this.grip.firm) follow(event);
    });
    whileHeld("pointerup", follow);
    whileHeld("pointercancel", () => this.moveTo(this.find(this.resting) ?? this.view.at));
    whileHeld("lostpointercapture", () => {
      this.grip = undefined;
      this.settle();
    });
    // Plotly would lay a cover over the whole page for a drag of its own.
    for (const name of ["mousedown", "touchstart"]) {
      frame.addEventListener(name, (event) => event.stopPropagation(), { capture: true, passive: true });
    }
    frame.addEventListener("keydown", (event) => {
      const steps = { ...KEY_STEPS, Home: -Infinity, End: Infinity }[event.key];
      if (!steps || event.altKey || event.metaKey || !canMove()) return;
      event.preventDefault();
      if (this.playing) this.pause();
      this.moveTo(this.index + this.rightwards * steps);
      this.settleSoon();
    });
  }

  listen() {
    this.play.onclick = () => (this.playing ? this.pause() : this.start());
    this.slider.oninput = () => this.moveTo(this.slider.valueAsNumber);
    this.slider.onchange = () => this.settleSoon();
    this.slider.onpointerdown = () => this.pause();
    this.slider.onpointerup = () => this.settle();
    this.element.addEventListener("focusout", () => this.grip || this.playing || this.settle());
  }

  // Go through the periods from here, or from the first if this is the last. The server hears only the end.
  start() {
    const isAtEnd = () => this.index === this.stops.length - 1;
    if (isAtEnd()) this.moveTo(0);
    const step = () => {
      this.moveTo(this.index + 1);
      if (isAtEnd()) this.pause();
    };
    this.playing = setInterval(step, Math.min(PLAY_TIME / this.stops.length, LONGEST_FRAME));
    this.play.textContent = this.view.play.stop;
  }

  pause() {
    this.playing = clearInterval(this.playing);
    this.play.textContent = this.view.play?.start ?? "";
    this.settle();
  }

  // Distance across decides; height only tells apart stops that stand above one another.
  nearest(event) {
    const { frame, across, up } = this.dragged;
    const { left, top } = frame.getBoundingClientRect();
    const distances = this.stops.map((stop) => this.marksAt(stop)[0]).map((mark) =>
      mark ? Math.abs(left + across(mark.x) - event.x) + Math.abs(top + up(mark.y) - event.y) / 200 : Infinity);
    return distances.indexOf(Math.min(...distances));
  }

  // A place is known by its setting, since the server may send other stops at any time.
  get place() {
    return JSON.stringify(this.stops[this.index].setting);
  }

  find(place) {
    const index = this.stops.findIndex((stop) => JSON.stringify(stop.setting) === place);
    return index < 0 ? undefined : index;
  }

  show(view, onSettle = () => {}) {
    // While the reader is ahead of the server, their own position stands.
    const late = this.stops && view.turn < this.turn;
    const own = this.stops && (late || this.grip || this.playing || this.place !== this.resting) ? this.place : undefined;
    Object.assign(this, { view, onSettle, stops: view.stops, turn: Math.max(this.turn, view.turn) });
    if (!late || this.find(own) === undefined) this.resting = JSON.stringify(view.stops[view.at].setting);
    this.rightwards = this.marksAt(view.stops.at(-1))[0]?.x < this.marksAt(view.stops[0])[0]?.x ? -1 : 1;
    this.standing = view.stops[0].warnings.filter((one) => view.stops.every((stop) => stop.warnings.includes(one)));

    const movable = view.stops.length > 1;
    this.element.classList.toggle("lz-timed", Boolean(view.play));
    this.element.classList.toggle("lz-mapped", Boolean(view.map));
    for (const chart of [this.chart, this.companion]) {
      const isDragged = chart === this.dragged;
      chart.element.classList.toggle("lz-movable", movable && isDragged);
      chart.frame.tabIndex = movable && isDragged ? 0 : -1;
      chart.frame.role = movable && isDragged ? "slider" : "group";
      chart.frame.ariaLabel = isDragged ? view.hint : null;
      chart.frame.ariaValueText = chart.frame.ariaValueMax = chart.frame.ariaValueNow = null;
      chart.title.dataset.hint = movable && isDragged ? view.invitation : "";
    }
    if (!view.play) this.playing = clearInterval(this.playing);
    this.play.hidden = !view.play;
    this.play.textContent = view.play ? view.play[this.playing ? "stop" : "start"] : "";
    this.control.hidden = !movable;
    this.companion.element.hidden = !view.companion;
    this.slider.max = view.stops.length - 1;
    this.label.textContent = view.label;
    this.origin.textContent = view.origin;
    this.reserveRoom();
    this.listReadouts(view.readouts.length);
    this.paint(this.find(own) ?? view.at);
    this.map.show(view.map);
  }

  // Behind each sentence stands its longest form, unseen, so that nothing below it jumps during a drag.
  reserveRoom() {
    for (const [name, place] of Object.entries(this.sentences)) {
      const longest = this.stops.reduce((text, stop) => (stop[name].length > text.length ? stop[name] : text), "");
      if (!place.firstChild) add(place, name === "finding" ? "h2" : "p");
      place.dataset.longest = longest;
      place.hidden = !longest;
    }
  }

  listReadouts(count) {
    if (this.readouts.children.length === count) return;
    this.readouts.replaceChildren();
    for (let made = 0; made < count; made++) {
      const readout = add(this.readouts, "details", "lz-readout");
      const summary = add(readout, "summary");
      for (const part of ["label", "text", "detail"]) add(summary, "span", `lz-${part}`);
      add(readout, "p", "lz-help");
    }
  }

  moveTo(index) {
    const next = clamp(index, 0, this.stops.length - 1);
    if (next !== this.index) this.paint(next);
  }

  paint(index) {
    const { view, chart } = this;
    const stop = this.stops[index];
    this.index = index;
    for (const [name, place] of Object.entries(this.sentences)) place.firstChild.textContent = stop[name];
    // A warning that comes and goes stands below the controls, which would otherwise move under the hand.
    for (const place of [this.warnings, this.passingWarnings]) place.replaceChildren();
    for (const number of stop.warnings) {
      add(this.standing.includes(number) ? this.warnings : this.passingWarnings, "p", "", view.warnings[number]);
    }
    view.readouts.forEach((common, number) => {
      const readout = { ...common, ...stop.readouts[number] };
      const element = this.readouts.children[number];
      element.title = readout.help;
      for (const [part, text] of Object.entries(readout)) element.querySelector(`.lz-${part}`).textContent = text;
    });
    this.slider.value = index;
    this.value.textContent = stop.text;
    const last = this.stops.length - 1;
    const { frame } = this.dragged;
    const spoken = view.play ? stop.named : `${stop.text}. ${stop.finding}`;
    this.slider.ariaValueText = frame.ariaValueText = last ? spoken : null;
    frame.ariaValueMax = last || null;
    frame.ariaValueNow = last ? (this.rightwards > 0 ? index : last - index) : null;
    chart.show(stop.figure ?? view.figure, view.plotly);
    chart.mark(stop.marks);
    this.map.light(stop.lit, view.play ? index : undefined);
    if (view.companion) {
      this.companion.show(view.companion, view.plotly);
      this.companion.mark(stop.companionMarks);
    }
  }

  settleSoon() {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.settle(), PAUSE_BEFORE_SETTLING);
  }

  settle() {
    clearTimeout(this.timer);
    if (this.place === this.resting) return;
    this.resting = this.place;
    this.turn += 1;
    this.onSettle({ setting: this.stops[this.index].setting, turn: this.turn });
  }

  close() {
    clearTimeout(this.timer);
    clearInterval(this.playing);
    this.chart.close();
    this.companion.close();
    this.map.close();
  }
}

const mounted = new WeakMap();

// Streamlit calls this again whenever the data or the theme change. A report calls it once.
export default function mount({ parentElement, data: sent, setStateValue }) {
  if (sent.packedMap) return receiveMap(sent);
  const data = { ...JSON.parse(sent.packed ?? "{}"), ...sent };
  if (!mounted.has(parentElement)) {
    mounted.set(parentElement, data.stops ? new Explorer(parentElement) : new Chart(parentElement));
  }
  const shown = mounted.get(parentElement);
  if (data.stops) {
    shown.show(data, (settled) => setStateValue?.("settled", settled));
  } else {
    shown.show(data.figure, data.plotly);
    shown.mark(data.marks);
  }
  // Streamlit also calls this when new data overtake the last, while the figure is still on the page.
  return () => parentElement.isConnected || shown.close();
}
