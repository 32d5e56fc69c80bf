import { runCaseFiles } from "../support/cases.js";

runCaseFiles("no-skipped-cleanup");
