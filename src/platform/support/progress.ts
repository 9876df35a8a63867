/** Receives one short line about what is being done now. */
export type Progress = (message: string) => void;

export function silent(): void {}
