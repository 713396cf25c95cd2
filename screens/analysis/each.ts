import type { EachResult } from '../../src/commands/analysis/each-result.js';
import { counted } from '../../src/common/words.js';
import type { Report } from '../../src/syntax/outcome.js';
import { hanging } from '../text/line.js';
import { type LongView, stacked } from '../text/lines.js';

/** It holds other reports, so it is given the way to draw them. What was left out comes first, where it is seen. */
export function drawEach(drawReport: LongView<Report>): LongView<EachResult> {
  return ({ name, view, results, failed, passed_over: passedOver }, viewport) => {
    const sentence = (text: string): ReturnType<typeof hanging> => hanging([' '], text, viewport.width);
    const others = passedOver.length > 0 ? `, passing over ${counted(passedOver.length, 'foreign file')}` : '';
    return stacked([
      sentence(`${name}: ${counted(results.length, 'result')}${others}`),
      ...failed.map((each) => sentence(`No result for ${each.name}: ${each.error}`)),
      ...results.flatMap((result) => [
        [[]],
        'message' in result && 'name' in result
          ? sentence(`${String(result.name)}: ${String(result.message)}`)
          : drawReport({ view, result } as Report, viewport),
      ]),
    ]);
  };
}
