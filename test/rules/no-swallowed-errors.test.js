import { runCaseFiles } from "../support/cases.js";

runCaseFiles("no-swallowed-errors");
