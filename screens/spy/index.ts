import { drawSort } from './sort.js';

export const spyViews = { sort: drawSort };
