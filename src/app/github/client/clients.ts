// The bot's Octokits, one for each installation, and who it is on GitHub.
import type { Probot } from "probot";
import * as z from "zod";
import { unlessAborted } from "../../../platform/support/pace.js";
import { currentWork } from "../../../platform/support/work.js";
import { type Octokit, statusOf, unlessGone } from "./target.js";
import { fetchInTime, Transport } from "./transport.js";

/** Probot takes 0 for none, and then uses its token. */
export const NO_INSTALLATION = 0;

export class Clients {
  private readonly made = new Map<number, Promise<Octokit>>();

  private readonly transports = new Map<number, Transport>();
  private name?: string;
  private own?: Promise<Octokit>;

  /** `tokenLogin` is for a bot that has a token and is no app. */
  constructor(
    private readonly probot: Probot,
    private readonly tokenLogin?: string,
  ) {
    this.name = tokenLogin?.replace(/\[bot\]$/, "");
  }

  app(): Promise<Octokit> {
    this.own ??= this.probot.auth().then((octokit) => {
      octokit.hook.before("request", (options) => {
        options.request = { ...options.request, fetch: fetchInTime };
      });
      return octokit;
    });
    return this.own;
  }

  /** Who its comments are by. */
  async login(): Promise<string> {
    return this.tokenLogin ?? `${await this.appName()}[bot]`;
  }

  waitForOpenShare(installationId: number): number {
    return this.transports.get(installationId)?.waitForOpenShare() ?? 0;
  }

  countEarlierWrites(installationId: number, times: number[]): void {
    this.transports.get(installationId)?.countEarlierWrites(times);
  }

  async appName(): Promise<string> {
    this.name ??= z
      .object({ slug: z.string() })
      .parse((await (await this.app()).rest.apps.getAuthenticated()).data).slug;
    return this.name;
  }

  of(installationId: number): Promise<Octokit> {
    const octokit = this.made.get(installationId) ?? this.make(installationId);
    this.made.set(installationId, octokit);
    return octokit;
  }

  /** Undefined where the app is not installed there. */
  async at(owner: string, repo: string): Promise<Octokit | undefined> {
    // Only an app may ask where it is installed. A token reaches whatever it can read.
    if (this.tokenLogin) {
      const octokit = await this.of(NO_INSTALLATION);
      return (await unlessGone(octokit.rest.repos.get({ owner, repo }))) && octokit;
    }
    const reply = await unlessGone((await this.app()).rest.apps.getRepoInstallation({ owner, repo }));
    return reply && this.of(z.object({ id: z.number() }).parse(reply.data).id);
  }

  private async make(installationId: number): Promise<Octokit> {
    const octokit = await this.probot.auth(installationId);
    const transport = new Transport(installationId);
    this.transports.set(installationId, transport);
    octokit.hook.wrap("request", async (request, options) => {
      // The inner hooks are bound to this object, so it is changed in place.
      const { signal } = currentWork();
      options.request = {
        ...options.request,
        fetch: (url: string, init: RequestInit) => transport.fetch(url, init, signal),
      };
      try {
        // Octokit would sleep through its retries of a read that was cancelled.
        return await unlessAborted(Promise.resolve(request(options)), options.method === "GET" ? signal : undefined);
      } catch (error) {
        if (statusOf(error) !== 401) throw error;
        // A token can end before its hour. A request that was refused for that was not carried out.
        await forgetToken(octokit, installationId);
        return request(options);
      }
    });
    return octokit;
  }
}

/** Not by `refresh: true`: Probot's authentication would ask api.github.com for the new one, whatever the host. */
async function forgetToken(octokit: Octokit, installationId: number): Promise<void> {
  const factory = ({ cache }: { cache?: { delete(key: string): void } }): void => cache?.delete(`${installationId}`);
  await octokit.auth({ type: "installation", factory });
}
