// The edges between panes, which the pointer or the arrow keys move. Their places are remembered.
import { byId } from "./dom.js";

const [LEAST, MOST, STEP] = [10, 90, 4];
const STEPS = { ArrowLeft: 1, ArrowUp: 1, ArrowRight: -1, ArrowDown: -1 };

/** The pane after an edge takes `--share` of its parent, in per cent. */
function makeMovable(edge) {
  const parent = edge.parentElement;
  const pane = byId(edge.getAttribute("aria-controls"));
  const isUpright = () => getComputedStyle(parent).flexDirection === "row";
  // A narrow window has the panes one above the other, and keeps its own share.
  const key = () => `${edge.id} ${isUpright() ? "upright" : "level"}`;
  const share = () => Number(getComputedStyle(pane).getPropertyValue("--share"));
  const apply = (value) => {
    pane.style.setProperty("--share", value);
    edge.ariaOrientation = isUpright() ? "vertical" : "horizontal";
    edge.ariaValueNow = Math.round(share());
  };
  const remember = (value) => {
    apply(value);
    try {
      if (value) localStorage.setItem(key(), value);
      else localStorage.removeItem(key());
    } catch {
      // Drafts have taken all the room, and the page has said so.
    }
  };
  const move = (value) => remember(Math.min(Math.max(value, LEAST), MOST));

  edge.onpointerdown = (down) => {
    const [along, extent] = isUpright() ? ["clientX", "offsetWidth"] : ["clientY", "offsetHeight"];
    const size = pane[extent];
    down.preventDefault();
    edge.setPointerCapture(down.pointerId);
    edge.onpointermove = (event) =>
      move((100 * (size + down[along] - event[along])) / parent[extent]);
  };
  edge.onlostpointercapture = () => (edge.onpointermove = null);
  edge.ondblclick = () => remember(null);
  edge.onkeydown = (event) => {
    if (event.key === "Enter") remember(null);
    else if (event.key in STEPS) move(share() + STEP * STEPS[event.key]);
    else return;
    event.preventDefault();
  };
  const recall = () => apply(localStorage.getItem(key()));
  addEventListener("resize", recall);
  recall();
}

document.querySelectorAll(".edge-of-pane").forEach(makeMovable);
