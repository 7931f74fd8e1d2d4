/** Milliseconds since the epoch. Passed in, so that tests never sleep. */
export type Clock = () => number;
