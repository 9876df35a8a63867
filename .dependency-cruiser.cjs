// The layers of docs/architecture.md. `npm run lint` checks them.

/** Each folder may import only those after it in its list. */
const ORDERS = {
  src: ["app", "jobs", "tools", "features", "engine", "report", "platform"],
  "src/app/github": ["handlers", "intake", "publish", "config", "client"],
  "src/engine": ["search", "workloads", "judge", "targets", "run", "build"],
};

const layers = Object.entries(ORDERS).flatMap(([parent, order]) =>
  order.slice(1).map((folder, index) => ({
    name: `layer-${folder}`,
    severity: "error",
    from: { path: `^${parent}/${folder}/` },
    to: { path: `^${parent}/(${order.slice(0, index + 1).join("|")})/` },
  })),
);

module.exports = {
  forbidden: [
    ...layers,
    { name: "no-circle-of-files", severity: "error", from: {}, to: { circular: true } },
    { name: "no-circle-of-folders", severity: "error", scope: "folder", from: {}, to: { circular: true } },
    {
      name: "feature-through-its-index",
      severity: "error",
      from: { path: "^src/(features/[^/]+|(?!features/[^/]+/))" },
      to: { path: "^src/features/[^/]+/", pathNot: ["^src/features/[^/]+/index\\.ts$", "^src/$1/"] },
    },
  ],
  // Imports of types count too.
  options: { includeOnly: "^src/", tsPreCompilationDeps: true, tsConfig: { fileName: "tsconfig.json" } },
};
