import { runCaseFiles } from "../support/cases.js";

runCaseFiles("no-uncaught-errors");
