import { drawInfo } from './info.js';

export { drawBoxes } from './boxes.js';

export const spectraViews = { info: drawInfo };
