// Calls each function that a case exports, and prints which of the case's `classes` its error is an instance of.
const { classes, ...calls } = await import(process.argv[2]);
const known = Object.entries({ Error, SyntaxError, TypeError, ...classes });
const failures = {};
for (const [name, call] of Object.entries(calls)) {
  try {
    await call();
  } catch (error) {
    failures[name] = {
      text: String(error),
      classes: known.filter(([, type]) => error instanceof type).map(([key]) => key),
    };
  }
}
// The clients and servers hold the process open.
process.stdout.write(`\n${JSON.stringify(failures)}`, () => process.exit());
