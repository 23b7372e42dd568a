// The map of speed and feed, with a ring that the pointer and the arrow keys move.

/** @typedef {{ends: number[], pixels: number[]}} Axis The logarithms of an axis's ends, and their places in the drawing. */

const KEY_STEP = 1.05;
/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };

export class SpeedFeedMap {
  /**
   * @param {HTMLElement} frame
   * @param {(point: number[]) => void} onMove Gets the speed and the feed, in the units of the axes.
   */
  constructor(frame, onMove) {
    this.frame = frame;
    this.onMove = onMove;
    this.ring = Object.assign(document.createElement("div"), { id: "ring" });
    this.drawing = "";
    /** @type {Axis[]} */
    this.axes = [];
    this.size = [1, 1];
    this.point = [1, 1];
    frame.addEventListener("pointerdown", (event) => {
      frame.setPointerCapture(event.pointerId);
      this.follow(event);
    });
    frame.addEventListener("pointermove", (event) => frame.hasPointerCapture(event.pointerId) && this.follow(event));
    frame.addEventListener("keydown", (event) => {
      const steps = ARROWS[event.key];
      if (steps) {
        event.preventDefault();
        this.move(this.point.map((value, index) => value * KEY_STEP ** steps[index]));
      }
    });
  }

  /**
   * @param {string} drawing The chart as SVG.
   * @param {number[]} point
   */
  show(drawing, point) {
    if (drawing !== this.drawing) {
      const svg = new DOMParser().parseFromString(drawing, "image/svg+xml").documentElement;
      const { x, y } = JSON.parse(svg.getAttribute("data-pointer") ?? "{}");
      this.axes = [x, y];
      this.size = ["width", "height"].map((name) => Number(svg.getAttribute(name)));
      this.drawing = drawing;
      this.frame.replaceChildren(svg, this.ring);
    }
    this.place(point);
  }

  /** @param {number[]} point */
  place(point) {
    const shares = this.axes.map(({ ends }, index) => Math.min(Math.max((Math.log10(point[index]) - ends[0]) / (ends[1] - ends[0]), 0), 1));
    this.point = this.axes.map(({ ends }, index) => 10 ** (ends[0] + shares[index] * (ends[1] - ends[0])));
    const [left, top] = this.axes.map(({ pixels }, index) => `${(100 * (pixels[0] + shares[index] * (pixels[1] - pixels[0]))) / this.size[index]}%`);
    Object.assign(this.ring.style, { left, top });
  }

  /** @param {number[]} point */
  move(point) {
    this.place(point);
    this.onMove(this.point);
  }

  /** @param {PointerEvent} event */
  follow(event) {
    const box = this.frame.getBoundingClientRect();
    const places = [(event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height];
    this.move(this.axes.map(({ ends, pixels }, index) => 10 ** (ends[0] + ((places[index] * this.size[index] - pixels[0]) / (pixels[1] - pixels[0])) * (ends[1] - ends[0]))));
  }
}
