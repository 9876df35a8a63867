// The operator's language model, and what one job may spend on it.
import type { LanguageModel } from "ai";
import type { Progress } from "../support/progress.js";
import type { ModelSettings } from "../support/settings.js";
import { plural } from "../support/text.js";

/** The model gave no usable answer. The message completes "The model added nothing: …" and is safe to show. */
export class ModelFailed extends Error {}

/** One for each job, since all its conversations draw on one budget. */
export class Model {
  private steps = 0;
  private tokens = 0;
  private clock?: AbortSignal;

  /** OpenAI's newer models refuse the older name, and many compatible endpoints know no other. */
  tokenLimitName: "max_tokens" | "max_completion_tokens" = "max_tokens";

  /** `tellOperator` gets the endpoint's own words, which may name the operator's account. */
  constructor(
    private readonly settings: ModelSettings,
    readonly tellOperator: Progress,
  ) {}

  get name(): string {
    return this.settings.name;
  }

  /** The time limit of the job's model calls, which starts at the first one. */
  get deadline(): AbortSignal {
    this.clock ??= AbortSignal.timeout(this.settings.seconds * 1000);
    return this.clock;
  }

  get tokensLeft(): number {
    return this.settings.tokens - this.tokens;
  }

  spend(steps: number, tokens: number): void {
    this.steps += steps;
    this.tokens += tokens;
  }

  /** Throws unless one more step fits. */
  checkBudget(): void {
    const { steps, tokens, seconds } = this.settings;
    if (this.deadline.aborted) throw new ModelFailed(`it reached its limit of ${plural(seconds, "second")}`);
    if (this.steps >= steps) throw new ModelFailed(`it reached its limit of ${plural(steps, "step")}`);
    if (this.tokens >= tokens) throw new ModelFailed(`it reached its limit of ${tokens} tokens`);
  }

  async connect(): Promise<LanguageModel> {
    const { api, name, url, key } = this.settings;
    if (api === "anthropic") {
      const { createAnthropic } = await import("@ai-sdk/anthropic");
      return createAnthropic({ baseURL: url, apiKey: key ?? "" })(name);
    }
    const { createOpenAICompatible } = await import("@ai-sdk/openai-compatible");
    return createOpenAICompatible({
      // The SDK sends Gemini's thought signatures back only if the provider has this name.
      name: "google",
      baseURL: url ?? "",
      apiKey: key,
      transformRequestBody: ({ max_tokens, ...body }) => ({ ...body, [this.tokenLimitName]: max_tokens }),
    })(name);
  }
}

export function modelOf({ model }: { model?: ModelSettings }, tellOperator: Progress): Model | undefined {
  return model && new Model(model, tellOperator);
}
