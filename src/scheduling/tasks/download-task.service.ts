import { Injectable } from '@nestjs/common';
import { DownloadService } from '../../imports/download/download.service.js';
import { messageOf } from '../../platform/errors.js';

@Injectable()
export class DownloadTaskService {
  constructor(private readonly downloads: DownloadService) {}

  /** Returns a message for each thing that went wrong. */
  async download(signal: AbortSignal): Promise<string[]> {
    try {
      const { months } = await this.downloads.downloadNewer({ signal });
      return months.flatMap(({ month, status }) =>
        status === 'incomplete' ? `A file of ${month} was refused` : [],
      );
    } catch (error) {
      signal.throwIfAborted();
      return [`The download failed: ${messageOf(error)}`];
    }
  }
}
