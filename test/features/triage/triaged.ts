import { knowledgeFrom } from "../../../src/app/cli/history-file.js";
import { triageEvidenceSchema } from "../../../src/features/triage/evidence.js";
import { triage, triageOptionsSchema } from "../../../src/features/triage/triage.js";
import { openDatabase } from "../../../src/platform/store/database.js";
import { readSettings } from "../../../src/platform/support/settings.js";
import { reportFromIssue } from "../../../src/report/report.js";
import { folderWith } from "../../helpers/folders.js";
import { toolchain } from "../../helpers/toolchain.js";

const database = openDatabase(folderWith());
const past = (issues) =>
  issues.map((issue) => ({
    createdAt: 0,
    ...reportFromIssue({ created_at: "2020-01-01", ...issue }),
    open: issue.state !== "closed",
  }));

export async function triaged(title, body, { history = [], embeds = false, ...options } = {}) {
  const knowledge = {
    ...(await knowledgeFrom({ past: past(history), asked: [] }, toolchain, database)),
    waitsForEmbeddings: embeds,
  };
  const context = {
    toolchain,
    settings: readSettings(),
    allowedPackages: [],
    progress() {},
    knowledge: async () => knowledge,
  };
  return triageEvidenceSchema.parse(
    await triage({ title, body }, triageOptionsSchema.parse({ runtimes: ["7", "8"], ...options }), context),
  );
}
