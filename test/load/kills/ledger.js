/** What the engine has told its users, and so must still hold after a kill. */
export class Ledger {
  /** How often each text must be in the logbook. */
  entries = new Map();
  /** Fill records as they were shown, in JSON. */
  fills = new Set();
  fillsChecked = 0;
  settings = new Values();
  spectra = new Values();
  /** Directories whose spectra are all saved by one command. */
  sets = new Values();
  /** The bytes that each run file was shown to have. */
  runs = new Map();
  runsChecked = 0;
  /** What the live sort had counted at its last STOP. */
  liveEvents = 0;

  hasSomeOfEach() {
    const counts = [this.fills.size, this.spectra.acknowledged - 5, this.sets.acknowledged, this.liveEvents];
    return Math.min(...counts, Math.max(0, ...this.runs.values())) > 0;
  }

  logged(text) {
    this.entries.set(text, (this.entries.get(text) ?? 0) + 1);
  }
}

/** Named values. A change that was sent and never answered may or may not have been made. */
class Values {
  acknowledged = 0;
  cutShort = 0;
  /** The values that each name may have. `undefined` is that it does not exist. */
  allowed = new Map();
  /** The names that have been changed since they were last checked. */
  unchecked = new Set();

  async change(name, value, send) {
    this.allowed.set(name, [...(this.allowed.get(name) ?? [undefined]), value]);
    this.unchecked.add(name);
    this.cutShort++;
    await send();
    this.cutShort--;
    this.acknowledged++;
    this.allowed.set(name, [value]);
  }

  /** Says what is wrong with a value that was found, if anything. Having been seen, it must stay. */
  judge(name, found) {
    const allowed = this.allowed.get(name) ?? [undefined];
    this.allowed.set(name, [found]);
    this.unchecked.delete(name);
    return allowed.includes(found) ? [] : [`${name} is ${found}, not ${allowed.map(String).join(' or ')}`];
  }
}
