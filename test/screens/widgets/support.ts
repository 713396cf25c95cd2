import { plainText } from '../../../screens/text/line.js';

const VT100 = { width: 40, height: 12, unicode: false, colour: false, focused: true };

/** What a widget shows on a mono ASCII terminal. */
export const look = (widget, room = {}) =>
  widget.draw({ ...VT100, ...room }).lines.map((line) => plainText(line).trimEnd());

export const press = (widget, ...names) =>
  names.map((name) => widget.key(name.length === 1 ? { name, text: name } : { name })).at(-1);

export function drag(widget, [x, y], [toX, toY] = [x, y], how = {}, room = {}) {
  look(widget, room);
  widget.mouse({ kind: 'press', x, y, ...how });
  for (const kind of toX === x && toY === y ? ['release'] : ['drag', 'release']) {
    look(widget, room);
    widget.mouse({ kind, x: toX, y: toY, from: { x, y }, ...how });
  }
}

export const click = (widget, x, y, how = {}) => drag(widget, [x, y], [x, y], how);
