// The default experiment on both real months, two hours before departure, on the last 20 % by time.
import fs from 'node:fs';
import path from 'node:path';
import { flightcastIn } from '../support/command.js';
import { realData } from '../support/repeated-month.js';
import { inScratchFolder } from '../support/scratch.js';

const CASES = {
  'us-2012-05 any 15': { data: 'us-2012-05', settings: [] },
  'us-2012-05 d2 30': { data: 'us-2012-05', settings: ['label.rule=d2', 'label.thresholdMinutes=30'] },
  'us-2024-09 any 15': { data: 'us-2024-09', settings: [] },
};
const WITHOUT_FEED = 'features.groups=[schedule, weather, history]';

export const options = { only: { type: 'string', default: '' } };

export default async function benchmark({ only }) {
  const cases = {};
  await inScratchFolder(async (folder) => {
    for (const [name, { data, settings }] of Object.entries(CASES).filter(([name]) => name.includes(only))) {
      const home = path.join(folder, data);
      const isNew = !fs.existsSync(home);
      const flightcast = flightcastIn(home);
      if (isNew) await flightcast(['import', realData('reference'), realData(data)]);
      const train = (...more) => {
        // Each has a name of its own, so none is compared with another for promotion. Slices take all rows.
        const all = [
          `name=case-${Object.keys(cases).length}-${more.length}`,
          'train.sliceRows=100000',
          ...settings,
          ...more,
        ];
        return flightcast(['train', ...all.flatMap((setting) => ['--set', setting])]);
      };
      cases[name] = figuresOf(await train(), await train(WITHOUT_FEED, 'train.sliceRows=0'));
    }
  });
  return { ratios: {}, cases };
}

function figuresOf(full, withoutFeed) {
  const quality = ({ aucRoc, calibrationError }) => ({
    aucRoc: Number(aucRoc.toFixed(4)),
    calibrationError: Number(calibrationError.toFixed(4)),
  });
  return {
    rows: full.holdout.rows,
    ...quality(full.holdout),
    trainedWithoutFeed: quality(withoutFeed.holdout),
    byLead: Object.fromEntries(
      full.slices.byLead.map((slice) => [`${slice.leadMinutes} min, ${slice.inputs}`, quality(slice)]),
    ),
  };
}
