import type { StreamBatch } from '../protocol.ts';
import type { Command } from './parse.ts';
import type { Request } from './request.ts';
import { RowReader, readerOf } from './results.ts';
import type { Session } from './session.ts';
import { isReading, openOutput, runCommand } from './statements.ts';

/** A statement whose rows are computed as they are asked for. */
export class Stream {
  private constructor(
    private readonly reader: RowReader,
    private readonly fetchSize: number,
    private warnings: string[],
    private release?: () => void,
  ) {}

  /**
   * A writer's pages do not outlast its next statement. So a statement that writes, or that reads what its transaction
   * has written, runs to its end here, and only the handing out is gradual.
   */
  static async open(
    session: Session,
    request: Request,
    command: Command,
    fetchSize: number,
    maxRows?: number,
  ): Promise<Stream> {
    if (!isReading(command) || session.isWriter) {
      const { columns, chunks, warnings } = await runCommand(session, request, command, maxRows);
      return new Stream(new RowReader(columns, chunks.values()), fetchSize, warnings);
    }
    return session.read(request, async (context) => {
      const reader = readerOf(context, await openOutput(context, command), maxRows);
      return new Stream(reader, fetchSize, [], context.transaction.retainSnapshot());
    });
  }

  async fetch(): Promise<StreamBatch> {
    const result = await this.reader.take(this.fetchSize);
    const warnings = [...this.warnings, ...result.warnings];
    this.warnings = [];
    return { ...result, warnings, done: this.reader.done };
  }

  async close(): Promise<void> {
    const { release } = this;
    this.release = undefined;
    await this.reader.close().finally(release);
  }
}
