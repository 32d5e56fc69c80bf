import { runCaseFiles } from "../support/cases.js";

runCaseFiles("no-widened-throws");
