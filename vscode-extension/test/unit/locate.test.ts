import assert from "node:assert/strict";
import { mkdirSync } from "node:fs";
import { delimiter, join, relative } from "node:path";
import { describe, it } from "node:test";
import { cause } from "../../src/server/environment.ts";
import { BadSetting, locateServer, type Surroundings } from "../../src/server/locate.ts";
import { findPython, NoPython } from "../../src/server/python.ts";
import { scratchFolder, script, write } from "../scratch.ts";

function computer(changes: Partial<Surroundings> = {}) {
  const home = scratchFolder();
  const [project, bin] = [join(home, "my forêt"), join(home, "bin")];
  const around = { folders: [project], trusted: true, path: bin, home, windows: false, ...changes };
  return { home, project, bin, around };
}

describe("finding the server", () => {
  it("tries the setting, the workspace's environment, then PATH", () => {
    const { home, project, bin, around } = computer();
    assert.equal(locateServer("", around), undefined);
    const onPath = script(join(bin, "ecolsp"));
    assert.deepEqual(locateServer("", around), { command: onPath, origin: "PATH" });
    const own = script(join(project, ".venv/bin/ecolsp"));
    assert.deepEqual(locateServer("", around), { command: own, origin: "workspace" });
    const named = script(join(home, "tools/ecolsp"));
    assert.deepEqual(locateServer(named, around), { command: named, origin: "setting" });
  });

  it("prefers the environment chosen in the Python extension", () => {
    const { home, project, around } = computer();
    script(join(project, ".venv/bin/ecolsp"));
    const conda = script(join(home, "envs/oak/bin/ecolsp"));
    assert.equal(locateServer("", around, join(home, "envs/oak/bin/python"))?.command, conda);
  });

  it("knows Windows' layout, where conda keeps Python above the scripts", () => {
    const { home, project, around } = computer({ windows: true });
    const own = script(join(project, "venv/Scripts/ecolsp.exe"));
    assert.equal(locateServer("", around)?.command, own);
    assert.equal(locateServer("venv/Scripts/ecolsp", around)?.command, own);
    const conda = script(join(home, "oak/Scripts/ecolsp.exe"));
    assert.equal(locateServer("", around, join(home, "oak/python.exe"))?.command, conda);
  });

  it("reads a setting in the forms that people write", () => {
    const { project, bin, around } = computer();
    const own = script(join(project, "tools/ecolsp"));
    const variable = ["$", "{workspaceFolder}/tools/ecolsp"].join("");
    for (const form of ["tools/ecolsp", variable, "~/my forêt/tools/ecolsp", ` "${own}" `]) {
      assert.equal(locateServer(form, around)?.command, own, form);
    }
    const renamed = script(join(bin, "ecolsp-next"));
    assert.equal(locateServer("ecolsp-next", around)?.command, renamed);
  });

  it("refuses a setting that names no program, rather than use another", () => {
    const { project, bin, around } = computer();
    script(join(bin, "ecolsp"));
    write(join(project, "notes.txt"), "");
    for (const value of ["/no/such/ecolsp", "./notes.txt", project]) {
      assert.throws(() => locateServer(value, around), BadSetting, value);
    }
  });

  it("passes over a folder of the same name, and relative parts of PATH", () => {
    const { home, bin, around } = computer();
    mkdirSync(join(bin, "ecolsp"), { recursive: true });
    script(join(home, "other/ecolsp"));
    const path = [bin, "", relative(".", join(home, "other"))].join(delimiter);
    assert.equal(locateServer("", { ...around, path }), undefined);
  });

  it("takes nothing from an untrusted workspace, by any road", () => {
    const { home, project, bin, around } = computer({ trusted: false });
    const own = script(join(project, ".venv/bin/ecolsp"));
    script(join(home, "envs/bin/ecolsp"));
    const onPath = script(join(bin, "ecolsp"));
    const path = [join(project, ".venv/bin"), bin].join(delimiter);
    for (const setting of ["", own, ".venv/bin/ecolsp"]) {
      const found = locateServer(setting, { ...around, path }, join(home, "envs/bin/python"));
      assert.equal(found?.command, onPath, setting);
    }
  });
});

describe("finding Python", () => {
  it("passes over one that is too old or does not start", async () => {
    const { bin, around } = computer();
    script(join(bin, "python3"), "echo Python 3.9.6");
    script(join(bin, "python"), "exit 9");
    const good = script(join(bin, "python3.12"), "echo Python 3.12.1");
    assert.equal(await findPython("", around), good);
  });

  it("looks where conda installs itself", async () => {
    const { home, around } = computer();
    const conda = script(join(home, "miniforge3/bin/python3"), "echo Python 3.11.0");
    assert.equal(await findPython("", around), conda);
  });

  it("says which version it found, and what to do", async () => {
    const { bin, around } = computer();
    await assert.rejects(findPython("", around), NoPython);
    const old = script(join(bin, "python3"), "echo Python 3.10.4");
    await assert.rejects(findPython("", around), /only Python 3\.10 was found.*python\.org/);
    await assert.rejects(findPython(old, around), BadSetting);
  });
});

it("explains why an installation failed", () => {
  assert.match(cause("not created because ensurepip is not\navailable."), /python3-venv/);
  assert.match(cause("ERROR: Could not find lark (from versions: none)"), /internet/);
  assert.equal(cause("Collecting\r\nERROR: odd\r\n"), "ERROR: odd");
});
