import type { ServerDuplexStream, StatusObject } from '@grpc/grpc-js';

/** Enough for concurrent messages to share one model call, and all the memory that a slow reader can hold. */
const MOST_UNANSWERED = 64;

export type CallResult<Response> = { response: Response } | { failure: StatusObject };

/** Answers a stream's messages in order. Reading pauses while too many answers are unsent. */
export class AnswerStream<Request, Response> {
  private sent = Promise.resolve();
  private unanswered = 0;
  private isReading = true;
  private isOpen = true;

  constructor(
    private readonly call: ServerDuplexStream<Request, Response>,
    answer: (request: Request) => Promise<CallResult<Response>>,
  ) {
    call.on('data', (request: Request) => this.isReading && this.enqueue(answer(request)));
    call.on('end', () => this.finish());
    call.on('cancelled', () => (this.isReading = this.isOpen = false));
  }

  /** Sends the answers still due, then ends the stream, with `failure` if there is one. */
  finish(failure?: StatusObject): void {
    this.isReading = false;
    this.sent = this.sent.then(() => this.close(failure));
  }

  private enqueue(result: Promise<CallResult<Response>>): void {
    if (++this.unanswered >= MOST_UNANSWERED) this.call.pause();
    this.sent = this.sent.then(async () => this.send(await result));
  }

  private send(result: CallResult<Response>): void {
    if ('failure' in result) return this.close(result.failure);
    if (!this.isOpen) return;
    this.call.write(result.response, () => {
      if (--this.unanswered <= MOST_UNANSWERED / 2) this.call.resume();
    });
  }

  private close(failure: StatusObject | undefined): void {
    if (!this.isOpen) return;
    this.isReading = this.isOpen = false;
    if (failure) this.call.emit('error', failure);
    else this.call.end();
  }
}
