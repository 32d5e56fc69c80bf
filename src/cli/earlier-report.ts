// Reads the JSON of an earlier `report`, with paths as the analyzer has them.
import fs from "node:fs";
import { fieldsIn } from "../analysis/program/manifests.js";
import type { Compared, ComparedDeadEnd, ComparedFunction } from "../analyzer/changes.js";
import type { Location } from "../analyzer/location.js";
import { compilerName } from "./paths.js";
import { decode } from "./source-file.js";
import { UsageError } from "./usage.js";

/** A value in the JSON, which says where it stands if it is not what is asked for. */
class Field {
  constructor(
    private readonly value: unknown,
    private readonly fileName: string,
    private readonly path = "",
  ) {}

  at(key: string): Field {
    return new Field(fieldsIn(this.value).get(key), this.fileName, this.path === "" ? key : `${this.path}.${key}`);
  }

  ifThere(): this | undefined {
    return this.value === undefined ? undefined : this;
  }

  text(): string {
    return typeof this.value === "string" ? this.value : this.refuse("a string");
  }

  number(): number {
    return typeof this.value === "number" ? this.value : this.refuse("a number");
  }

  flag(): boolean {
    return typeof this.value === "boolean" ? this.value : this.refuse("true or false");
  }

  items(): Field[] {
    if (!Array.isArray(this.value)) return this.refuse("an array");
    return this.value.map((item, index) => new Field(item, this.fileName, `${this.path}[${index}]`));
  }

  refuse(expected: string): never {
    throw new UsageError(
      `${this.fileName} is not the output of report --format json: ${this.path} must be ${expected}.`,
    );
  }
}

const fileIn = (field: Field): string => compilerName(field.at("file").text());

const locationIn = (field: Field): Location => ({
  file: fileIn(field),
  line: field.at("line").number(),
  column: field.at("column").number(),
});

const sourceIn = (field: Field): { label: string; file: string } => ({
  label: field.at("label").text(),
  file: fileIn(field),
});

function deadEndIn(field: Field): ComparedDeadEnd {
  const start = field.at("start").ifThere();
  return {
    ...locationIn(field),
    kind: field.at("kind").text(),
    function: field.at("function").ifThere()?.text(),
    callee: field.at("callee").text(),
    errors: field
      .at("errors")
      .items()
      .map((name) => name.text()),
    start: start && sourceIn(start),
    sources: field.at("sources").ifThere()?.items().map(sourceIn),
  };
}

function errorIn(field: Field): ComparedFunction["errors"][number] {
  const from = field.at("from").items();
  return {
    name: field.at("name").text(),
    delivery: field.at("delivery").text(),
    from: from.map((source) => ({ name: source.at("name").text() })),
  };
}

const functionIn = (field: Field): ComparedFunction => ({
  ...locationIn(field),
  name: field.at("name").text(),
  reachesUnknownCode: field.at("reachesUnknownCode").flag(),
  api: field.at("api").ifThere()?.flag(),
  errors: field.at("errors").items().map(errorIn),
});

function parse(fileName: string): unknown {
  try {
    return JSON.parse(decode(fs.readFileSync(fileName)).text.replace(/^\uFEFF/, ""));
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new UsageError(`${fileName} cannot be read as JSON: ${reason}`, { cause });
  }
}

export function readEarlierReport(fileName: string): Compared {
  if (!fs.existsSync(fileName))
    throw new UsageError(
      `${fileName} does not exist. Write it with: checked-errors report --format json > ${fileName}`,
    );
  const report = new Field(parse(fileName), fileName);
  if (report.at("version").number() !== 1) report.at("version").refuse("1");
  return {
    deadEnds: report.at("deadEnds").items().map(deadEndIn),
    functions: report.at("functions").items().map(functionIn),
  };
}
