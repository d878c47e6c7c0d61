// The map beside the curve. It is joined to the front of explorer.js, whose helpers it uses.
//
// A map's drawing (see map_payload.py) comes apart from the stops, which only name it by its digest.
// So it crosses the network once, and a stop says no more than which stretch of the curve is lit.

const MAP_ARRIVED = "lorenz-map";
const MOST_ZOOM = 9;

export function receiveMap({ digest, packedMap }) {
  if (window.lorenzMap?.digest === digest) return;
  window.lorenzMap = { digest, ...JSON.parse(packedMap) };
  window.dispatchEvent(new Event(MAP_ARRIVED));
}

function setShade(shape, shade) {
  shape.style.fill = shade === null ? "url(#lz-stripes)" : `var(--lz-shade-${shade})`;
  shape.classList.toggle("lz-missing", shade === null);
}

function isInPart({ place }, { part, tied }) {
  return part !== null && place >= part && place < part + tied;
}

export class AreaMap {
  constructor(parent) {
    this.element = add(parent, "figure", "lz-map");
    this.title = add(this.element, "figcaption", "lz-title");
    this.frame = add(this.element, "div", "lz-map-frame");
    this.canvas = addShape(this.frame, "svg", { role: "img" });
    this.tip = add(this.frame, "div", "lz-map-tip");
    this.key = add(this.element, "div", "lz-map-key");
    this.caption = add(this.element, "p", "lz-map-caption");
    this.refresh = () => this.draw();
    window.addEventListener(MAP_ARRIVED, this.refresh);
    window.addEventListener("resize", this.refresh);
    for (const name of ["pointermove", "pointerdown"]) this.canvas.addEventListener(name, (event) => this.point(event));
    this.canvas.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && this.point());
    this.canvas.addEventListener("dblclick", (event) => this.zoomAt(event));
  }

  show(digest) {
    this.digest = digest;
    this.element.hidden = !digest;
    this.draw();
  }

  draw() {
    const map = window.lorenzMap;
    if (!this.digest || map?.digest !== this.digest) return;
    if (map !== this.map) {
      this.map = map;
      this.title.textContent = map.title;
      this.caption.textContent = map.caption;
      this.drawAreas();
      this.drawKey();
      this.painted = undefined;
      this.light(this.lit, this.period);
    }
    const { style } = this.element;
    const onDark = Number(getComputedStyle(this.element).color.match(/[\d.]+/)[0]) > 128;
    map.shades[onDark ? "dark" : "light"].forEach((colour, shade) => style.setProperty(`--lz-shade-${shade}`, colour));
    style.setProperty("--lz-faded", map.faded);
    style.setProperty("--lz-line", `${map.lineWidth}px`);
    this.staggerCrowdedLabels();
  }

  staggerCrowdedLabels() {
    const boxes = [...this.key.querySelectorAll(".lz-shade-labels span")].map((label) => label.getBoundingClientRect());
    const crowded = boxes.some((box, number) => number > 0 && box.left < boxes[number - 1].right + 3);
    this.key.classList.toggle("lz-crowded", crowded);
  }

  drawAreas() {
    const { canvas, map } = this;
    canvas.replaceChildren();
    canvas.setAttribute("aria-label", `Map. ${map.title}`);
    const stripes = { id: "lz-stripes", width: 22, height: 22, patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)" };
    addShape(addShape(canvas, "pattern", stripes), "rect", { width: 6, height: 22, fill: "#858b93" });
    for (const [x, y, width, height] of map.insets) addShape(canvas, "rect", { x, y, width, height, class: "lz-inset" });
    this.areas = new Map();
    for (const [name, d, place, shade, figures] of map.areas) {
      const shape = addShape(canvas, "path", { d, class: "lz-area" });
      setShade(shape, shade);
      this.areas.set(shape, { name, d, place, shade, figures });
    }
    [this.whole, this.part, this.pointed] = ["whole", "part", "pointed"].map((kind) =>
      addShape(canvas, "path", { class: `lz-outline lz-${kind}` }));
    this.zoom = MOST_ZOOM;
    this.zoomAt();
  }

  drawKey() {
    const { words, key, shades, areas } = this.map;
    this.key.replaceChildren();
    for (const kind of ["lit", "rest"]) {
      add(this.key, "span", "", words[kind]);
      const row = add(this.key, "span", `lz-shades lz-shades-${kind}`);
      for (const shade of shades.light.keys()) add(row, "i").style.background = `var(--lz-shade-${shade})`;
      const other = kind === "lit" ? "part" : "missing";
      const used = other === "part" || areas.some(([, , place]) => place === null);
      add(this.key, "span", used ? `lz-sample lz-sample-${other}` : "", used ? words[other] : "");
    }
    const labels = add(this.key, "span", "lz-shade-labels");
    for (const [place, text] of key) add(labels, "span", "", text).style.left = `${(100 * place) / shades.light.length}%`;
  }

  // A map that follows periods has a frame for each, with every area's place, shade and figures.
  paint(period) {
    const frame = this.map.frames[period];
    if (!frame || period === this.painted) return;
    this.painted = period;
    let number = 0;
    for (const [shape, area] of this.areas) {
      const [place, shade, figures] = frame[number++];
      if (shade !== area.shade) setShade(shape, shade);
      Object.assign(area, { place, shade, figures });
    }
  }

  light(lit, period) {
    Object.assign(this, { lit, period });
    if (!lit || !this.map || this.map.digest !== this.digest) return;
    this.paint(period);
    const outlines = { whole: "", part: "" };
    for (const [shape, area] of this.areas) {
      const inShare = area.place !== null && area.place >= lit.first && area.place <= lit.last;
      if (inShare !== area.inShare) shape.classList.toggle("lz-lit", inShare);
      area.inShare = inShare;
      if (inShare) outlines[isInPart(area, lit) ? "part" : "whole"] += area.d;
    }
    this.whole.setAttribute("d", outlines.whole);
    this.part.setAttribute("d", outlines.part);
    this.point();
  }

  point(event) {
    const area = this.areas?.get(event?.target);
    this.tip.hidden = !area;
    this.pointed?.setAttribute("d", area?.d ?? "");
    if (!area) return;
    const { words } = this.map;
    const standing = area.inShare ? words[isInPart(area, this.lit) ? "part" : "lit"] : "";
    this.tip.replaceChildren();
    add(this.tip, "b", "", area.name);
    add(this.tip, "div", "", [area.figures || words.missing, standing].join("\n").trim());
    const { left, top, width } = this.frame.getBoundingClientRect();
    this.tip.style.left = `${clamp(event.x - left - this.tip.offsetWidth / 2, 0, width - this.tip.offsetWidth)}px`;
    this.tip.style.top = `${event.y - top - this.tip.offsetHeight - 14}px`;
  }

  // Each double click comes three times closer, and the one after the closest shows the whole again.
  zoomAt(event) {
    const { width, height } = this.map;
    this.zoom = this.zoom < MOST_ZOOM ? 3 * this.zoom : 1;
    let [x, y] = [0, 0];
    if (this.zoom > 1) {
      const at = new DOMPoint(event.x, event.y).matrixTransform(this.canvas.getScreenCTM().inverse());
      [x, y] = [at.x - width / this.zoom / 2, at.y - height / this.zoom / 2];
    }
    this.canvas.setAttribute("viewBox", `${x - 8} ${y - 8} ${width / this.zoom + 16} ${height / this.zoom + 16}`);
    this.title.dataset.hint = this.map.zoomHints[Number(this.zoom === MOST_ZOOM)];
  }

  close() {
    window.removeEventListener(MAP_ARRIVED, this.refresh);
    window.removeEventListener("resize", this.refresh);
  }
}
