import { applyPalette, GIFEncoder, quantize } from "gifenc";
import { html, pen } from "../dom.ts";

const FRAME_MS = 150;
const WIDEST = 900;

/** Gives a looping GIF of the frames, in base64. */
export function animation(frames: Iterable<HTMLCanvasElement>, paper: string): string {
  const [encoder, sheet] = [GIFEncoder(), html("canvas")];
  for (const frame of frames) {
    const scale = Math.min(1, WIDEST / frame.width);
    const [width, height] = [Math.round(frame.width * scale), Math.round(frame.height * scale)];
    const context = pen(Object.assign(sheet, { width, height }));
    context.fillStyle = paper;
    context.fillRect(0, 0, width, height);
    context.drawImage(frame, 0, 0, width, height);
    const { data } = context.getImageData(0, 0, width, height);
    const palette = quantize(data, 256);
    encoder.writeFrame(applyPalette(data, palette), width, height, { palette, delay: FRAME_MS });
  }
  encoder.finish();
  return btoa(Array.from(encoder.bytes(), (byte) => String.fromCharCode(byte)).join(""));
}
