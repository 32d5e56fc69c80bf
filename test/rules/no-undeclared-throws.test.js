import { runCaseFiles } from "../support/cases.js";

runCaseFiles("no-undeclared-throws");
