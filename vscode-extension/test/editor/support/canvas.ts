import type { Locator } from "playwright-core";

/** How many pixels of the canvas have nearly this colour, at a strength between the two given. */
export function pixelsOf(canvas: Locator, colour: number[], [faintest, strongest] = [250, 255]) {
  return canvas.evaluate(
    (element: HTMLCanvasElement, wanted) => {
      const { width, height } = element;
      const data = element.getContext("2d")?.getImageData(0, 0, width, height).data ?? [];
      let count = 0;
      for (let at = 0; at < data.length; at += 4) {
        const strength = data[at + 3] ?? 0;
        const near = wanted.colour.every((part, k) => Math.abs((data[at + k] ?? 0) - part) < 6);
        if (near && strength >= wanted.faintest && strength <= wanted.strongest) count += 1;
      }
      return count;
    },
    { colour, faintest, strongest },
  );
}
