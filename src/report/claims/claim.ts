// What the reporter says happens, and should happen.
import { type Block, type Document, isCSharpTag, type Part } from "../document.js";
import { clausesOf, maskCode, sentencesOf } from "../sentences.js";
import { type Expectation, emptyExpectation, namesFailure, namesResult, saysAnything } from "./expectation.js";
import { diagnosticsIn, exceptionsIn, framesIn, isTrace } from "./traces.js";
import { readClause } from "./wording.js";

export interface Claim {
  actual: Expectation;
  expected: Expectation;
}

const WISH =
  /\b(should|expect(s|ed|ation)?|ought|supposed|correct(ly)?|ideally|used to|would like|must)\b|\bshouldn't/i;
// A message's own "must" or "expected" is no wish of the reporter's.
const QUOTED_MESSAGE = /(?<!\w)(["'])[A-Z]\w* (?:(?!\1(?!\w)).){10,300}\1(?!\w)/g;
const FACT = /^\W*(but|however|actual(ly)?|instead,|currently|got|yet)\b/i;
// "As it did on 3.1" and "works with a list" describe a case that is not the bug.
const CONTROL = /\b(works?( fine| as expected| correctly)?|worked|work-?around|is fine|ok)\b/i;
const NOT_WORKING = /(not|n't|never|longer|stop\w*) work/i;
const INTRODUCES_OUTPUT =
  /\b(outputs?|prints?|printed|results?|produces?|yields?|shows?|gives?|get|got|returns?|console|logs?)\b[^.]*$/i;
const NOT_OUTPUT = new Set(["diff", "il", "asm", "cil", "csproj", "sh", "bash", "ps", "powershell", "dockerfile"]);

/** `comments` are those of the code that runs. `isProgram` tells which blocks are source and so not output. */
export function readClaim(document: Document, comments: string[], isProgram: (block: Block) => boolean): Claim {
  const stated: Claim = { actual: emptyExpectation(), expected: emptyExpectation() };
  const around: Claim = { actual: emptyExpectation(), expected: emptyExpectation() };
  const inCode: Claim = { actual: emptyExpectation(), expected: emptyExpectation() };
  readProse(document.title, around);
  for (const part of document.parts) {
    if (part.kind === "block" && isProgram(part)) continue;
    if (part.section === "actual" || part.section === "expected") readStated(part, part.section, stated);
    else if (part.section === "description" || part.section === "repro") readAround(part, around);
    else if (part.section === "other" && part.kind === "block" && isTrace(part.text)) addBlock(part, around.actual);
  }
  for (const comment of comments) readComment(comment, inCode);
  const actual = merge(stated.actual, [inCode.actual, around.actual], stated.expected);
  return { actual, expected: merge(stated.expected, [inCode.expected, around.expected], actual) };
}

function opposite(name: keyof Claim): keyof Claim {
  return name === "actual" ? "expected" : "actual";
}

function readStated(part: Part, name: keyof Claim, claim: Claim): void {
  if (part.kind === "block") {
    addBlock(part, claim[sideOfClause(part.leadIn, name)]);
    return;
  }
  if (part.quoted || isTrace(part.text)) addFailureText(part.text, claim[name]);
  // Output is often pasted with no fence.
  if (!isTrace(part.text) && !part.text.includes("`")) claim[name].outputs.push(...unfencedOutput(part.text));
  if (!part.quoted) readProse(part.text, claim, name);
}

function unfencedOutput(text: string): string[] {
  const [lead = "", ...rest] = text.split("\n");
  if (rest.length > 0 && lead.endsWith(":") && INTRODUCES_OUTPUT.test(lead)) return [rest.join("\n")];
  const wordy = text.split("\n").some((line) => /(\b[a-z]{2,} ){3}/.test(line) || /[a-z][.:]$/.test(line));
  return wordy || !/[\d\n{=:]|^\S+$/.test(text) ? [] : [text];
}

function readAround(part: Part, claim: Claim): void {
  if (part.kind === "prose") {
    if (part.quoted || isTrace(part.text)) addFailureText(part.text, claim.actual);
    else readProse(part.text, claim);
    return;
  }
  if (CONTROL.test(part.leadIn) && !NOT_WORKING.test(part.leadIn)) return;
  const failure = isTrace(part.text) || diagnosticsIn(part.text).length > 0;
  if (failure || INTRODUCES_OUTPUT.test(part.leadIn)) addBlock(part, claim[sideOfClause(part.leadIn, "actual")]);
}

function sideOfClause(clause: string, usual: keyof Claim): keyof Claim {
  const words = maskCode(clause)
    .replace(QUOTED_MESSAGE, "")
    .replace(/\b(as|than|not|un) ?expected\b/gi, "");
  if (usual === "expected")
    return FACT.test(words) && !WISH.test(words) && /^\W*(actual|currently|got)/i.test(words) ? "actual" : usual;
  return WISH.test(words) ? "expected" : usual;
}

function readProse(text: string, claim: Claim, usual: keyof Claim = "actual"): void {
  for (const sentence of sentencesOf(text)) {
    const whole = /Exception\W{0,2}: /.test(sentence);
    for (const clause of whole ? [sentence] : clausesOf(sentence)) {
      const lead = whole ? clause.slice(0, clause.search(/Exception\W{0,2}: /)) : clause;
      const name = sideOfClause(lead, usual);
      const words = maskCode(lead);
      if (name === "actual" && CONTROL.test(words) && !NOT_WORKING.test(words)) continue;
      readClause(clause, claim[name], claim[opposite(name)]);
    }
  }
}

/** A bare value in a comment may be either side, so only a comment with a telling word counts. */
function readComment(comment: string, claim: Claim): void {
  const text = comment.replace(/^[ \t]*(\/\/+|\/?\*+)|\*\/\s*$/gm, "").trim();
  const fuzzlyn = /^(Debug|Release): (?:Outputs|Prints|Returns|Throws) (.+)$/.exec(text);
  if (fuzzlyn) {
    const side = fuzzlyn[1] === "Debug" ? claim.expected : claim.actual;
    if (text.includes(": Throws")) addFailureText(text, side);
    else side.values.push(fuzzlyn[2] ?? "");
    return;
  }
  const labelled = [
    ...text.matchAll(
      /\b(expected|actual|got)(?: output| result| value)?(?::| is) *(.+?)(?=[,;.]? +(?:but )?(?:expected|actual|got)\b|$)/gim,
    ),
  ];
  for (const [, label = "", value = ""] of labelled) {
    (label.toLowerCase() === "expected" ? claim.expected : claim.actual).values.push(
      value.replace(/^["'`]|["'`]$/g, ""),
    );
  }
  if (isTrace(text)) addFailureText(text, claim.actual);
  else if (
    labelled.length === 0 &&
    /\b(throws?|thrown|crash\w*|hangs?|fails?|should|expected|actual|but|instead|wrong|bug)\b|Exception\b/i.test(text)
  ) {
    readProse(text, claim);
  }
}

function addBlock(block: Block, side: Expectation): void {
  const failure = isTrace(block.text) || diagnosticsIn(block.text).length > 0;
  if (failure || /^(Stack overflow|Fatal error|Segmentation fault|Process terminated)/im.test(block.text)) {
    addFailureText(block.text, side);
    return;
  }
  side.text += `${block.text}\n`;
  const isCode = isCSharpTag(block.language) && /;\s*$/m.test(block.text);
  if (!isCode && !NOT_OUTPUT.has(block.language)) side.outputs.push(block.text);
}

function addFailureText(text: string, side: Expectation): void {
  side.text += `${text}\n`;
  side.exceptions.push(...exceptionsIn(text));
  side.frames.push(...framesIn(text));
  side.diagnostics.push(...diagnosticsIn(text));
  side.crashes ||= /^[^\w\n]*(Stack overflow|Fatal error|Segmentation fault|Process terminated)/im.test(text);
  side.failsAssertion ||= /Assert(ion|\.\w+\(?\)?) fail/i.test(text);
}

/** The section for a side has the last word. Comments and the description fill in what it leaves open. */
function merge(stated: Expectation, fallbacks: Expectation[], other: Expectation): Expectation {
  const refers = /\b(see|as (described|mentioned|shown))\b|\b(above|description)\b/i.test(stated.text);
  const side = { ...stated, inferred: !saysAnything(stated) && stated.text.trim() !== "" && !refers };
  for (const fallback of fallbacks) {
    const vague = !saysAnything(side) && !side.succeeds;
    if (vague || namesFailure(side)) {
      const named = new Set(side.exceptions.map(({ type }) => type));
      const taken = new Set(other.exceptions.map(({ type }) => type));
      const wanted = (type: string): boolean => (named.size === 0 ? !taken.has(type) : named.has(type));
      const detailed = side.exceptions.some(({ message }) => message);
      if (!detailed) {
        side.exceptions = [...side.exceptions, ...fallback.exceptions.filter(({ type }) => wanted(type))];
        side.text += fallback.text;
      }
      if (side.frames.length === 0) side.frames = fallback.frames;
    }
    if (vague) {
      const { throws, crashes, hangs, failsAssertion, failsBuild } = fallback;
      Object.assign(side, { throws: throws && !other.throws, crashes, hangs, failsAssertion, failsBuild });
    }
    if (side.diagnostics.length === 0 && (vague || side.failsBuild)) side.diagnostics = fallback.diagnostics;
    if (!namesResult(side) && (vague || !namesFailure(side))) {
      side.values = fallback.values;
    }
    // A block that the report introduces as its output is exact, wherever it stands.
    if (side.outputs.length === 0 && (vague || !namesFailure(side))) side.outputs = fallback.outputs;
  }
  return side;
}
