import { runCaseFiles } from "../support/cases.js";

runCaseFiles("no-unused-throws");
