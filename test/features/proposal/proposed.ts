import { knowledgeFrom } from "../../../src/app/cli/history-file.js";
import { proposeTool } from "../../../src/features/proposal/index.js";
import { openDatabase } from "../../../src/platform/store/database.js";
import { readSettings } from "../../../src/platform/support/settings.js";
import { reportFromIssue } from "../../../src/report/report.js";
import { folderWith } from "../../helpers/folders.js";
import { proposalForm } from "../../helpers/proposals.js";
import { toolchain } from "../../helpers/toolchain.js";

const database = openDatabase(folderWith());
const settings = readSettings();

export async function contextWith({ history = [], project = undefined } = {}) {
  const past = history.map((issue) => ({
    createdAt: 0,
    ...reportFromIssue({ created_at: "2020-01-01", ...issue }),
    open: issue.state !== "closed",
  }));
  const knowledge = { ...(await knowledgeFrom({ past, asked: [] }, toolchain, database)), waitsForEmbeddings: false };
  const { allowedPackages } = settings;
  return { toolchain, settings, allowedPackages, project, progress() {}, knowledge: async () => knowledge };
}

/** `form` is a Markdown body or the fields of `proposalForm`. */
export async function proposed(title, form, { history, project, report, ...options } = {}) {
  const body = typeof form === "string" ? form : proposalForm(form);
  const context = await contextWith({ history, project });
  return proposeTool.output.parse(
    await proposeTool.run({ title, body, ...report }, proposeTool.input.parse(options), context),
  );
}

/** The messages of one kind of finding, each after its severity. */
export function said({ findings }, kind) {
  return findings.filter((one) => one.kind === kind).map(({ severity, message }) => `${severity}: ${message}`);
}
