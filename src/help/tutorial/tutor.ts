// One login's way through the tutorial. It also sets the simulated plant as each step wants it, and puts it back.
import type { EventEmitter } from 'node:events';
import type { SimRequest } from '../../autofill/drive.js';
import type { Fault } from '../../autofill/plant/faults.js';
import { describeError } from '../../common/errors.js';
import type { CommandRun, LoginEvents } from '../../syntax/command-run.js';
import { type Lesson, LESSONS, PRACTICE_POSITION, type Step, type TutorialView } from './lessons.js';

const ICE: Fault = { kind: 'ICE', on: 'position', id: PRACTICE_POSITION };
const FAST_SPEED = 60;
const FINAL_TEXT = 'That was a night shift. HELP NIGHTSHIFT has it all on one page, and HELP MANUAL lists the rest of the manual.';

interface Place {
  lesson: Lesson;
  step: Step;
}

const PLACES: readonly Place[] = LESSONS.flatMap((lesson) => lesson.steps.map((step) => ({ lesson, step })));

export class Tutor {
  /** Set while the tutorial runs. */
  private look: (() => TutorialView) | undefined;
  /** A printing terminal has no banner, so each step is printed. */
  private printsSteps = false;
  private index = 0;
  private finished = false;
  private iced = false;
  /** The speed to go back to, while the clock runs fast. */
  private usualSpeed: number | undefined;
  /** Changes to the plant that are on their way. Until they arrive, its state says nothing about the step. */
  private pending = 0;
  /** Lessons that were passed over on the way to this step, and why. */
  private omissions: string[] = [];

  constructor(private readonly login: Pick<EventEmitter<LoginEvents>, 'emit'>) {}

  get running(): boolean {
    return this.look !== undefined;
  }

  get step(): Step | undefined {
    return this.running ? PLACES[this.index]?.step : undefined;
  }

  /** From 1, or one more than there are once they are done. */
  get lessonNumber(): number {
    const place = PLACES[this.index];
    return (place ? LESSONS.indexOf(place.lesson) : LESSONS.length) + 1;
  }

  /** What the screen is to show. */
  get banner(): { title: string; texts: string[] } | undefined {
    const place = this.running && PLACES[this.index];
    if (!place) return this.finished ? { title: 'TUTORIAL done', texts: [...this.omissions, FINAL_TEXT] } : undefined;
    const { title, steps } = place.lesson;
    const progress = `${steps.indexOf(place.step) + 1}/${steps.length}`;
    return { title: `Lesson ${this.lessonNumber}: ${title} ${progress}`, texts: [...this.omissions, place.step.say] };
  }

  /** Begins a lesson, or else goes on from where it stopped. */
  start(look: () => TutorialView, printsSteps: boolean, lessonNumber?: number): void {
if (!this.running) look().autofill.on('change', this.onPlant);
[this.look, this.printsSteps] = [look, printsSteps];
    if (lessonNumber === undefined) this.moveTo(this.index < PLACES.length ? this.index : 0);
    else this.moveTo(LESSONS.slice(0, lessonNumber - 1).flatMap(({ steps }) => steps).length);
  }

  stop(): void {
    this.setPlant(undefined);
    this.look?.().autofill.off('change', this.onPlant);
this.look = undefined;
    this.finished = false;
  }

  private readonly onPlant = (): void => this.check();

  /** Moves on if the step is done. It is called after each command, and when the plant changes. */
check(run?: CommandRun): void {
const { step } = this;
const view = this.look?.();
    if (run?.command?.name === 'TUTORIAL') return;
    if (run) this.finished = false;
    if (!view || !step || (!run && this.pending > 0)) return;
    if (step.done(view, run)) this.moveTo(this.index + 1);
    else if (step.undone?.(view)) this.moveTo(this.index - 1);
    else return;
    // The next step may be done already.
    this.check();
  }

  private moveTo(wanted: number): void {
    const view = this.look?.();
    if (!view) return;
    this.omissions = [];
    this.index = wanted;
    for (let place = PLACES[wanted]; place; place = PLACES[this.index]) {
      const lack = place.step === place.lesson.steps[0] ? place.lesson.lacks?.(view) : undefined;
      if (lack === undefined) break;
      this.omissions.push(`Lesson ${this.lessonNumber} is left out, as ${lack}.`);
      this.index += place.lesson.steps.length;
    }
    if (this.step) this.setPlant(this.step);
    else this.stop();
    this.finished = !this.running;
    if (this.printsSteps) this.login.emit('news', this.banner?.texts.join(' ') ?? '', 'plain');
    this.login.emit('changed');
  }

  private setPlant(step: Step | undefined): void {
    const autofill = this.look?.().autofill;
    if (!autofill) return;
    const ask = (request: SimRequest): void => {
      this.pending++;
      void autofill
        .request(request)
        .catch((error: unknown) => this.login.emit('news', describeError(error), 'error'))
        .finally(() => {
          this.pending--;
          this.check();
        });
    };
    const { iced = false, fast = false } = step ?? {};
    const { usualSpeed } = this;
    if (iced !== this.iced) ask(iced ? { to: 'plant', inject: ICE } : { to: 'plant', mend: [ICE] });
    if (fast !== (usualSpeed !== undefined)) ask({ to: 'plant', speed: usualSpeed ?? FAST_SPEED });
    this.iced = iced;
    this.usualSpeed = fast ? (usualSpeed ?? autofill.simulation?.speed) : undefined;
  }
}
