import { needsWeather } from '../../aviation/labels/labels.js';
import { gridSize } from '../../ml/index.js';
import { searchesGrid } from '../experiments/choices.js';
import type { Experiment } from '../experiments/experiment.js';

/** What a reader must know of an experiment before starting it or trusting its figures. */
export function caveatsOf(experiment: Experiment): string[] {
  const { label, features, train, model, data } = experiment;
  const switchesForSearch = [
    ...(train.fast ? ['train.fast to false'] : []),
    ...(train.gridSearch.enabled ? [] : ['train.gridSearch.enabled to true']),
  ];
  const caveats: [applies: boolean, text: string][] = [
    [
      features.timing === 'hindsight',
      'These scores use weather observed up to the scheduled arrival, which no live service knows. ' +
        'The table by lead time shows the model without it.',
    ],
    [
      train.split !== 'time',
      `A ${train.split} split tests on the very days that were trained on, so later days will score lower.`,
    ],
    [
      train.balanceHoldout,
      'The hold-out is balanced, and its probabilities and threshold are shifted to its rate. ' +
        'The model serves probabilities at the natural rate, with the same decisions.',
    ],
    [
      needsWeather(label.rule),
      `The rule ${label.rule} is built from the weather features, which inflates the scores.`,
    ],
    [
      label.otherDelays === 'drop' && label.rule !== 'any',
      'Late flights that the rule does not count are dropped. In service they are among those asked about.',
    ],
    [data.dropCalm, 'Calm flights are dropped, so the probabilities do not hold in calm weather.'],
    [
      !searchesGrid(experiment) && gridSize(model.hyperparameters) > 1,
      'There is no search, so only the first value of each list of hyperparameters is used. ' +
        `To search, set ${switchesForSearch.join(' and ')}.`,
    ],
  ];
  return caveats.filter(([applies]) => applies).map(([, text]) => text);
}
