// Whatever a language model wrote is marked as its own.
import { quote } from "../support/text.js";
import { type Element, type Page, text } from "./page.js";

export function modelMark(name: string, wrote: "program" | "repair"): Page {
  const deed = wrote === "repair" ? "repaired the report's code into" : "wrote";
  const rest = `${quote(name)} ${deed} the program behind this result. Check that it does what the report means.`;
  return [{ kind: "finding", strong: "Model-written program.", rest }];
}

export function modelWords(name: string, words: string): Page {
  return [
    { kind: "finding", strong: "Model-written text,", rest: `by ${quote(name)}. It is not evidence:` },
    { kind: "quote", text: words },
  ];
}

export function modelFailure(problem: string): Element {
  return text(`The model added nothing: ${problem}.`);
}
