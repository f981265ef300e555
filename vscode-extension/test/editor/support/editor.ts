/** VS Code as a user meets it: keys, clicks, and what is on the screen. */

import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { after, before, it } from "node:test";
import { type Browser, chromium, type Frame, type Locator, type Page } from "playwright-core";
import { EXTENSION, scratchFolder, write } from "../../scratch.ts";
import { CodeServer } from "./code-server.ts";
import { PATIENCE_MS, until } from "./waiting.ts";

const THEMES = { dark: "Dark Modern", light: "Light Modern" };

/** How long one try may take, at something that VS Code drops when it is busy. */
const ATTEMPT = { timeout: 15_000 };

const QUIET = {
  "workbench.colorTheme": THEMES.dark,
  "workbench.preferredDarkColorTheme": THEMES.dark,
  "workbench.preferredLightColorTheme": THEMES.light,
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.reduceMotion": "on",
  // A tooltip would cover what is to be clicked next.
  "workbench.hover.delay": 3_600_000,
  "editor.hover.enabled": "off",
  "workbench.tips.enabled": false,
  "chat.disableAIFeatures": true,
  "editor.minimap.enabled": false,
  "editor.stickyScroll.enabled": false,
  "extensions.autoCheckUpdates": false,
  "files.autoSave": "off",
  "git.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
  "telemetry.telemetryLevel": "off",
};

const OFFLINE = [
  ...["--disable-background-networking", "--disable-component-update", "--disable-sync"],
  ...["--disable-gpu", "--disable-quic", "--no-first-run", "--no-proxy-server"],
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

export function which(program: string): string {
  return execFileSync("sh", ["-c", 'command -v "$0"', program], { encoding: "utf8" }).trim();
}

export interface Launch {
  variables?: NodeJS.ProcessEnv;
  asksForTrust?: boolean;
}

export class Editor {
  readonly home = scratchFolder();
  readonly folder = join(this.home, "my forêt");
  page!: Page;

  readonly #server = new CodeServer();
  #browser: Browser | undefined;
  #settings: Record<string, unknown> = QUIET;
  #failed = false;

  /** Keeps the editor open for the tests of the enclosing file. */
  serve(launch: Launch = {}): void {
    before(() => this.start(launch));
    after(() => this.stop());
  }

  /** A test that goes on from where the last one left off. A failure leaves a screenshot. */
  step(name: string, body: () => Promise<void>): void {
    it(name, async (test) => {
      if (this.#failed) return test.skip("an earlier step failed");
      try {
        await this.#showNotifications(false);
        await body();
      } catch (error) {
        this.#failed = true;
        test.diagnostic(`on the screen: ${await this.page.locator("body").innerText()}`);
        test.diagnostic(`code-server said: ${this.#server.log.slice(-3000)}`);
        await this.screenshot(`failed-${name.replace(/\W+/g, "-")}`);
        throw error;
      }
    });
  }

  async start({ variables = {}, asksForTrust = false }: Launch = {}): Promise<void> {
    this.configure({});
    const address = await this.#server.start(this.home, variables, asksForTrust);
    this.#browser = await chromium.launch({
      executablePath: which(process.env.CHROMIUM ?? "chromium"),
      args: OFFLINE,
      timeout: PATIENCE_MS,
    });
    this.page = await this.#browser.newPage({ viewport: { width: 1440, height: 900 } });
    this.page.setDefaultTimeout(PATIENCE_MS);
    await this.page.goto(`${address}?folder=${encodeURIComponent(this.folder)}`);
    await this.page.locator(".explorer-folders-view .monaco-list-row").first().waitFor();
    // It starts out light, and takes the theme of the settings a moment later.
    await this.page.locator(".monaco-workbench.vs-dark").waitFor();
  }

  async stop(): Promise<void> {
    await this.#browser?.close();
    await this.#server.stop();
  }

  write(name: string, text: string): string {
    return write(join(this.folder, name), text);
  }

  /** Writes the user's settings. They are read at the start; later, use the editor's own ways. */
  configure(settings: Record<string, unknown>): void {
    this.#settings = { ...this.#settings, ...settings };
    // To a browser, the paths of programs are settings of the machine at the other end.
    const { "ecolsp.serverPath": server, ...rest } = this.#settings;
    write(join(this.home, "data/User/settings.json"), JSON.stringify(rest));
    write(
      join(this.home, "data/Machine/settings.json"),
      JSON.stringify({ "ecolsp.serverPath": server }),
    );
  }

  /** Opens a file from the explorer, in the first column. */
  async open(name: string): Promise<void> {
    await until(`${name} to open`, async () => {
      await this.command("View: Focus First Editor Group");
      await this.page.getByRole("treeitem", { name, exact: true }).dblclick(ATTEMPT);
      await this.page
        .locator(".editor-group-container")
        .first()
        .locator(`.monaco-editor[data-uri$="/${name}"] .view-line`)
        .first()
        .waitFor(ATTEMPT);
      return true;
    });
  }

  async command(title: string): Promise<void> {
    await until(`the command ${title}`, async () => {
      // Keys that go to a panel reach VS Code late, so take the focus from it first.
      await this.page.locator(".part.statusbar").focus();
      await this.page.keyboard.press("F1");
      await this.#input.fill(`>${title}`, ATTEMPT);
      await this.choice(title).click(ATTEMPT);
      return true;
    });
  }

  choice(label: string): Locator {
    const exactly = this.page.locator(".label-name").getByText(label, { exact: true });
    return this.page.locator(".quick-input-list .monaco-list-row", { has: exactly }).first();
  }

  async answer(question: string, text: string): Promise<void> {
    await this.page.locator(".quick-input-title", { hasText: question }).waitFor();
    await this.#input.fill(text);
    await this.#input.press("Enter");
  }

  /** Accepts the name that a save dialog suggests. */
  async acceptSaveAs(name: string): Promise<string> {
    const file = join(this.folder, name);
    await until(`a dialog for ${name}`, async () => (await this.#input.inputValue()) === file);
    await until("the dialog to close", async () => {
      await this.page
        .locator(".quick-input-widget")
        .getByRole("button", { name: "OK" })
        .click(ATTEMPT);
      await this.#input.waitFor({ state: "hidden", ...ATTEMPT });
      return true;
    });
    return file;
  }

  /** Lenses are made anew after each edit, and a click on an old one does nothing. */
  async clickLens(title: string, outcome: Locator, nth = 0): Promise<void> {
    const lens = this.page.locator(".codelens-decoration a", { hasText: title }).nth(nth);
    await until(`the lens ${title} to work`, async () => {
      await lens.click(ATTEMPT);
      await outcome.first().waitFor({ timeout: 60_000 });
      return true;
    });
  }

  /** Opens the list of fixes for the slip at the cursor. Enter then applies the one named. */
  async offerFix(text: string): Promise<void> {
    const first = this.page.locator(".action-widget .monaco-list-row.focused", { hasText: text });
    await until("the fix to be offered", async () => {
      await this.page.keyboard.press("Escape");
      await this.command("Quick Fix...");
      await first.waitFor(ATTEMPT);
      return true;
    });
  }

  line(text: string | RegExp): Locator {
    return this.page.locator(".part.editor .view-line", { hasText: text }).first();
  }

  status(text: string | RegExp): Locator {
    return this.page.locator('.statusbar-item[id="ecolsp.ecolsp.status"]', { hasText: text });
  }

  /** Waits for a running server, and gives the words that say where it was found. */
  async serverOrigin(): Promise<string> {
    const item = this.status(/^\s*ecolsp\s*$/);
    return (await item.getAttribute("aria-label")) ?? "";
  }

  /** Finds a message in the list of notifications, where it stays after its toast has gone. */
  async notification(text: string | RegExp): Promise<Locator> {
    const centre = this.page.locator(".notifications-center.visible");
    const found = centre.locator(".notification-list-item", { hasText: text }).first();
    await until(`a notification of ${text}`, async () => {
      await this.#showNotifications(true);
      return found.isVisible();
    });
    return found;
  }

  printed(text: string | RegExp): Locator {
    return this.page.locator(".part.panel .view-line", { hasText: text }).first();
  }

  panel(name: "results" | "diagram"): Promise<Frame> {
    return until(`the ${name} panel`, async () => {
      for (const frame of this.page.frames()) {
        const shown = await frame
          .locator(`body#${name} main`)
          .count()
          .catch(() => 0);
        // VS Code loads a page out of sight, and renames its frame on bringing it forward.
        if (shown && (await (await frame.frameElement()).getAttribute("id")) === "active-frame") {
          return frame;
        }
      }
      return undefined;
    });
  }

  async useTheme(theme: keyof typeof THEMES): Promise<void> {
    const workbench = this.page.locator(`.monaco-workbench.${theme === "dark" ? "vs-dark" : "vs"}`);
    if (await workbench.count()) return;
    await this.command("Preferences: Toggle between Light/Dark Themes");
    await workbench.waitFor();
  }

  /** Leaves pictures in screenshots/, for a person to look over. */
  async screenshotBothThemes(name: string): Promise<void> {
    for (const theme of ["light", "dark"] as const) {
      await this.useTheme(theme);
      await this.screenshot(`${name}-${theme}`);
    }
  }

  async screenshot(name: string): Promise<void> {
    await this.page.screenshot({ path: join(EXTENSION, "screenshots", `${name}.png`) });
  }

  async #showNotifications(wanted: boolean): Promise<void> {
    if ((await this.page.locator(".notifications-center.visible").isVisible()) === wanted) return;
    await this.page.locator('[id="status.notifications"] a').dispatchEvent("click");
  }

  get #input(): Locator {
    return this.page.locator(".quick-input-box input");
  }
}
