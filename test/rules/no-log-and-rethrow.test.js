import { runCaseFiles } from "../support/cases.js";

runCaseFiles("no-log-and-rethrow");
