// Builds what is not a C# snippet. These compilers take seconds, so one build serves as many releases as it can.
import type { Build } from "../../platform/compiler/compiler.js";
import { contentHash } from "../../platform/support/hash.js";
import { majorOf } from "../../platform/support/versions.js";
import type { Context } from "../context.js";
import type { Target, Workload } from "../model.js";
import { settingsOf } from "../model.js";
import { compileOther } from "./other-languages.js";
import type { PackageGraph } from "./packages.js";
import { unlessUnavailable } from "./packages.js";
import type { ProjectOutput } from "./reporters-project.js";
import { buildReportersProject } from "./reporters-project.js";

type OtherBuild = Build & { graph: PackageGraph; output?: ProjectOutput };

/** The oldest release that most code builds for. */
const FLOOR = 6;

export class OtherBuilders {
  private readonly builds = new Map<string, Promise<OtherBuild>>();

  constructor(private readonly context: Context) {}

  async build(workload: Workload, builder: NonNullable<Workload["builder"]>, target: Target): Promise<OtherBuild> {
    const major = majorOf(target.runtime.version);
    // A project is built as it is for its own release and all later ones.
    const isAsItIs = builder.kind === "project" && major >= builder.release;
    const canShare = builder.kind === "project" || (workload.packages.length === 0 && !target.library);
    const floor = this.context.toolchain.catalogue.installed().findLast((version) => majorOf(version) === FLOOR);
    if (!isAsItIs && canShare && floor && major > FLOOR) {
      const runtime = await this.context.toolchain.catalogue.ensure(floor, this.context.progress);
      const shared = await unlessUnavailable(this.once(workload, builder, { ...target, runtime }, FLOOR));
      if (shared?.assembly) return shared;
    }
    return this.once(workload, builder, target, isAsItIs ? "own" : major);
  }

  private once(
    workload: Workload,
    builder: NonNullable<Workload["builder"]>,
    target: Target,
    release: number | "own",
  ): Promise<OtherBuild> {
    const key = contentHash(
      builder,
      workload.source,
      workload.packages,
      workload.aspnet,
      settingsOf(workload, target).optimize,
      target.library,
      release,
    );
    const build =
      this.builds.get(key) ??
      (builder.kind === "project"
        ? buildReportersProject(builder, workload, target, this.context)
        : compileOther(builder.kind, workload, target, this.context));
    this.builds.set(key, build);
    return build;
  }
}
