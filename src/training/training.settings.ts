import { number, text } from '../platform/config/setting-types.js';
import { optional, setting } from '../platform/config/setting.js';
import { settingsClass } from '../platform/config/settings-class.js';

export class TrainingSettings extends settingsClass({
  takeoverSeconds: setting(
    'FLIGHTCAST_TAKEOVER_SECONDS',
    number(2, 3600),
    20,
    'Silence after which a run or fit passes to another worker. For a fit it is at least 6.',
  ),
  runLimitHours: setting('FLIGHTCAST_RUN_LIMIT_HOURS', number(0.0001, 500), 24, 'A longer run fails.'),
  memoryMegabytes: setting(
    'FLIGHTCAST_TRAINING_MEMORY_MB',
    number(0),
    0,
    "A run that is estimated to need more is refused before features are built. 0 stands for 90% of the machine's total or the container's limit.",
  ),
}) {}

/** Any text is taken, since other MLflow clients on the machine read the same variables and accept more. */
export class MlflowSettings extends settingsClass({
  trackingUri: optional(
    'MLFLOW_TRACKING_URI',
    text,
    'Copy each run to this HTTP server when it ends. If that fails, workers try again for about a day.',
  ),
  experimentName: optional(
    'MLFLOW_EXPERIMENT_NAME',
    text,
    "MLflow's experiment for all runs. Without it, each goes to `flightcast-<name>`.",
  ),
  token: optional('MLFLOW_TRACKING_TOKEN', text, "As for MLflow's own clients."),
  username: optional('MLFLOW_TRACKING_USERNAME', text, "As for MLflow's own clients."),
  password: optional('MLFLOW_TRACKING_PASSWORD', text, "As for MLflow's own clients."),
}) {}
