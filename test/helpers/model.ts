// A stand-in for a language model on loopback. It speaks Anthropic's and OpenAI's wire formats, and follows a script.
// It thinks before each call, and refuses whatever one of the providers documents that it refuses.
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";

export const MODEL_KEY = "key-of-the-operator";
export const call = (name, input = {}) => ({ calls: [{ name, input }] });
export const finish = (input) => call("finish", input);

export class ModelServer {
  /** What it was sent: `{system, prompt, tools, results, raw}`. */
  requests = [];
  /** Each is `{calls}`, `{text}`, `{cut}`, `{status}` or `{hang}`, or a function from the request to one. The last repeats. */
  private script = [];
  private readonly server = createServer((request, response) => this.answer(request, response));

  async start() {
    await once(this.server.listen(0, "127.0.0.1"), "listening");
    return this;
  }

  stop() {
    this.server.closeAllConnections();
    this.server.close();
  }

  play(...script) {
    this.script = script;
    this.requests = [];
  }

  env(api = "anthropic") {
    return {
      REPROBOT_MODEL: "stand-in",
      REPROBOT_MODEL_API: api,
      REPROBOT_MODEL_URL: `http://127.0.0.1:${this.server.address().port}/v1`,
      REPROBOT_MODEL_KEY: MODEL_KEY,
    };
  }

  private async answer(request, response) {
    const raw = await text(request);
    const format = { "/v1/messages": ANTHROPIC, "/v1/chat/completions": OPENAI }[request.url];
    const send = (status, body) =>
      response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
    if (format?.keyOf(request.headers) !== MODEL_KEY) return send(401, {});
    const refusal = format.refusalOf(JSON.parse(raw));
    if (refusal) return send(400, { type: "error", error: { type: "invalid_request_error", message: refusal } });
    const seen = { ...format.read(JSON.parse(raw)), raw };
    const step = this.script[Math.min(this.requests.push(seen), this.script.length) - 1];
    const reply = typeof step === "function" ? step(seen) : step;
    if (reply.hang) return;
    if (reply.status) return send(reply.status, { type: "error", error: { type: "error", message: "Account 4711" } });
    const calls = (reply.calls ?? []).map((one, index) => ({ ...one, id: `call_${this.requests.length}_${index}` }));
    send(200, format.write({ tokens: 100, ...reply, calls }));
  }
}

const SIGNATURE = "signed-thought";

function refusalOfCalls(calls, answered, schemas) {
  if (calls.map(({ id }) => id).join() !== answered.join()) return "Each tool call needs exactly one result";
  if (schemas.some(([name, { type }]) => !/^[\w-]{1,64}$/.test(name) || type !== "object")) return "Invalid tool";
  // DeepSeek's regular expressions have no octal escapes and no look-around.
  if (/"pattern":"[^"]*(\\\\0|\(\?<?[=!])/.test(JSON.stringify(schemas))) return "Invalid pattern in a schema";
}

const ANTHROPIC = {
  keyOf: (headers) => headers["x-api-key"],
  refusalOf({ messages, tools, max_tokens }) {
    if (!max_tokens) return "max_tokens is required";
    const turns = messages.filter(({ role }) => role === "assistant");
    if (turns.some(({ content: [first] }) => first.type !== "thinking" || first.signature !== SIGNATURE))
      return "An assistant turn must begin with its thinking block";
    const calls = turns.flatMap(({ content }) => content.filter(({ type }) => type === "tool_use"));
    if (calls.some(({ input }) => typeof input !== "object")) return "tool_use.input must be an object";
    const answered = messages.flatMap(({ content }) => content.flatMap((part) => part.tool_use_id ?? []));
    return refusalOfCalls(
      calls,
      answered,
      tools.map(({ name, input_schema }) => [name, input_schema]),
    );
  },
  read: ({ system, messages, tools, max_tokens }) => ({
    outputTokens: max_tokens,
    system: system.map((part) => part.text).join(""),
    prompt: messages[0].content[0].text,
    tools: Object.fromEntries(tools.map(({ name, input_schema }) => [name, input_schema])),
    results: messages.flatMap(({ content }) => content.flatMap((part) => (part.tool_use_id ? part.content : []))),
  }),
  write: ({ text, calls, tokens, cut }) => ({
    type: "message",
    id: "message",
    model: "stand-in",
    content: [
      { type: "thinking", thinking: "Let me see.", signature: SIGNATURE },
      ...(text ? [{ type: "text", text }] : calls.map((one) => ({ type: "tool_use", ...one }))),
    ],
    stop_reason: cut ? "max_tokens" : text ? "end_turn" : "tool_use",
    usage: { input_tokens: tokens, output_tokens: 0 },
  }),
};

const OPENAI = {
  keyOf: (headers) => headers.authorization?.replace("Bearer ", ""),
  refusalOf({ messages, tools, max_tokens }) {
    // GPT-5.
    if (max_tokens) return "Unsupported parameter: 'max_tokens'. Use 'max_completion_tokens' instead.";
    const turns = messages.filter(({ role }) => role === "assistant");
    // DeepSeek.
    if (turns.some(({ reasoning_content }) => !reasoning_content)) return "Missing reasoning_content";
    // Gemini 3.
    if (turns.some(({ tool_calls: [first] }) => first.extra_content?.google?.thought_signature !== SIGNATURE))
      return "Function call is missing a thought_signature";
    const answered = messages.flatMap(({ tool_call_id }) => tool_call_id ?? []);
    const schemas = tools.map(({ function: { name, parameters } }) => [name, parameters]);
    return refusalOfCalls(
      turns.flatMap(({ tool_calls }) => tool_calls),
      answered,
      schemas,
    );
  },
  read: ({ messages, tools, max_completion_tokens }) => ({
    outputTokens: max_completion_tokens,
    system: messages[0].content,
    prompt: messages[1].content,
    tools: Object.fromEntries(tools.map(({ function: { name, parameters } }) => [name, parameters])),
    results: messages.flatMap(({ role, content }) => (role === "tool" ? content : [])),
  }),
  write({ text, calls, tokens, cut }) {
    const tool_calls = calls.map(({ id, name, input }) => ({
      id,
      type: "function",
      extra_content: { google: { thought_signature: SIGNATURE } },
      function: { name, arguments: typeof input === "string" ? input : JSON.stringify(input) },
    }));
    const message = { role: "assistant", content: text ?? null, reasoning_content: "Let me see.", tool_calls };
    return {
      choices: [{ index: 0, message, finish_reason: cut ? "length" : text ? "stop" : "tool_calls" }],
      usage: { prompt_tokens: tokens, completion_tokens: 0, total_tokens: tokens },
    };
  },
};
