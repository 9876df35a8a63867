// How the report's platform differs from this machine's.

import { listed } from "../../platform/support/text.js";
import { readCircumstances } from "../../report/circumstances.js";
import { readDocument } from "../../report/document.js";
import type { Report } from "../../report/report.js";
import { readAutofiler } from "../perf/index.js";

export interface Platform {
  /** Names such as "Windows" or "arm64". */
  differences: string[];
  /** The problem is said to belong to that platform, and was not merely seen there. */
  specific: boolean;
}

export function platformOf(report: Report): Platform {
  const reported = readAutofiler(report);
  if (!reported) {
    const { elsewhere, specificToElsewhere } = readCircumstances(readDocument(report));
    return { differences: elsewhere, specific: specificToElsewhere };
  }
  const { os, architecture, configs } = reported;
  const said = [os, ...configs.filter((config) => !/:false$/i.test(config))].join();
  const differences = [
    ...(/windows/i.test(said) ? ["Windows"] : /mac|osx/i.test(os ?? "") ? ["macOS"] : []),
    ...(architecture && architecture.toLowerCase() !== process.arch
      ? [architecture.toLowerCase().replace(/\W/g, "")]
      : []),
    ...(/wasm/i.test(said) ? ["WebAssembly"] : /mono/i.test(said) ? ["Mono"] : []),
  ];
  return { differences, specific: differences.length > 0 };
}

export function describePlatform({ differences }: Platform): string {
  return `The report names ${listed(differences.slice(0, 3))}, and this machine runs CoreCLR on Linux ${process.arch}.`;
}
