import { runCaseFiles } from "../support/cases.js";

runCaseFiles("no-unhandled-errors");
