import type { Context } from '../../src/commands/core/context.js';
import { hanging, type Line, plainText, spread, styled, type Viewport } from '../text/line.js';
import { styles } from '../text/style.js';

const CONTROLS = '^T hint  TUTORIAL SKIP, STOP ';

export function tutorialBanner({ workspace }: Context, { width }: Viewport): Line[] {
  const { banner, running } = workspace.tutor;
  if (!banner) return [];
  const bar = plainText(spread([` ${banner.title}`], [running ? CONTROLS : ''], width));
  return [[styled(bar, styles.selected)], ...banner.texts.flatMap((text) => hanging([' '], text, width))];
}
