/** Tells how far a step has come. */
export type Report = (step: string, done: number, total: number) => void;

const LOGGED_STEPS = 4;

/** Rewrites one line on a terminal. A log gets a line for each quarter of a step. */
export function reportTo(stream: NodeJS.WriteStream): Report {
  let logged = "";
  return (step, done, total) => {
    const line = `${step}: ${done.toLocaleString("en-US")} of ${total.toLocaleString("en-US")}`;
    const milestone = `${step} ${Math.floor((done / total) * LOGGED_STEPS)}`;
    if (stream.isTTY) stream.write(`\r${line}${done === total ? "\n" : ""}`);
    else if (milestone !== logged) stream.write(`${line}\n`);
    logged = milestone;
  };
}
