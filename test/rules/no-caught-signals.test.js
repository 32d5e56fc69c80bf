import { runCaseFiles } from "../support/cases.js";

runCaseFiles("no-caught-signals");
