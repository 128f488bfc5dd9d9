import { numberSetting } from '../platform/config/environment.js';

export class TrainingSettings {
  /** A run or fit whose worker is silent for this long passes to another. */
  readonly takeoverSeconds = numberSetting('FLIGHTCAST_TAKEOVER_SECONDS', 20, { min: 2, max: 3600 });
  readonly runLimitHours = numberSetting('FLIGHTCAST_RUN_LIMIT_HOURS', 24, { min: 0.0001, max: 500 });
  /** 0 stands for what the machine or container has free. */
  readonly memoryMegabytes = numberSetting('FLIGHTCAST_TRAINING_MEMORY_MB', 0);
}
