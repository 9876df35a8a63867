// The operator's language model, and what one job may spend on it.
import type { LanguageModel } from "ai";
import type { ModelSettings } from "../support/settings.js";
import { plural } from "../support/text.js";

/** The model gave no usable answer. The message completes "The model added nothing: …" and is safe to show. */
export class ModelFailed extends Error {}

/** One for each job, since all its conversations draw on one budget. */
export class Model {
  private steps = 0;
  private tokens = 0;
  private clock?: AbortSignal;

  constructor(private readonly settings: ModelSettings) {}

  get name(): string {
    return this.settings.name;
  }

  /** Runs from the first call. */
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
    if (this.deadline.aborted) throw new ModelFailed(`it ran past its ${plural(seconds, "second")}`);
    if (this.steps >= steps) throw new ModelFailed(`it spent its ${plural(steps, "step")}`);
    if (this.tokens >= tokens) throw new ModelFailed(`it spent its ${tokens} tokens`);
  }

  async connect(): Promise<LanguageModel> {
    const { api, name, url, key } = this.settings;
    if (api === "anthropic") {
      const { createAnthropic } = await import("@ai-sdk/anthropic");
      return createAnthropic({ baseURL: url, apiKey: key ?? "" })(name);
    }
    const { createOpenAICompatible } = await import("@ai-sdk/openai-compatible");
    return createOpenAICompatible({ name: "openai", baseURL: url ?? "", apiKey: key })(name);
  }
}

export function modelOf({ model }: { model?: ModelSettings }): Model | undefined {
  return model && new Model(model);
}
