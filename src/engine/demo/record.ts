// Run by the build.
import { writeFileSync } from 'node:fs';
import { compileSource } from '../../autofill/config/compile.js';
import { packageFile } from '../../common/package.js';
import { readSite } from '../site/site.js';
import { RECORDING, recordPast } from './past.js';

const { source, settings } = readSite(packageFile('config'));
writeFileSync(RECORDING, JSON.stringify(recordPast({ array: compileSource(source, { settings }), settings })));
