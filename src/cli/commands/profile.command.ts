import type { Command } from 'commander';
import type { ProfileQuery } from '../../training/profile/profile.dto.js';
import { wholeNumber } from '../arguments.js';
import { printResult } from '../output.js';
import { withTraining } from '../training/with-training.js';

export function register(program: Command): void {
  program
    .command('profile')
    .description('show completeness, delay causes, and delay rates by airport, time and weather')
    .option('--from <date>', 'the first day, in UTC')
    .option('--to <date>', 'the last day, in UTC')
    .option('--threshold-minutes <minutes>', 'the least delay that counts', wholeNumber(1, 1440), 15)
    .action(async (query: ProfileQuery, command: Command) => {
      const { ProfileService } = await import('../../training/profile/profile.service.js');
      const { describeProfile } = await import('../training/profile-text.js');
      const profile = await withTraining((context) => context.get(ProfileService).profile(query));
      printResult(command, profile, describeProfile);
    });
}
