import type { JobResults } from '../../src/commands/scripts/job-commands.js';
import { counted } from '../../src/common/words.js';
import type { ScriptResults } from '../../src/scripting/transcript.js';
import type { Report, Results } from '../../src/syntax/outcome.js';
import { hanging, type Line, styled, type View, type Viewport } from '../text/line.js';
import { type Lines, type LongView, stacked } from '../text/lines.js';
import { styles } from '../text/style.js';

const drawJobs: View<JobResults['jobs']> = ({ jobs }, { width }) => {
  if (jobs.length === 0) return [[' No timer is set, and no script is running.']];
  return jobs.flatMap(({ job, user, text, state }) => [
    ...hanging([styled(`${String(job).padStart(4)}  `, styles.strong)], text, width),
    ...hanging(['      '], `${user}: ${state}`, width),
  ]);
};

/** A transcript holds other reports, so it is given the way to draw them. */
export function scriptViews(drawReport: LongView<Report>): {
  [Name in keyof (ScriptResults & JobResults)]: LongView<Results[Name]>;
} {
  function drawOutput(output: readonly Report[], viewport: Viewport): Lines {
    // Printed lines are folded at the edge, not at spaces, so that their columns stay.
    const pieces = new RegExp(`.{1,${Math.max(1, viewport.width)}}`, 'gsu');
    const folded = (text: string): Line[] => (text.match(pieces) ?? ['']).map((piece) => [piece]);
    return stacked(
      output.map((report) =>
        report.view === 'text'
          ? folded(report.result.text)
          : report.view === 'message'
            ? hanging([' '], report.result.message, viewport.width)
            : drawReport(report, viewport),
      ),
    );
  }
  return {
    jobs: drawJobs,
    transcript: ({ output, omitted }, viewport) =>
      stacked([omitted > 0 ? [[`(${counted(omitted, 'earlier line')} left out)`]] : [], drawOutput(output, viewport)]),
    transcriptEnd({ output }, viewport) {
      const lines = drawOutput(output.slice(-viewport.height), viewport);
      return lines.slice(Math.max(0, lines.length - viewport.height));
    },
  };
}
