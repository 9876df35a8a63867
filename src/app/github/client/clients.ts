// The bot's Octokits, one for each installation, and who it is on GitHub.
import type { Probot } from "probot";
import * as z from "zod";
import { type Octokit, statusOf, unlessGone } from "./target.js";
import { Transport } from "./transport.js";

export class Clients {
  private readonly made = new Map<number, Promise<Octokit>>();

  /** `name` is for a bot that has a token and is no app. */
  constructor(
    private readonly probot: Probot,
    private name?: string,
  ) {}

  app(): Promise<Octokit> {
    return this.probot.auth();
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
    const reply = await unlessGone((await this.app()).rest.apps.getRepoInstallation({ owner, repo }));
    return reply && this.of(z.object({ id: z.number() }).parse(reply.data).id);
  }

  private async make(installationId: number): Promise<Octokit> {
    const octokit = await this.probot.auth(installationId);
    const transport = new Transport(installationId);
    octokit.hook.wrap("request", async (request, options) => {
      // The inner hooks are bound to this object, so it is changed in place.
      options.request = { ...options.request, fetch: transport.fetch.bind(transport) };
      try {
        return await request(options);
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
