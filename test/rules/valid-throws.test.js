import { runCaseFiles } from "../support/cases.js";

runCaseFiles("valid-throws");
