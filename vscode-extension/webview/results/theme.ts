/** The editor's colours, for canvases, which cannot use style sheets. */

export interface Theme {
  text: string;
  muted: string;
  grid: string;
  paper: string;
  current: string;
  previous: string;
  font: string;
}

export function faded(colour: string, opacity: number): string {
  return `rgb(from ${colour} r g b / ${opacity})`;
}

export function currentTheme(): Theme {
  const style = getComputedStyle(document.body);
  const value = (name: string) => style.getPropertyValue(name).trim();
  const text = value("--vscode-editor-foreground");
  return {
    text,
    muted: faded(text, 0.75),
    grid: faded(text, 0.1),
    paper: value("--vscode-editor-background"),
    current: value("--current"),
    previous: value("--previous"),
    font: style.fontFamily,
  };
}

/** VS Code changes theme by rewriting the root's style and the body's class. */
export function onThemeChange(act: () => void): void {
  const observer = new MutationObserver(act);
  observer.observe(document.documentElement, { attributeFilter: ["style"] });
  observer.observe(document.body, { attributeFilter: ["class"] });
}

/** Canvases have at least two pixels to a point, so that saved pictures are fit to print. */
export function sharpness(): number {
  return Math.max(2, devicePixelRatio);
}
