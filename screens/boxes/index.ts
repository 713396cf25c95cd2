export { drawBoxes, drawPreview } from './boxes.js';
export { commandForMouse } from './mouse.js';
