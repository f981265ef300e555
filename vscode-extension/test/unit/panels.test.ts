import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { mapCsv, seriesCsv } from "../../src/panels/csv.ts";
import type { Diagram, GridMap, Series } from "../../src/protocol.ts";
import { withoutLinks } from "../../src/text.ts";
import { bestFor, fitting, layoutsOf, wrapped } from "../../webview/diagram/layout.ts";
import { flipped, scaleBar, whereIs } from "../../webview/results/geography.ts";
import { counterpart, extentOf, shown, withUnit } from "../../webview/results/values.ts";

const HEIGHT: Series = {
  name: "height",
  unit: "m",
  steps: [2024, 2025],
  mean: [-1.5, null],
  low: [-2, null],
  high: [0, null],
};
const COVER: GridMap = {
  name: "cover",
  unit: "",
  columns: 2,
  rows: 2,
  steps: [7],
  frames: [[1, 2, null, -4]],
};

describe("tables", () => {
  it("have a row for each step, with missing values empty", () => {
    assert.equal(
      seriesCsv([HEIGHT]),
      "export,unit,step,mean,low,high\nheight,m,2024,-1.5,-2,0\nheight,m,2025,,,\n",
    );
  });

  it("read a map row by row", () => {
    const rows = mapCsv(COVER).trim().split("\n").slice(1);
    assert.deepEqual(rows, [
      "cover,,7,0,0,1",
      "cover,,7,1,0,2",
      "cover,,7,0,1,",
      "cover,,7,1,1,-4",
    ]);
  });

  it("keep a model's text from becoming a formula or a column", () => {
    const [, row] = seriesCsv([{ ...HEIGHT, name: "=1+1", unit: 'a,"b"' }]).split("\n");
    assert.equal(row, `'=1+1,"a,""b""",2024,-1.5,-2,0`);
  });
});

describe("values", () => {
  it("are rounded for reading, but keep their whole part", () => {
    const values = [0.1 + 0.2, -0, 12.34567, 123456.7, 1.23456e-7, 2e12, null];
    assert.deepEqual(
      values.map((value) => shown(value)),
      ["0.3", "0", "12.35", "123,457", "1.235e-7", "2e+12", "missing"],
    );
    assert.deepEqual([withUnit(2, HEIGHT), withUnit(null, HEIGHT)], ["2 m", "missing"]);
    assert.equal(withUnit(0.25, { unit: "", percent: true }), "25%");
    assert.equal(withUnit(1, { unit: "", labels: ["burnt", "forest"] }), "forest");
    assert.equal(shown(2034), "2034");
  });

  it("are compared only in the same unit", () => {
    assert.equal(counterpart(HEIGHT, [{ ...HEIGHT, unit: "km" }]), undefined);
    assert.equal(counterpart({ ...HEIGHT }, [HEIGHT]), HEIGHT);
  });

  it("share one colour scale over all steps and both runs", () => {
    assert.deepEqual(extentOf([COVER, { ...COVER, frames: [[0], [9]] }]), [-4, 9]);
    assert.equal(extentOf([{ ...COVER, frames: [[null]] }]), undefined);
  });
});

it("keeps a model's text from becoming a link in a notification", () => {
  assert.equal(withoutLinks("[go](command:a) a[0]"), "[go] (command:a) a[0]");
});

it("puts north at the top, and places a cell by its centre", () => {
  const extent = { west: 0, east: 20, south: 0, north: 30, unit: "m", metres: 10, onGlobe: false };
  const map = { ...COVER, columns: 2, rows: 3, extent };
  assert.equal(flipped(map, 0), 2);
  assert.equal(flipped({ ...map, extent: { ...extent, onGlobe: true } }, 0), 0);
  assert.equal(whereIs(map, { column: 1, row: 0 }), "cell 1,0 (x 15 m, y 5 m)");
  assert.deepEqual(scaleBar(map), { squares: 0.5, label: "5 m" });
});

describe("diagram layout", () => {
  const diagram = (ids: string[], pairs: [string, string][]): Diagram => ({
    kind: "states",
    title: "Oak",
    mermaid: "",
    nodes: ids.map((id) => ({
      id,
      label: id,
      parts: [],
      group: "",
      initial: false,
      kind: "",
      location: null,
      extents: [],
    })),
    edges: pairs.map(([source, target]) => {
      return { source, target, label: "age > 2", inCycle: false, delayed: false, location: null };
    }),
  });

  const laidOut = (drawn: Diagram, panel: { width: number; height: number }) =>
    bestFor(
      panel,
      layoutsOf(drawn, (text) => text.length * 7),
    );

  it("takes the shape of the panel", () => {
    const causes = [..."abcdefgh"].map((letter) => letter.repeat(12));
    const star = diagram(
      ["effect", ...causes],
      causes.map((cause) => [cause, "effect"]),
    );
    for (const panel of [
      { width: 400, height: 800 },
      { width: 1200, height: 250 },
    ]) {
      assert.ok(fitting(laidOut(star, panel), panel) >= 1);
    }
  });

  it("joins the rims of boxes, with loops, twin arrows and awkward names", () => {
    const [a, b] = ["constructor", "__proto__"];
    const pairs: [string, string][] = [
      [a, b],
      [a, b],
      [b, a],
      [b, b],
      [a, "c"],
    ];
    const { boxes, arrows, width } = laidOut(diagram([a, b, "c"], pairs), {
      width: 500,
      height: 500,
    });
    assert.equal(arrows.length, pairs.length);
    for (const { edge, points } of arrows) {
      for (const [id, end] of [
        [edge.source, points[0]],
        [edge.target, points.at(-1)],
      ] as const) {
        const box = boxes.find(({ node }) => node.id === id);
        assert.ok(box && end && end.x < width);
        const [across, down] = [Math.abs(end.x - box.x), Math.abs(end.y - box.y)];
        assert.ok(Math.abs(Math.max(across - box.width / 2, down - box.height / 2)) < 1e-6);
      }
    }
  });

  it("wraps a long condition between words, and cuts a very long one", () => {
    assert.deepEqual(wrapped("here.onFire and\n   current.age > 10 years"), [
      "here.onFire and",
      "current.age > 10 years",
    ]);
    assert.match(wrapped("word ".repeat(99)).join("|"), /^([^|]+\|){3}[^|]+ …$/);
  });
});
