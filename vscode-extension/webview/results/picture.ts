/** Lays drawings out on one sheet, with their titles, to be saved as a PNG. */

import { html, pen } from "../dom.ts";
import { sharpness, type Theme } from "./theme.ts";

export interface Figure {
  title: string;
  canvas: HTMLCanvasElement;
  /** Written in its colours in place of the title. */
  key?: Caption[];
}

export interface Caption {
  text: string;
  colour: string;
}

const MARGIN = 16;
const LINE = 20;
const LARGEST_SIDE = 16_000;

const widthOf = ({ canvas }: Figure) => canvas.width / sharpness() + MARGIN;
const heightOf = ({ canvas }: Figure) => canvas.height / sharpness() + LINE + MARGIN;

/** Gives the PNG in base64. */
export function picture(
  title: string,
  captions: Caption[],
  rows: Figure[][],
  theme: Theme,
): string {
  const sheet = html("canvas");
  const context = pen(sheet);
  const [bold, plain] = [`600 13px ${theme.font}`, `12px ${theme.font}`];
  const sum = (sizes: number[]) => sizes.reduce((total, size) => total + size, MARGIN);
  const heights = rows.map((row) => Math.max(...row.map(heightOf)));
  const heading = LINE * (1 + captions.length) + MARGIN / 2;

  context.font = bold;
  const texts = [title, ...captions.map(({ text }) => text)];
  const width = Math.max(
    ...rows.map((row) => sum(row.map(widthOf))),
    ...texts.map((text) => context.measureText(text).width + 2 * MARGIN),
  );
  const height = sum([heading, ...heights]);
  const scale = Math.min(sharpness(), LARGEST_SIDE / Math.max(width, height));
  sheet.width = width * scale;
  sheet.height = height * scale;
  context.scale(scale, scale);
  context.fillStyle = theme.paper;
  context.fillRect(0, 0, width, height);
  context.textBaseline = "top";

  function write(text: string, font: string, colour: string, x: number, y: number): void {
    context.font = font;
    context.fillStyle = colour;
    context.fillText(text, x, y);
  }

  write(title, bold, theme.text, MARGIN, MARGIN);
  captions.forEach(({ text, colour }, at) => {
    write(text, plain, colour, MARGIN, MARGIN + LINE * (at + 1));
  });
  rows.forEach((row, down) => {
    const y = sum([heading, ...heights.slice(0, down)]);
    row.forEach(({ title, canvas, key }, across) => {
      const x = sum(row.slice(0, across).map(widthOf));
      let end = x;
      for (const { text, colour } of key?.length ? key : [{ text: title, colour: theme.text }]) {
        write(text, bold, colour, end, y);
        end += context.measureText(text).width + MARGIN;
      }
      context.drawImage(
        canvas,
        x,
        y + LINE,
        canvas.width / sharpness(),
        canvas.height / sharpness(),
      );
    });
  });
  return sheet.toDataURL("image/png").replace(/^.*?,/, "");
}
