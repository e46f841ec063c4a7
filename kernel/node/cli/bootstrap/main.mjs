// Brings a checkout up to date. Plain JavaScript with no dependency, since it runs before any is installed.
import { build } from './build.mjs';
import { checkBuildable, installPackages } from './packages.mjs';

try {
  if (Number(process.versions.node.split('.')[0]) < 20) {
    throw new Error(`Thalweg needs Node 20 or later and this is ${process.version}: install it from nodejs.org.`);
  }
  // npm calls us itself at the end of an install, and must not be asked to install again from there.
  if (process.env.npm_lifecycle_event !== 'prepare') installPackages();
  else checkBuildable();
  await build({ extension: !process.argv.includes('--no-extension') });
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
