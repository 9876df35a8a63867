// A stateful stand-in for GitHub on loopback. Whatever passes through it is checked against GitHub's OpenAPI description.
import { createHash, createHmac, createVerify, generateKeyPairSync, randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { git } from "./git.js";
import { answerGit } from "./git-http.js";
import { complete, operation, violations, webhookSchema } from "./openapi.js";

const KEYS = generateKeyPairSync("rsa", { modulusLength: 2048 });
const BOT = { login: "reprobot-test[bot]", type: "Bot" };
const NOT_FOUND = [404, { message: "Not Found" }];
const NOT_ACCESSIBLE = [403, { message: "Resource not accessible by integration" }];
const COMMENTS = "/repos/{owner}/{repo}/issues/{issue_number}/comments";

export class GitHub {
  readonly secret = randomUUID();
  readonly issues = new Map();
  readonly comments = [];
  readonly reactions = [];
  /** Labels that were given and taken off, oldest first. */
  readonly labelEvents = [];
  readonly checkRuns = [];
  readonly labels = new Set();
  /** What is left of the hourly limit. At the reset it is full again. */
  readonly limit = { remaining: 5000, resetAt: 0 };
  /** By "repo/path", or "repo@commit/path" away from the default branch. */
  readonly files = new Map();
  readonly roles = { maintainer: "maintain", triager: "triage" };
  readonly requests = [];
  /** Ways in which a request, a reply or a webhook differed from GitHub's description. */
  readonly violations = [];
  /** Each is used once: `{route, status, headers, after}`. `after` fails once the work is done, and status 0 hangs up. */
  readonly faults = [];
  /** Pull requests by number: `{head, base, draft}`, with branch names. */
  readonly pulls = new Map();
  /** May return a fault for any request. */
  mischief = (_route) => undefined;
  /** Where the next issue is opened. */
  repository = { id: 5, name: "widgets", installation: 9 };
  /** Newest first. */
  readonly deliveries = [];
  readonly statuses = [];
  /** The tokens that work. */
  readonly tokens = new Set(["installation-token"]);
  readonly uninstalled = new Set();
  /** Who the writes are made as. */
  bot = BOT;
  /** The token is a workflow's, which may not ask for its user unless it is a person's. */
  isWorkflow = false;
  private readonly homes = new Map();
  webhookUrl = "";
  readonly hosted = new Map();
  /** The hosted repositories that anyone may clone. */
  readonly public = new Set();
  /** By their paths: the bytes of an uploaded file, or the address that it redirects to. */
  readonly attachments = new Map();
  private pushedAt = "2020-01-01T00:00:00Z";
  private readonly server = createServer((request, response) => this.answer(request, response));
  private readonly changedFiles = new Map();
  private nextId = 100;
  private clock = Date.parse("2030-01-01T00:00:00Z");

  async start() {
    await once(this.server.listen(0, "127.0.0.1"), "listening");
    return this;
  }

  stop() {
    this.server.closeAllConnections();
    this.server.close();
  }

  /** Probot's variables for an app that is installed here. */
  get env() {
    return {
      APP_ID: "7",
      PRIVATE_KEY: KEYS.privateKey.export({ type: "pkcs1", format: "pem" }).toString(),
      WEBHOOK_SECRET: this.secret,
      GHE_HOST: `127.0.0.1:${this.server.address().port}`,
      GHE_PROTOCOL: "http",
    };
  }

  botComments(number) {
    return this.comments.filter((comment) => comment.issue === number && comment.user === this.bot);
  }

  /** Each of these changes the state and returns the webhook for it, not yet delivered. */
  openIssue(title, body, extra = {}) {
    const issue = {
      html_url: `http://${this.env.GHE_HOST}/acme/widgets/issues/${this.nextId}`,
      number: this.nextId++,
      title,
      body,
      state: "open",
      user: user("reporter"),
      labels: [],
      created_at: this.now(),
      updated_at: this.now(),
      ...extra,
    };
    this.issues.set(issue.number, issue);
    this.homes.set(issue.number, this.repository);
    return this.event("issues", "opened", issue, issue.user);
  }

  openPullRequest(title, files) {
    const { number } = this.openIssue(title, "", { pull_request: {} });
    this.changedFiles.set(number, files);
    return this.pullEvent(number, "opened");
  }

  /** Serves a real git repository. Any other name than the default is a fork of it. */
  host(folder, name = "acme/widgets") {
    this.hosted.set(name, git(folder, "rev-parse", "--absolute-git-dir"));
  }

  /** The webhook for a push of a branch or a tag of the hosted repository. */
  push(ref = "refs/heads/main") {
    const after = git(this.hosted.get("acme/widgets"), "rev-parse", ref);
    const event = this.event("push", undefined, undefined, user("maintainer"), { ref, after, commits: [] });
    event.payload.repository.default_branch = "main";
    return event;
  }

  /** A pull request from a branch of the hosted repository. */
  openPullRequestFrom(head, { title = head, body = "", base = "main" } = {}) {
    const { number } = this.openIssue(title, body, { pull_request: {} });
    this.pulls.set(number, { head, base });
    return this.pushed(number, "opened");
  }

  /** Takes note of the commits that the pull request's branch has gained. */
  pushed(number, action = "synchronize") {
    const { head, base } = this.pulls.get(number);
    const folder = this.hosted.get("acme/widgets");
    git(folder, "update-ref", `refs/pull/${number}/head`, head);
    this.changedFiles.set(number, git(folder, "diff", "--name-only", `${base}...${head}`).split("\n"));
    this.pushedAt = this.now();
    this.issues.get(number).updated_at = this.pushedAt;
    return this.pullEvent(number, action);
  }

  private pullRequest(number) {
    const { pull_request: _, ...issue } = this.issues.get(number);
    const { base, head } = this.pulls.get(number) ?? {};
    const sha = (ref) => (head ? git(this.hosted.get("acme/widgets"), "rev-parse", ref) : "0".repeat(40));
    return {
      ...issue,
      labels: issue.labels.map((label) => ({ ...label, archived_at: null })),
      head: { sha: sha(`refs/pull/${number}/head`), repo: { pushed_at: this.pushedAt } },
      base: { sha: sha(base) },
    };
  }

  private pullEvent(number, action) {
    const pull_request = this.pullRequest(number);
    return { ...this.event("pull_request", action, undefined, pull_request.user, { number, pull_request }), number };
  }

  /** `action` is "labeled" or "unlabeled". */
  label(number, login, name, action = "labeled") {
    const issue = this.issues.get(number);
    const labels = [
      ...issue.labels.filter((label) => label.name !== name),
      ...(action === "labeled" ? [{ name }] : []),
    ];
    Object.assign(issue, { labels, updated_at: this.now() });
    this.labelEvents.push({ event: action, actor: user(login), label: { name }, issue: { number } });
    return this.event("issues", action, issue, user(login), { label: { name } });
  }

  /** `action` is "created" or "deleted". */
  install(action = "created") {
    return this.event("installation", action, undefined, user("owner"), {
      repositories: [{ id: this.repository.id, name: this.repository.name, full_name: `acme/${this.repository.name}` }],
    });
  }

  editIssue(number, body) {
    const issue = this.issues.get(number);
    const changes = { body: { from: issue.body } };
    Object.assign(issue, { body, updated_at: this.now() });
    return this.event("issues", "edited", issue, issue.user, { changes });
  }

  comment(number, login, body) {
    const comment = { id: this.nextId++, issue: number, user: user(login), body, updated_at: this.now() };
    this.comments.push(comment);
    return this.event("issue_comment", "created", this.issues.get(number), comment.user, { comment: shown(comment) });
  }

  editComment(id, login, body) {
    const comment = this.comments.find((other) => other.id === id);
    const changes = { body: { from: comment.body } };
    Object.assign(comment, { body, updated_at: this.now() });
    return this.event("issue_comment", "edited", this.issues.get(comment.issue), user(login), {
      comment: shown(comment),
      changes,
    });
  }

  /** Returns the status, or 0 where nothing answered. */
  async deliver(event, secret = this.secret) {
    const { id, name, payload } = event;
    const body = JSON.stringify(payload);
    const signature = `sha256=${createHmac("sha256", secret).update(body).digest("hex")}`;
    const headers = {
      "content-type": "application/json",
      "x-github-event": name,
      "x-github-delivery": id,
      "x-hub-signature-256": signature,
    };
    const signal = AbortSignal.timeout(10_000);
    const reply = await fetch(this.webhookUrl, { method: "POST", headers, body, signal }).catch(() => undefined);
    await reply?.arrayBuffer().catch(() => {});
    const status_code = reply?.status ?? 0;
    const delivered_at = new Date().toISOString();
    if (secret === this.secret)
      this.deliveries.unshift({ id: this.deliveries.length + 1, guid: id, status_code, delivered_at, event });
    return status_code;
  }

  private now() {
    this.clock += 1000;
    return new Date(this.clock).toISOString();
  }

  event(name, action, issue, sender, extra = {}) {
    const schema = webhookSchema(name, action);
    const home = this.homes.get(issue?.number) ?? this.repository;
    const repository = { id: home.id, name: home.name, full_name: `acme/${home.name}`, owner: { login: "acme" } };
    const payload = complete(schema, {
      action,
      ...(issue && { issue }),
      sender,
      repository,
      installation: { id: home.installation },
      ...extra,
    });
    this.violations.push(...violations(schema, payload, `webhook ${name}.${action}`));
    return { id: randomUUID(), name, payload, number: issue?.number, commentId: extra.comment?.id };
  }

  /** A test may add its own. */
  readonly routes = {
    "GET /app": () => [200, { id: 7, slug: "reprobot-test", owner: user("acme") }],
    "POST /app-manifests/{code}/conversions": () => [
      201,
      { id: 7, owner: user("acme"), pem: this.env.PRIVATE_KEY, webhook_secret: this.secret },
    ],
    "GET /user": () => (this.isWorkflow && this.bot.type === "Bot" ? NOT_ACCESSIBLE : [200, this.bot]),
    "GET /repos/{owner}/{repo}/issues/events": (_, __, url) => paged(this.labelEvents.toReversed(), url),
    "GET /repos/{owner}/{repo}/issues/{issue_number}/events": ({ issue_number }, _, url) =>
      paged(
        this.labelEvents
          .filter(({ issue }) => issue.number === Number(issue_number))
          .map(shown)
          .map(withColor),
        url,
      ),
    "GET /repos/{owner}/{repo}/issues/comments": (_, __, url) => paged(this.comments.toReversed().map(shown), url),
    "POST /app/installations/{installation_id}/access_tokens": ({ installation_id }) => {
      if (this.uninstalled.has(Number(installation_id))) return NOT_FOUND;
      if (this.tokens.size === 0) this.tokens.add(`installation-token-${this.nextId++}`);
      return [201, { token: [...this.tokens][0], expires_at: new Date(Date.now() + 3_600_000).toISOString() }];
    },
    "GET /app/hook/deliveries": (_, __, url) => {
      const older = this.deliveries.filter(({ id }) => id < Number(url.searchParams.get("cursor") ?? Infinity));
      const page = older.slice(0, Number(url.searchParams.get("per_page"))).map(({ event: _, ...shown }) => shown);
      url.searchParams.set("cursor", page.at(-1)?.id);
      return [200, page, page.length < older.length ? { link: `<${url}>; rel="next"` } : {}];
    },
    "POST /app/hook/deliveries/{delivery_id}/attempts": ({ delivery_id }) => {
      void this.deliver(this.deliveries.find(({ id }) => id === Number(delivery_id)).event);
      return [202, {}];
    },
    "GET /repos/{owner}/{repo}/installation": ({ owner, repo }) =>
      this.hosted.has(`${owner}/${repo}`) ? [200, { id: 9 }] : NOT_FOUND,
    "GET /repos/{owner}/{repo}": ({ owner, repo }, _, url) => {
      const name = `${owner}/${repo}`;
      if (!this.hosted.has(name)) return NOT_FOUND;
      const identity = name === "acme/widgets" ? { id: 5 } : { id: 6, fork: true, parent: { id: 5 } };
      const html_url = `${url.origin}/${name}`;
      return [200, { ...identity, default_branch: "main", html_url, clone_url: `${html_url}.git` }];
    },
    "GET /repos/{owner}/{repo}/pulls/{pull_number}": ({ pull_number }) => [200, this.pullRequest(Number(pull_number))],
    "GET /repos/{owner}/{repo}/pulls": (_, __, url) =>
      paged(
        [...this.pulls].filter(([, { head }]) => head === url.searchParams.get("head")).map(([number]) => ({ number })),
        url,
      ),
    "POST /repos/{owner}/{repo}/pulls": (_, { title, body, head, head_repo, base, draft }) => {
      const isSibling = [...this.hosted].some(
        ([name, folder]) => /^acme\/(?!widgets$)/.test(name) && git(folder, "branch", "--list", head.split(":")[1]),
      );
      if (isSibling && !head_repo) return [422, { message: "Validation Failed: head is invalid" }];
      const { number } = this.openIssue(title, body, { pull_request: {}, user: this.bot });
      this.pulls.set(number, { head, base, draft });
      return [201, { number }];
    },
    "GET /repos/{owner}/{repo}/contents/{path}": ({ repo, path }, _, url) => {
      const key = `${[repo, ...url.searchParams.getAll("ref")].join("@")}/${path}`;
      const file = this.files.get(key);
      const below = [...this.files.keys()].flatMap((name) =>
        name.startsWith(`${key}/`) ? name.slice(key.length + 1) : [],
      );
      const entries = new Map(below.map((name) => [name.split("/")[0], name.includes("/") ? "dir" : "file"]));
      if (entries.size > 0) return [200, [...entries].map(([name, type]) => ({ name, type }))];
      if (file === undefined) return NOT_FOUND;
      return [
        200,
        {
          type: "file",
          encoding: "base64",
          size: Buffer.byteLength(file),
          content: Buffer.from(file).toString("base64"),
        },
      ];
    },
    "GET /repos/{owner}/{repo}/collaborators/{username}/permission": ({ owner, username }) => {
      const role = this.roles[owner === "acme" ? username : `${owner}/${username}`] ?? "read";
      return [200, { role_name: role, permission: { triage: "read", maintain: "write" }[role] ?? role }];
    },
    "GET /repos/{owner}/{repo}/commits/{ref}/check-runs": ({ ref }) => [
      200,
      {
        check_runs: this.checkRuns
          .filter(({ head_sha }) => head_sha === ref)
          .map(({ external_id }) => ({ external_id })),
      },
    ],
    "POST /repos/{owner}/{repo}/check-runs": (_, run) => [201, { id: this.checkRuns.push(run) }],
    "GET /repos/{owner}/{repo}/labels": (_, __, url) =>
      paged(
        [...this.labels].map((name) => ({ name })),
        url,
      ),
    "GET /repos/{owner}/{repo}/labels/{name}": ({ name }) => (this.labels.has(name) ? [200, { name }] : NOT_FOUND),
    "GET /repos/{owner}/{repo}/issues": ({ repo }, _, url) => {
      const { since = "", creator, state = "open" } = Object.fromEntries(url.searchParams);
      const matches = (issue) =>
        (this.homes.get(issue.number) ?? this.repository).name === repo &&
        issue.updated_at >= since &&
        (!creator || issue.user.login === creator) &&
        ["all", issue.state].includes(state);
      return paged([...this.issues.values()].filter(matches), url);
    },
    "POST /repos/{owner}/{repo}/issues": (_, { title, body, labels = [] }) => [
      201,
      this.issues.get(this.openIssue(title, body, { user: this.bot, labels: labels.map((name) => ({ name })) }).number),
    ],
    "GET /repos/{owner}/{repo}/issues/{issue_number}": ({ issue_number }) => [
      200,
      this.issues.get(Number(issue_number)),
    ],
    "PATCH /repos/{owner}/{repo}/issues/{issue_number}": ({ issue_number }, changes) => [
      200,
      Object.assign(this.issues.get(Number(issue_number)), changes),
    ],
    "POST /repos/{owner}/{repo}/issues/{issue_number}/labels": ({ issue_number }, { labels }) => {
      // As on GitHub, this creates a label that does not exist.
      for (const name of labels) this.labels.add(name);
      const { labels: all } = this.issues.get(Number(issue_number));
      all.push(...labels.map((name) => ({ name })));
      for (const name of labels)
        this.labelEvents.push({
          event: "labeled",
          actor: this.bot,
          label: { name },
          issue: { number: Number(issue_number) },
        });
      return [200, all];
    },
    "GET /repos/{owner}/{repo}/pulls/{pull_number}/files": ({ pull_number }, _, url) =>
      paged(
        (this.changedFiles.get(Number(pull_number)) ?? []).map((filename) => ({ filename })),
        url,
      ),
    [`GET ${COMMENTS}`]: ({ issue_number }, _, url) =>
      paged(this.comments.filter(({ issue }) => issue === Number(issue_number)).map(shown), url),
    [`POST ${COMMENTS}`]: ({ issue_number }, { body }) => {
      if (!this.issues.has(Number(issue_number))) return [410, { message: "This issue was deleted" }];
      if (this.issues.get(Number(issue_number)).locked) return [403, { message: "The issue is locked" }];
      if (body.length > 65_536) return [422, { message: "Body is too long" }];
      this.comments.push({
        id: this.nextId++,
        issue: Number(issue_number),
        user: this.bot,
        body,
        updated_at: this.now(),
      });
      return [201, shown(this.comments.at(-1))];
    },
    "PATCH /repos/{owner}/{repo}/issues/comments/{comment_id}": ({ comment_id }, { body }) => {
      const comment = this.comments.find(({ id }) => id === Number(comment_id));
      if (body.length > 65_536) return [422, { message: "Body is too long" }];
      return comment ? [200, shown(Object.assign(comment, { body, updated_at: this.now() }))] : NOT_FOUND;
    },
    "POST /repos/{owner}/{repo}/issues/comments/{comment_id}/reactions": ({ comment_id }, { content }) => {
      this.reactions.push({ commentId: Number(comment_id), content });
      return [201, { content }];
    },
  };

  private async answer(request, response) {
    const url = new URL(request.url, `http://${request.headers.host}`);
    const [, name, rest] = /^\/([\w-]+\/[\w-]+)\.git(\/.*)$/.exec(url.pathname) ?? [];
    if (this.hosted.has(name)) {
      const credential = Buffer.from(request.headers.authorization?.split(" ")[1] ?? "", "base64").toString();
      if (!this.tokens.has(credential.replace(/^x-access-token:/, "")) && !this.public.has(name))
        return response.writeHead(401).end();
      return answerGit(request, response, this.hosted.get(name), rest, url);
    }
    const stored = this.attachments.get(url.pathname);
    if (stored) {
      if (request.headers.authorization) this.violations.push(`A token was sent for ${url.pathname}`);
      return typeof stored === "string" ? response.writeHead(302, { location: stored }).end() : response.end(stored);
    }
    const raw = await text(request);
    if (url.pathname === "/api/graphql" && /viewer/.test(raw))
      return response
        .writeHead(200, { "content-type": "application/json" })
        .end(JSON.stringify({ data: { viewer: { login: this.bot.login } } }));
    const pattern = (route) => new RegExp(`^${route.replace(" ", " /api/v3").replace(/\{(\w+)\}/g, "(?<$1>[^/]+)")}$`);
    const line = `${request.method} ${url.pathname}`;
    const route = Object.keys(this.routes).find((candidate) => pattern(candidate).test(line));
    const credential = request.headers.authorization?.split(" ")[1] ?? "";
    if (credential.startsWith("installation-token") && !this.tokens.has(credential))
      return response.writeHead(401, { "content-type": "application/json" }).end('{"message":"Bad credentials"}');
    if (!route || !isAuthorized(route, credential)) {
      this.violations.push(`${route ? "Unauthorized" : "Unexpected"} ${line}`);
      return response.writeHead(route ? 401 : 404).end();
    }
    const documented = operation(route);
    const body = raw ? JSON.parse(raw) : {};
    const parameters = Object.entries(pattern(route).exec(line).groups ?? {}).map(([name, value]) => [
      name,
      decodeURIComponent(value),
    ]);
    this.requests.push(route);
    if (documented.body) this.violations.push(...violations(documented.body, body, `request ${route}`));
    for (const name of url.searchParams.keys())
      if (!documented.query.includes(name)) this.violations.push(`${route} takes no ${name}`);

    const index = this.faults.findIndex((fault) => fault.route === route);
    const [fault] = index < 0 ? [this.mischief(route)] : this.faults.splice(index, 1);
    const result = fault && !fault.after ? undefined : this.routes[route](Object.fromEntries(parameters), body, url);
    const [status, data, headers] = fault ? [fault.status, { message: "Try again" }, fault.headers] : result;
    if (status === 0) return response.destroy();
    const schema = documented.reply(status);
    const reply = schema ? complete(schema, data) : data;
    if (schema) this.violations.push(...violations(schema, reply, `reply ${route}`));
    if (status < 400 && !documented.documents(status)) this.violations.push(`${route} never answers ${status}`);
    const remaining = Date.now() < this.limit.resetAt ? this.limit.remaining : 5000;
    const limits = {
      "x-ratelimit-limit": 5000,
      "x-ratelimit-remaining": remaining,
      "x-ratelimit-reset": Math.ceil(this.limit.resetAt / 1000),
    };
    const etag = `"${createHash("sha1").update(JSON.stringify(reply)).digest("hex")}"`;
    const unchanged = status === 200 && request.headers["if-none-match"] === etag;
    this.statuses.push(`${route} ${unchanged ? 304 : status}`);
    response
      .writeHead(unchanged ? 304 : status, { "content-type": "application/json", etag, ...limits, ...headers })
      .end(unchanged ? undefined : JSON.stringify(reply));
  }
}

function paged(all, url) {
  const [page, size] = [Number(url.searchParams.get("page") ?? 1), Number(url.searchParams.get("per_page") ?? 30)];
  url.searchParams.set("page", `${page + 1}`);
  return [
    200,
    all.slice((page - 1) * size, page * size),
    page * size < all.length ? { link: `<${url}>; rel="next"` } : {},
  ];
}

function user(login) {
  return { login, type: login.endsWith("[bot]") ? "Bot" : "User" };
}

function withColor({ label, ...event }) {
  return { ...event, label: { ...label, color: "ffffff" } };
}

function shown({ issue: _, ...comment }) {
  return comment;
}

function isAuthorized(route, credential) {
  if (route.includes("/app-manifests/")) return true;
  if (!/ \/app|\/installation$/.test(route)) return credential.startsWith("installation-token");
  const [head, claims, signature = ""] = credential.split(".");
  return createVerify("RSA-SHA256").update(`${head}.${claims}`).verify(KEYS.publicKey, signature, "base64url");
}
