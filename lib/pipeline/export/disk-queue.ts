import { closeSync, constants, existsSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { encodeFileHeader, FILE_HEADER_BYTES, hasFileHeader } from "@/lib/journal/file-header";
import { writeFully } from "@/lib/journal/file-io";
import { LogReader, type Damage, type LogPosition } from "@/lib/journal/log-reader";
import { SegmentLog } from "@/lib/journal/segment-log";
import { sizeOf, type Queue, type Request, type Sizer } from "./queue";

/** Each frame is a request: a JSON array of messages. */
const QUEUE_FORMAT = { magic: "MFSQ", version: 1 };
/** After the header, the segment and the offset up to which all is sent, in four bytes each. */
const MARK_FORMAT = { magic: "MFSM", version: 1 };
const MARK_BYTES = FILE_HEADER_BYTES + 8;

interface Options {
  folder: string;
  sizer: Sizer;
  fsync: boolean;
  onDamage(damage: Damage): void;
}

/** A queue that outlives the process. What was in flight at a crash is sent again. */
export class DiskQueue implements Queue {
  size = 0;
  private takenSize = 0;
  private isDrained = false;
  private readonly log: SegmentLog;
  private readonly reader: LogReader;
  private readonly markFile: number;

  constructor(private readonly options: Options) {
    const { folder, sizer, onDamage } = options;
    const markPath = join(folder, "sent");
    const mark = readMark(markPath);
    this.log = new SegmentLog(folder, QUEUE_FORMAT, mark.segment + 1);

    const survey = this.readFrom(mark, () => {});
    for (let frame = survey.next(); frame; frame = survey.next()) {
      this.size += sizeOf(decode(frame), sizer);
    }
    survey.close();
    this.reader = this.readFrom(mark, onDamage);
    this.markFile = openSync(markPath, constants.O_WRONLY | constants.O_CREAT);
  }

  add(request: Request): Promise<void> | undefined {
    this.log.append([Buffer.from(JSON.stringify(request))]);
    this.size += sizeOf(request, this.options.sizer);
    this.isDrained = false;
    return this.options.fsync ? this.log.flush() : undefined;
  }

  take(): Request | undefined {
    const frame = this.reader.next();
    this.isDrained = !frame;
    if (!frame) return undefined;
    const request = decode(frame);
    this.takenSize += sizeOf(request, this.options.sizer);
    return request;
  }

  acknowledge(): Promise<void> {
    // Damaged frames were counted in, and are never taken.
    this.size = this.isDrained ? 0 : this.size - this.takenSize;
    this.takenSize = 0;
    const { segment, offset } = this.reader.position;
    const position = Buffer.alloc(MARK_BYTES - FILE_HEADER_BYTES);
    position.writeUInt32LE(segment, 0);
    position.writeUInt32LE(offset, 4);
    writeFully(this.markFile, [encodeFileHeader(MARK_FORMAT), position], 0);
    return this.log.removeBefore(segment);
  }

  close(): Request[] {
    this.reader.close();
    this.log.rotate();
    closeSync(this.markFile);
    return [];
  }

  private readFrom(mark: LogPosition, onDamage: Options["onDamage"]): LogReader {
    const reader = new LogReader(this.log, mark.segment, onDamage);
    reader.skipTo(mark.offset);
    return reader;
  }
}

function readMark(path: string): LogPosition {
  const start = { segment: 0, offset: 0 };
  if (!existsSync(path)) return start;
  const bytes = readFileSync(path);
  if (bytes.length < MARK_BYTES || !hasFileHeader(bytes, MARK_FORMAT, path)) return start;
  return {
    segment: bytes.readUInt32LE(FILE_HEADER_BYTES),
    offset: bytes.readUInt32LE(FILE_HEADER_BYTES + 4),
  };
}

function decode(frame: Buffer): Request {
  return JSON.parse(frame.toString()) as Request;
}
