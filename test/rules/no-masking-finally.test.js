import { runCaseFiles } from "../support/cases.js";

runCaseFiles("no-masking-finally");
