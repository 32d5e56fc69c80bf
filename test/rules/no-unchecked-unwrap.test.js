import { runCaseFiles } from "../support/cases.js";

runCaseFiles("no-unchecked-unwrap");
