/** What is said beside every state, since OK covers neither avoided detectors nor a plant that is not real. */
export function serviceText(avoided: number, simulated: boolean): string {
  return `${avoided} avoided${simulated ? ', SIMULATED' : ''}`;
}
