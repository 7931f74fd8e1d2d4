/** Past this, which takes a long outage of the store, the newest milestone is moved instead. */
const MAX_MILESTONES = 10_000;

/** Works out how far the store has come in the log, from which batches it has. */
export class Milestones<Position> {
  private readonly milestones: Array<{ batchId: number; position: Position }> = [];

  /** The output up to this position is all in batches up to this one. */
  expect(batchId: number, position: Position): void {
    const { milestones } = this;
    if (milestones.at(-1)?.batchId === batchId || milestones.length >= MAX_MILESTONES) {
      milestones.pop();
    }
    milestones.push({ batchId, position });
  }

  /** The furthest position that delivering this batch has newly reached, if any. */
  reach(batchId: number): Position | undefined {
    let reached: Position | undefined;
    while (this.milestones[0]?.batchId <= batchId) reached = this.milestones.shift()?.position;
    return reached;
  }
}
