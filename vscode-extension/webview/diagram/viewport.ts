/** The part of the panel that shows the drawing, and scrolls where the drawing is larger. */

import type { Point } from "@dagrejs/dagre";
import { html } from "../dom.ts";
import { fitting, LEAST_SCALE, type Size } from "./layout.ts";

const MOST_FITTED = 1.3;
const MOST_SCALE = 4;

export class Viewport {
  readonly element = html("main");
  #scale = 1;
  #isFitted = true;

  constructor() {
    // A pinch on a touchpad also arrives as the wheel with Ctrl.
    const onWheel = (event: WheelEvent) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoomBy(1.002 ** -event.deltaY, { x: event.clientX, y: event.clientY });
    };
    this.element.addEventListener("wheel", onWheel, { passive: false });
  }

  /** It counts the room that scroll bars take, so that their coming changes no layout. */
  get size(): Size {
    return { width: this.element.offsetWidth, height: this.element.offsetHeight };
  }

  /** Whether the user has left the zoom alone since the last `fit`. */
  get isFitted(): boolean {
    return this.#isFitted;
  }

  /** Replaces the content, and keeps the zoom and the place. */
  show(content: Element): void {
    const { scrollLeft, scrollTop } = this.element;
    this.element.replaceChildren(content);
    this.#resize(this.#isFitted ? this.#fitted : this.#scale);
    this.element.scrollTo(scrollLeft, scrollTop);
  }

  /** Shows as much as can be read, with the focus in the middle. */
  fit(): void {
    this.#isFitted = true;
    this.#resize(this.#fitted);
    this.#focus?.scrollIntoView({ block: "center", inline: "center" });
  }

  /** Keeps one point of the window still: the focus if that is in view, else the middle. */
  zoomBy(factor: number, still = this.#centreOfAttention): void {
    const drawing = this.#drawing;
    if (!drawing) return;
    const before = drawing.getBoundingClientRect();
    const least = Math.min(LEAST_SCALE, fitting(drawing.viewBox.baseVal, this.size));
    this.#isFitted = false;
    this.#resize(Math.min(Math.max(this.#scale * factor, least), MOST_SCALE));
    const after = drawing.getBoundingClientRect();
    const growth = after.width / before.width;
    this.element.scrollBy(
      after.x + (still.x - before.x) * growth - still.x,
      after.y + (still.y - before.y) * growth - still.y,
    );
  }

  #resize(scale: number): void {
    this.#scale = scale;
    const drawing = this.#drawing;
    drawing?.style.setProperty("width", `${drawing.viewBox.baseVal.width * scale}px`);
  }

  get #fitted(): number {
    const scale = this.#drawing ? fitting(this.#drawing.viewBox.baseVal, this.size) : 1;
    return Math.min(Math.max(scale, LEAST_SCALE), MOST_FITTED);
  }

  get #centreOfAttention(): Point {
    const view = this.element.getBoundingClientRect();
    const focus = middleOf(this.#focus?.getBoundingClientRect() ?? view);
    const isInView =
      view.left < focus.x && focus.x < view.right && view.top < focus.y && focus.y < view.bottom;
    return isInView ? focus : middleOf(view);
  }

  get #drawing(): SVGSVGElement | null {
    return this.element.querySelector("svg");
  }

  get #focus(): Element | null {
    return this.element.querySelector(".focus") ?? this.element.querySelector(".initial");
  }
}

function middleOf({ x, y, width, height }: DOMRect): Point {
  return { x: x + width / 2, y: y + height / 2 };
}
