import { runCaseFiles } from "../support/cases.js";

runCaseFiles("must-use-result");
