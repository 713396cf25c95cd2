import { drawEditor } from './editor.js';

export { commandForFigureMouse } from './mouse.js';

export const figureViews = { figure: drawEditor };
