// Sends one request to the model, and handles the differences between providers.
import type { ModelMessage, ToolSet } from "ai";
import * as z from "zod";
import { describeError } from "../support/errors.js";
import { clip } from "../support/text.js";
import { type Model, ModelFailed } from "./model.js";

/**
 * Thinking counts as output, so a reply that is cut off is retried with a larger limit, which not every model allows.
 */
const OUTPUT_TOKENS = { first: 8192, again: 32_768 };
// Used to estimate tokens before a request, and for an endpoint that reports no usage.
const CHARACTERS_A_TOKEN = 4;

export interface Reply {
  text: string;
  calls: { toolCallId: string; toolName: string; input: unknown }[];
  /** The turn as it must be sent back: providers refuse one that has lost its reasoning. */
  messages: ModelMessage[];
}

export interface OfferedTool {
  name: string;
  description: string;
  input: z.ZodType;
}

export async function ask(
  model: Model,
  system: string,
  messages: ModelMessage[],
  offered: OfferedTool[],
  abortSignal: AbortSignal,
): Promise<Reply> {
  const { generateText, jsonSchema, APICallError } = await import("ai");
  // The SDK would print its warnings on standard output, which belongs to the result.
  globalThis.AI_SDK_LOG_WARNINGS = false;
  const tools: ToolSet = Object.fromEntries(
    offered.map(({ name, description, input }) => [name, { description, inputSchema: jsonSchema(schemaOf(input)) }]),
  );
  const sent = Math.ceil(JSON.stringify([system, messages]).length / CHARACTERS_A_TOKEN);
  for (let room = OUTPUT_TOKENS.first; ; ) {
    model.checkBudget();
    if (sent >= model.tokensLeft) throw new ModelFailed("too few tokens are left in its budget for the next step");
    const maxOutputTokens = Math.min(room, model.tokensLeft - sent);
    const request = { model: await model.connect(), system, messages, tools, maxOutputTokens, abortSignal };
    const result = await generateText({ ...request, maxRetries: 0 }).catch((cause: unknown) => {
      const { statusCode = 0, responseBody = "" } = APICallError.isInstance(cause) ? cause : {};
      if (
        statusCode === 400 &&
        model.tokenLimitName === "max_tokens" &&
        responseBody.includes("max_completion_tokens")
      ) {
        model.tokenLimitName = "max_completion_tokens";
        return undefined;
      }
      if (!abortSignal.aborted) model.tellOperator(`The model's endpoint failed: ${clip(describeError(cause), 500)}`);
      const why = statusCode >= 400 ? `its endpoint answered ${statusCode}` : "its endpoint gave no usable reply";
      throw new ModelFailed(why, { cause });
    });
    if (!result) continue;
    const { text, toolCalls, usage, finishReason, response } = result;
    model.spend(1, usage.totalTokens || sent + JSON.stringify([text, toolCalls]).length / CHARACTERS_A_TOKEN);
    if (finishReason === "content-filter") throw new ModelFailed("its provider withheld the reply");
    if (finishReason !== "length") return { text, calls: toolCalls, messages: response.messages.flatMap(ownTurn) };
    if (room === OUTPUT_TOKENS.again) throw new ModelFailed("its reply was cut off at the limit of output tokens");
    room = OUTPUT_TOKENS.again;
  }
}

/** The JSON schema without regex patterns, which some providers reject. Each call is still validated here in full. */
function schemaOf(input: z.ZodType): object {
  return z.toJSONSchema(input, { io: "input", override: ({ jsonSchema }) => delete jsonSchema.pattern });
}

/** The model's own turn, without the SDK's replies to malformed calls. Inputs become objects, as Anthropic requires. */
function ownTurn(message: ModelMessage): ModelMessage[] {
  if (message.role !== "assistant") return [];
  if (typeof message.content === "string") return [message];
  const asObject = z.record(z.string(), z.unknown()).catch({});
  const content = message.content.map((part) =>
    part.type === "tool-call" ? { ...part, input: asObject.parse(part.input) } : part,
  );
  return [{ ...message, content }];
}
