import type { Card } from '../panels/help-card.js';
import type { Key } from '../terminal/keys.js';
import { ButtonBox } from '../widgets/button-box.js';

const MOVES: Partial<Record<string, string>> = { left: 'left', right: 'right', tab: 'left', 'S-tab': 'right' };

/** A yes-or-no question and its buttons. The default is No. */
export class Question {
  readonly buttons = new ButtonBox();

  constructor(
    readonly text: string,
    readonly answer: (yes: boolean) => void,
  ) {
    this.buttons.add('Yes', { command: () => answer(true) });
    this.buttons.add('No', { command: () => answer(false) });
    this.buttons.default('No');
  }

  get help(): Card {
    const answering = 'Press y for yes or n for no, or use the arrows and Enter. Any other key means no.';
    const waiting =
      'If you do not answer, that also means no. You can change tab with F1 to F4, and the question waits on this tab.';
    return { title: 'a question', paragraphs: [this.text, `${answering} ${waiting}`] };
  }

  /** Any key that is not y, and does not work the buttons, means no. */
  key({ name }: Key, hasButtons: boolean): void {
    const forButtons = name === 'enter' || name === ' ' ? name : MOVES[name];
    if (hasButtons && forButtons) this.buttons.key({ name: forButtons });
    else this.answer(name.toLowerCase() === 'y');
  }
}
