import { execFileSync } from 'node:child_process';

const build = () => void execFileSync(process.execPath, ['scripts/build.mjs'], { stdio: 'inherit' });

/** Compiles what has changed in the source, before a run and before each rerun in watch mode. */
export default function setup(project) {
  build();
  project.onTestsRerun(build);
}
