import { setImmediate as settle } from "node:timers/promises";
import { expect, test } from "vitest";
import { Placement } from "../../src/jobs/runners/placement.js";

const runner = (id, extra = {}) => ({
  id,
  name: id,
  platform: "linux-x64",
  runtimes: [],
  privateBuilds: [],
  slots: 2,
  ...extra,
});

function placing(...runners) {
  const placement = new Placement();
  placement.update(runners);
  const places = {};
  async function ask(name, wish = {}) {
    placement.take({ priority: 0, alone: false, platform: "linux-x64", words: [], ...wish }).then((place) => {
      places[name] = place;
    });
    await settle();
  }
  async function end(name) {
    places[name].release();
    delete places[name];
    await settle();
  }
  const where = () => Object.entries(places).map(([name, place]) => `${name}@${place.runner.id}`);
  return { placement, places, ask, end, where };
}

test("a benchmark has a runner drained for it, and keeps it to itself", async () => {
  const { ask, end, where } = placing(runner("a"), runner("b"));
  for (const name of ["one", "two"]) await ask(name);
  await ask("bench", { alone: true });
  for (const name of ["three", "four"]) await ask(name);
  expect(where()).toEqual(["one@a", "two@b", "three@b"]);
  await end("one");
  expect(where()).toEqual(["two@b", "three@b", "bench@a"]);
  await end("bench");
  expect(where()).toContain("four@a");
});

test("a command goes before a sweep that has waited longer", async () => {
  const { ask, end, where } = placing(runner("a", { slots: 1 }));
  await ask("first");
  await ask("sweep", { priority: -1 });
  await ask("command", { priority: 10 });
  await end("first");
  expect(where()).toEqual(["command@a"]);
});

test("a task goes where its private build and its platform are, and learns when that runner leaves", async () => {
  const runners = [
    runner("plain"),
    runner("arm", { platform: "linux-arm64" }),
    runner("own", { privateBuilds: ["main"] }),
  ];
  const { placement, places, ask, where } = placing(...runners);
  await ask("private", { words: ["8", "main"] });
  await ask("native", { platform: "linux-arm64" });
  expect(where()).toEqual(["private@own", "native@arm"]);
  placement.update(runners.slice(0, 2));
  expect([places.private.gone.aborted, places.native.gone.aborted]).toEqual([true, false]);
});
