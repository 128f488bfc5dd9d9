import { stringify } from 'yaml';
import type { ModelBundle } from '../../models/bundle.js';
import type { Artifact } from '../runs/artifact.repository.js';
import { dataFiles } from './data-files.js';
import { modelFiles } from './model-files.js';
import { reportPage } from './page.js';
import { plotsOf } from './plots.js';
import type { Report } from './report.js';

export function artifactsOf(report: Report, bundle: ModelBundle): Artifact[] {
  const plots = plotsOf(report);
  return [
    { name: 'report.html', content: reportPage(report, plots) },
    { name: 'experiment.yaml', content: stringify(report.definition) },
    ...plots.map(({ name, svg }) => ({ name: `${name}.svg`, content: svg })),
    ...dataFiles(report),
    ...modelFiles(bundle),
  ];
}
