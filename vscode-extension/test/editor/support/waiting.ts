import { setTimeout } from "node:timers/promises";

/** Only a failing test waits this long, so it can be far above what a busy machine needs. */
export const PATIENCE_MS = Number(process.env.PATIENCE_SECONDS ?? 180) * 1000;

/** Asks again until the answer is truthy. An exception counts as not yet. */
export async function until<Answer>(
  what: string,
  ask: () => Answer | Promise<Answer>,
  patience = PATIENCE_MS,
): Promise<NonNullable<Answer>> {
  const end = Date.now() + patience;
  let cause: unknown;
  while (Date.now() < end) {
    try {
      const answer = await ask();
      if (answer) return answer;
    } catch (error) {
      cause = error;
    }
    await setTimeout(200);
  }
  throw new Error(`waited in vain for ${what}`, { cause });
}
