import { drawSort } from './sort.js';
import { drawSpy } from './spy.js';

export const spyViews = { sort: drawSort, spy: drawSpy };
