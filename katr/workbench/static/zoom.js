// Zooming and panning the graph. Panning is scrolling, so the keys and a finger do it too.
import { byId } from "./dom.js";

const [SMALLEST, LARGEST, STEP] = [0.02, 3, 1.25];
const FIT_AT_MOST = 1.25;
const MARGIN = 34;
const LEAST_DRAG = 4;

export class Zoom {
  #frame = byId("network");
  #scale = null; // null while the graph is kept fitted

  constructor() {
    const frame = this.#frame;
    const acts = { "+": () => this.#by(STEP), "-": () => this.#by(1 / STEP), 0: () => this.fit() };
    byId("zoom-in").onclick = acts["="] = acts["+"];
    byId("zoom-out").onclick = acts["-"];
    byId("zoom-fit").onclick = acts[0];
    frame.onkeydown = ({ key, ctrlKey, metaKey }) => void (ctrlKey || metaKey || acts[key]?.());
    // A pinch on a touchpad also comes as a wheel with Ctrl.
    frame.onwheel = (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.#by(STEP ** Math.max(-1, Math.min(1, -event.deltaY / 50)), event);
    };
    frame.onpointerdown = (event) => this.#drag(event);
    new ResizeObserver(() => this.apply()).observe(frame, { box: "border-box" });
  }

  fit() {
    this.#scale = null;
    this.apply();
  }

  /** Give the drawing its size. */
  apply() {
    const drawing = this.#frame.querySelector("svg");
    if (!drawing || !this.#frame.offsetWidth) return;
    const { width, height } = drawing.viewBox.baseVal;
    const { offsetWidth, offsetHeight } = this.#frame;
    const fitting = Math.min((offsetWidth - MARGIN) / width, (offsetHeight - MARGIN) / height);
    const scale = this.#scale ?? Math.max(Math.min(fitting, FIT_AT_MOST), SMALLEST);
    Object.assign(drawing.style, { width: `${width * scale}px`, height: `${height * scale}px` });
  }

  /** The point under the pointer, or else in the middle, stays where it is. */
  #by(factor, pointer) {
    const drawing = this.#frame.querySelector("svg");
    if (!drawing) return;
    const frame = this.#frame.getBoundingClientRect();
    const x = pointer?.clientX ?? frame.x + frame.width / 2;
    const y = pointer?.clientY ?? frame.y + frame.height / 2;
    const old = drawing.getBoundingClientRect();
    const scale = (factor * old.width) / drawing.viewBox.baseVal.width;
    this.#scale = Math.min(Math.max(scale, SMALLEST), LARGEST);
    this.apply();
    const now = drawing.getBoundingClientRect();
    const grown = now.width / old.width;
    this.#frame.scrollBy(now.x + (x - old.x) * grown - x, now.y + (y - old.y) * grown - y);
  }

  #drag(down) {
    const frame = this.#frame;
    if (down.pointerType === "touch" || down.button || !down.target.closest("svg")) return;
    const { scrollLeft, scrollTop } = frame;
    frame.onpointermove = ({ clientX, clientY, buttons }) => {
      if (!buttons) return void (frame.onpointermove = null);
      const [across, along] = [down.clientX - clientX, down.clientY - clientY];
      // Only a real drag takes the pointer, as that keeps the click from a box.
      if (Math.hypot(across, along) > LEAST_DRAG) frame.setPointerCapture(down.pointerId);
      frame.scrollTo(scrollLeft + across, scrollTop + along);
    };
    frame.onpointerup = () => (frame.onpointermove = null);
  }
}
