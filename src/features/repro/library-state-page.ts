// What was found of a repository's library, for its maintainer.
import type { Page } from "../../platform/page/page.js";
import { listed, plural, quote } from "../../platform/support/text.js";
import type { LibraryState } from "./library-task.js";

type Package = LibraryState["packages"][number];

const WITHOUT_FEED = {
  published: "",
  unpublished: "not on the feed",
  foreign: "the feed's package of this id is another repository's",
  "not-allowed": "not allowed from the feed",
};

export function libraryStatePage({ branch, packages, more, twins, tests, build }: LibraryState): Page {
  const [main] = packages;
  if (!branch || !main) {
    const rest =
      "Reports will run on the releases of .NET. If it has a library, name its project under `library.project` in `.github/reprobot.yml`.";
    return [{ kind: "finding", strong: "No library was found on the default branch.", rest }];
  }
  const head = `${quote(branch.ref)} (${branch.commit.slice(0, 7)})`;
  const others = packages.length + more - 1;
  const some = (names: string[]): string =>
    listed([
      ...names.slice(0, 4).map((name) => quote(name)),
      ...(names.length > 4 ? [`${names.length - 4} more`] : []),
    ]);
  const items = [
    ...(build?.problems ?? []),
    ...(main.namespaces.length > 0 ? [`Namespaces: ${some(main.namespaces)}.`] : []),
    tests.length > 0 ? `Tests: ${some(tests)}.` : "No test project was found.",
    ...(twins.length > 0 ? [`Built from the same source, and so counted once: ${some(twins)}.`] : []),
    ...(more > 0 ? [`The table leaves out ${plural(more, "package")}.`] : []),
    ...(packages.some(({ publication }) => publication === "not-allowed")
      ? [
          "A package is allowed by itself only from a public source, and while `REPROBOT_ALLOWED_PACKAGES` has `default`.",
        ]
      : []),
  ];
  return [
    {
      kind: "finding",
      strong: `Found ${quote(main.id)}${others > 0 ? ` and ${plural(others, "other package")}` : ""}.`,
      rest: build ? `${head} ${build.built ? "builds" : "does not build here"}.` : `${head} was not built.`,
    },
    { kind: "table", head: ["Package", "Project", "On the feed", "Only tagged"], rows: packages.map(rowOf) },
    { kind: "list", items },
  ];
}

function rowOf({ id, project, publication, versions, tags }: Package): string[] {
  const span = (all: string[]): string =>
    all.length > 2 ? `${all.length}, from ${all[0]} to ${all.at(-1)}` : listed(all) || "none";
  return [quote(id), project ? quote(project) : "none", WITHOUT_FEED[publication] || span(versions), span(tags)];
}
