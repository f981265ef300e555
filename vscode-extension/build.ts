/** Bundles the extension and its panels into dist/, with the licences of what went in. */

import { copyFile, readdir, readFile, writeFile } from "node:fs/promises";
import { build } from "esbuild";

const common = { bundle: true, minify: true, metafile: true, logLevel: "warning" } as const;

const bundles = await Promise.all([
  build({
    ...common,
    entryPoints: ["src/extension.ts"],
    outfile: "dist/extension.cjs",
    platform: "node",
    target: "node20",
    external: ["vscode"],
  }),
  build({
    ...common,
    entryPoints: ["results", "diagram"].flatMap((panel) => [
      { in: `webview/${panel}/main.ts`, out: panel },
      { in: `webview/${panel}/style.css`, out: panel },
    ]),
    outdir: "dist",
    target: "chrome122",
  }),
]);

const packages = bundles
  .flatMap((bundle) => Object.keys(bundle.metafile.inputs))
  .flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []);

async function notice(folder: string): Promise<string> {
  const name = folder.replace(/^.*node_modules\//, "");
  const file = (await readdir(folder)).find((entry) => /^licen[cs]e/i.test(entry));
  if (!file) throw new Error(`${name} is bundled but has no licence file`);
  return `=== ${name} ===\n\n${await readFile(`${folder}/${file}`, "utf8")}`;
}

const notices = await Promise.all([...new Set(packages)].sort().map(notice));
await writeFile("dist/THIRD-PARTY.txt", notices.join("\n\n"));

// An installed extension's page shows only pictures from the web. The walkthrough can show ours.
const readme = await readFile("README.md", "utf8");
await writeFile("dist/README.md", readme.replace(/^!\[.*\n\n/gm, ""));
for (const name of ["diagnostic", "results"]) {
  await copyFile(`../docs/images/${name}.png`, `dist/${name}.png`);
}
