// The operator's settings, which come from the environment.
import * as z from "zod";
import { InputError } from "./errors.js";
import { defaultHome } from "./paths.js";

/** Stands in the allow list for what a repository's default branch publishes and restores. No package has such an id. */
export const REPOSITORY_PACKAGES = "@repository";

const DEFAULT_ALLOWED_PACKAGES = [
  REPOSITORY_PACKAGES,
  "System.*",
  "Microsoft.*",
  "runtime.*.Microsoft.DotNet.ILCompiler",
  "FSharp.Core",
  "xunit",
  "xunit.*",
  "NUnit",
  "MSTest.*",
  "Newtonsoft.Json",
  "BenchmarkDotNet",
  "BenchmarkDotNet.Annotations",
  "FluentAssertions",
  "AwesomeAssertions",
  "Shouldly",
  "Moq",
  "NSubstitute",
  "Serilog",
  "Serilog.*",
];

function wholeNumber(least: number, most: number): z.ZodType<number> {
  const error = `must be a whole number from ${least} to ${most}`;
  return z.coerce.number({ error }).int({ error }).min(least, { error }).max(most, { error });
}

const address = z.url({ protocol: /^https?$/, error: "must be an http or https address" });

export const environmentSchema = z.object({
  REPROBOT_HOME: z.string().optional(),
  REPROBOT_OFFLINE: z.enum(["0", "1"], { error: "must be 0 or 1" }).default("0"),
  REPROBOT_ALLOWED_PACKAGES: z.string().default("default"),
  REPROBOT_PRIVATE_SOURCES: z.string().default(""),
  REPROBOT_TIME_LIMIT: wholeNumber(1, 3600).default(10),
  REPROBOT_MEMORY_LIMIT: wholeNumber(256, 1_048_576).default(1536),
  REPROBOT_JOBS: wholeNumber(1, 64).default(2),
  REPROBOT_KEEP_WARM: wholeNumber(0, 86_400).default(300),
  REPROBOT_PRIVATE_BUILDS: z
    .string()
    .regex(/^(\s*[A-Za-z][\w-]*=\/[^,]*(,|$))*$/, { error: "must be a list such as main=/builds/Core_Root" })
    .default(""),
  REPROBOT_PERFORMANCE_REPO: z.string().default("https://github.com/dotnet/performance.git"),
  REPROBOT_RUNTIME_SDK: z.string().optional(),
  REPROBOT_RUNTIME_PACKAGES: z.string().optional(),
  REPROBOT_PUBLIC_URL: address.optional(),
  REPROBOT_KEEP_DAYS: wholeNumber(1, 365).default(7),
  // GitHub can deliver a webhook again for three days, and only its stored job shows that it was answered.
  REPROBOT_JOB_DAYS: wholeNumber(4, 36_500).default(30),
  REPROBOT_DISK_LIMIT: wholeNumber(1, 100_000_000).default(20_480),
  REPROBOT_FEED_SECONDS: wholeNumber(1, 3600).default(30),
  // Checked where it is used: the name is common, and another program's value must not stop the CLI.
  REDIS_URL: z.string().optional(),
  REPROBOT_USER_QUOTA: wholeNumber(1, 1_000_000).default(100),
  REPROBOT_REPOSITORY_QUOTA: wholeNumber(1, 1_000_000).default(2000),
  REPROBOT_OPERATOR_TOKEN: z.string().min(16, { error: "must have at least 16 characters" }).optional(),
  REPROBOT_MODEL: z.string().optional(),
  REPROBOT_MODEL_API: z.enum(["anthropic", "openai"], { error: "must be anthropic or openai" }).default("anthropic"),
  REPROBOT_MODEL_URL: address.optional(),
  REPROBOT_MODEL_KEY: z.string().optional(),
  REPROBOT_MODEL_STEPS: wholeNumber(1, 500).default(24),
  REPROBOT_MODEL_TOKENS: wholeNumber(1000, 100_000_000).default(400_000),
  REPROBOT_MODEL_SECONDS: wholeNumber(1, 86_400).default(900),
});

export interface ModelSettings {
  name: string;
  api: "anthropic" | "openai";
  url?: string;
  key?: string;
  /** What one job may spend. */
  steps: number;
  tokens: number;
  seconds: number;
}

export interface Settings {
  home: string;
  offline: boolean;
  allowedPackages: string[];
  /** The names or addresses of NuGet sources whose packages only the allow list can allow. */
  privateSources: string[];
  /** The address of the configured GitHub's pages, with no slash at its end. */
  github: string;
  limits: { timeMs: number; memoryBytes: number };
  /** How many of the bot's jobs run at once. */
  jobs: number;
  /** How long the CLI's background process stays with no work. With 0 there is none. */
  keepWarmSeconds: number;
  /** The folders of private runtime builds, by the names that anyone may use for them. */
  privateBuilds: Record<string, string>;
  /** The git address of dotnet/performance. */
  performanceRepo: string;
  /** The folders of the SDK and of the NuGet packages that dotnet/runtime builds with. */
  runtimeBuild: { sdk?: string; packages?: string };
  /** Where people reach the bot, for links to files. */
  publicUrl?: string;
  /** How long logs and other files of a job are kept. */
  keepDays: number;
  /** How long a finished job stays in the store. */
  jobDays: number;
  /** For packages, runtimes, builds and clones together. */
  diskBytes: number;
  /** How long a feed may stay silent. */
  feedSeconds: number;
  redisUrl?: string;
  /** Jobs of one kind in a day. */
  quotas: { user: number; repository: number };
  operatorToken?: string;
  model?: ModelSettings;
}

export function readSettings(env: NodeJS.ProcessEnv = process.env): Settings {
  const parsed = environmentSchema.safeParse(
    Object.fromEntries(Object.entries(env).filter(([, value]) => value !== "")),
  );
  if (!parsed.success) {
    throw new InputError(
      "bad-setting",
      parsed.error.issues.map(({ path, message }) => `${path.join(".")} ${message}.`).join(" "),
    );
  }
  const values = parsed.data;
  return {
    home: defaultHome(env),
    offline: values.REPROBOT_OFFLINE === "1",
    allowedPackages: values.REPROBOT_ALLOWED_PACKAGES.split(/[\s,]+/)
      .filter((entry) => entry !== "" && entry !== "none")
      .flatMap((entry) => (entry === "default" ? DEFAULT_ALLOWED_PACKAGES : [entry])),
    privateSources: values.REPROBOT_PRIVATE_SOURCES.split(",")
      .map((name) => name.trim())
      .filter(Boolean),
    github: githubAddress(env),
    limits: { timeMs: values.REPROBOT_TIME_LIMIT * 1000, memoryBytes: values.REPROBOT_MEMORY_LIMIT * 1024 * 1024 },
    jobs: values.REPROBOT_JOBS,
    keepWarmSeconds: values.REPROBOT_KEEP_WARM,
    privateBuilds: Object.fromEntries(
      [...values.REPROBOT_PRIVATE_BUILDS.matchAll(/([\w-]+)=([^,]+)/g)].map(([, name, folder]) => [name, folder]),
    ),
    performanceRepo: values.REPROBOT_PERFORMANCE_REPO,
    runtimeBuild: { sdk: values.REPROBOT_RUNTIME_SDK, packages: values.REPROBOT_RUNTIME_PACKAGES },
    publicUrl: values.REPROBOT_PUBLIC_URL,
    keepDays: values.REPROBOT_KEEP_DAYS,
    jobDays: values.REPROBOT_JOB_DAYS,
    diskBytes: values.REPROBOT_DISK_LIMIT * 1024 * 1024,
    feedSeconds: values.REPROBOT_FEED_SECONDS,
    redisUrl: values.REDIS_URL,
    quotas: { user: values.REPROBOT_USER_QUOTA, repository: values.REPROBOT_REPOSITORY_QUOTA },
    operatorToken: values.REPROBOT_OPERATOR_TOKEN,
    model: modelSettings(values),
  };
}

/** From Probot's variables, or else from those of a workflow run. */
function githubAddress({ GHE_HOST, GHE_PROTOCOL, GITHUB_SERVER_URL }: NodeJS.ProcessEnv): string {
  const given = GHE_HOST ? `${GHE_PROTOCOL || "https"}://${GHE_HOST}` : GITHUB_SERVER_URL || "https://github.com";
  if (address.safeParse(given).success) return new URL(given).origin;
  throw new InputError("bad-setting", `${GHE_HOST ? "GHE_HOST" : "GITHUB_SERVER_URL"} does not name a host.`);
}

function modelSettings(values: z.infer<typeof environmentSchema>): ModelSettings | undefined {
  const { REPROBOT_MODEL: name, REPROBOT_MODEL_API: api, REPROBOT_MODEL_URL: url, REPROBOT_MODEL_KEY: key } = values;
  if (name === undefined) return undefined;
  if (!url && (api === "openai" || !key))
    throw new InputError("bad-setting", `REPROBOT_MODEL needs REPROBOT_MODEL_${api === "openai" ? "URL" : "KEY"}.`);
  const { REPROBOT_MODEL_STEPS: steps, REPROBOT_MODEL_TOKENS: tokens, REPROBOT_MODEL_SECONDS: seconds } = values;
  return { name, api, url, key, steps, tokens, seconds };
}
