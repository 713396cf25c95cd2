#!/usr/bin/env node
import { main } from '../dist/src/bundle/main.js';

await main(process.argv.slice(2));
