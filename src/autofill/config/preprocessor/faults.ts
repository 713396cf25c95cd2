import type { Finding, Place } from '../source-error.js';

/** A directive or macro call that cannot be carried out. The rest of the file is still read. */
export class Fault extends Error implements Finding {
  constructor(
    readonly place: Place,
    message: string,
  ) {
    super(message);
  }
}

/** A limit or a mistake after which there is no sense in reading on. */
export class FatalFault extends Error implements Finding {
  constructor(
    readonly place: Place,
    message: string,
  ) {
    super(message);
  }
}

const BUDGET_CHARACTERS = 2_000_000;

/** Counts all the text that is read or made, since a few lines of macros or includes can ask for terabytes. */
export class Budget {
  private spentCharacters = 0;

  spend(characters: number, place: Place): void {
    this.spentCharacters += characters;
    if (this.spentCharacters <= BUDGET_CHARACTERS) return;
    const { file, line } = place;
    throw new FatalFault({ file, line }, `macros and includes grow past ${BUDGET_CHARACTERS} characters`);
  }
}
